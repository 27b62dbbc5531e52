//! Deploys accounts of one code, at addresses that are known in advance. Not audited.
//!
//! Its data is a 32-byte salt followed by the constructor's input, selector included. The address
//! follows from both, so whoever deploys an account first can only deploy the intended one.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod account_factory {
    use aa_kit::{call::instantiate, Manager};
    use aa_protocol::{blake2_256, CallError, Managed, Refusal, StakeAction};
    use ink::prelude::vec::Vec;

    const SALT_SIZE: usize = 32;

    #[ink(storage)]
    pub struct AccountFactory {
        manager: Manager,
        account_code_hash: [u8; 32],
    }

    impl AccountFactory {
        /// The account's code must be uploaded already, and stay so: contracts cannot upload code.
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: AccountId, account_code_hash: [u8; 32]) -> Self {
            Self {
                manager: Manager { entry_point, owner },
                account_code_hash,
            }
        }

        /// The address that `create_account` gives for this data, as pallet-contracts derives it.
        #[ink(message)]
        pub fn get_address(&self, data: Vec<u8>) -> Result<AccountId, Refusal> {
            let (salt, input) = split(&data)?;
            Ok(self.address_of(salt, input))
        }

        fn address_of(&self, salt: &[u8], input: &[u8]) -> AccountId {
            let factory = self.env().account_id();
            let code_hash = &self.account_code_hash;
            blake2_256(&(b"contract_addr_v1", factory, code_hash, input, salt)).into()
        }
    }

    fn split(data: &[u8]) -> Result<(&[u8], &[u8]), Refusal> {
        data.split_at_checked(SALT_SIZE)
            .ok_or(Refusal::MalformedData)
    }

    impl aa_protocol::AccountFactory for AccountFactory {
        /// Anyone may call this. For an account that exists, it only returns the address.
        #[ink(message)]
        fn create_account(&mut self, data: Vec<u8>) -> Result<AccountId, Refusal> {
            let (salt, input) = split(&data)?;
            let address = self.address_of(salt, input);
            if !self.env().is_contract(&address) {
                instantiate(&self.account_code_hash, input, salt)
                    .map_err(|_| Refusal::Custom("the account's constructor failed".into()))?;
            }
            Ok(address)
        }
    }

    impl Managed for AccountFactory {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
