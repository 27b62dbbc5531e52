//! Deploys accounts of one code, at addresses that are known in advance. Not audited.
//!
//! Its data is a 32-byte salt followed by the constructor's input, selector included. The address
//! follows from both, so whoever deploys an account first can only deploy the intended one.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

#[aa_macros::owned(AccountFactory)]
#[ink::contract]
mod account_factory {
    use aa_kit::{
        call::{instantiate, RawCall},
        Manager,
    };
    use aa_protocol::{blake2_256, CallError, Managed, Refusal, StakeAction};
    use ink::{
        env::{CallFlags, ReturnErrorCode},
        prelude::vec::Vec,
        scale::Encode,
        selector_bytes,
    };

    const SALT_SIZE: usize = 32;

    /// How a deployment that was only tried has ended.
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Trial {
        Deployable,
        Refused(Refusal),
    }

    #[ink(storage)]
    pub struct AccountFactory {
        manager: Manager,
        account_code_hash: [u8; 32],
    }

    impl AccountFactory {
        /// The account's code must be uploaded already. The factory locks it: its uploader could
        /// otherwise remove it, and strand the funds of accounts that are not deployed yet.
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: AccountId, account_code_hash: [u8; 32]) -> Self {
            Self::env().lock_delegate_dependency(&account_code_hash.into());
            Self {
                manager: Manager { entry_point, owner },
                account_code_hash,
            }
        }

        /// The address that `create_account` gives for this data, as pallet-contracts derives it.
        /// It refuses data whose constructor fails, since funds at that address would be lost.
        #[ink(message)]
        pub fn get_address(&self, data: Vec<u8>) -> Result<AccountId, Refusal> {
            let (salt, input) = split(&data)?;
            let call = RawCall {
                to: &self.env().account_id(),
                value: 0,
                input: &(selector_bytes!("try_account"), &data).encode(),
                limits: None,
                flags: CallFlags::ALLOW_REENTRY,
            };
            // A trap tells nothing of the data: the origin may be too poor to deploy anything.
            match call.send_raw(&mut [0; 64]) {
                (Err(ReturnErrorCode::CalleeReverted), [0, 1, 1, ..]) => Err(constructor_failed()),
                _ => Ok(self.address_of(salt, input)),
            }
        }

        /// Deploys the account and always reverts, so that nothing of it takes effect.
        #[ink(message)]
        pub fn try_account(&self, data: Vec<u8>) -> Result<(), Trial> {
            Err(self
                .create(&data)
                .map_or_else(Trial::Refused, |_| Trial::Deployable))
        }

        fn create(&self, data: &[u8]) -> Result<AccountId, Refusal> {
            let (salt, input) = split(data)?;
            let address = self.address_of(salt, input);
            if !self.env().is_contract(&address) {
                instantiate(&self.account_code_hash, input, salt)
                    .map_err(|_| constructor_failed())?;
            }
            Ok(address)
        }

        fn address_of(&self, salt: &[u8], input: &[u8]) -> AccountId {
            let factory = self.env().account_id();
            let code_hash = &self.account_code_hash;
            blake2_256(&(b"contract_addr_v1", factory, code_hash, input, salt)).into()
        }
    }

    fn constructor_failed() -> Refusal {
        Refusal::Custom("the account's constructor failed".into())
    }

    fn split(data: &[u8]) -> Result<(&[u8], &[u8]), Refusal> {
        data.split_at_checked(SALT_SIZE)
            .ok_or(Refusal::MalformedData)
    }

    impl aa_protocol::AccountFactory for AccountFactory {
        /// Anyone may call this. For an account that exists, it only returns the address.
        #[ink(message)]
        fn create_account(&mut self, data: Vec<u8>) -> Result<AccountId, Refusal> {
            self.create(&data)
        }
    }

    impl Managed for AccountFactory {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
