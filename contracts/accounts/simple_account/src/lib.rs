//! An account that one sr25519 or ecdsa key owns. Not audited.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod simple_account {
    use aa_kit::{
        account::{self, UpgradeError},
        only_entry_point, Key,
    };
    use aa_protocol::{Account, Call, CallError, Execute, Refusal, UserOperation, ValidationData};
    use ink::prelude::vec::Vec;

    #[ink(storage)]
    pub struct SimpleAccount {
        entry_point: AccountId,
        owner: Key,
    }

    impl SimpleAccount {
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: Key) -> Self {
            Self { entry_point, owner }
        }

        #[ink(message)]
        pub fn owner(&self) -> Key {
            self.owner
        }

        /// Replaces the account's code, and keeps its address and state.
        #[ink(message)]
        pub fn upgrade(&mut self, code_hash: [u8; 32]) -> Result<(), UpgradeError> {
            account::upgrade(&self.entry_point, code_hash)
        }
    }

    impl Account for SimpleAccount {
        #[ink(message)]
        fn validate_user_op(
            &mut self,
            op: UserOperation,
            user_op_hash: [u8; 32],
            missing_funds: Balance,
        ) -> Result<ValidationData, Refusal> {
            only_entry_point(&self.entry_point)?;
            account::pay_prefund(&self.entry_point, missing_funds);
            let is_signed = self.owner.signed(&user_op_hash, &op.signature);
            Ok(ValidationData::signed(is_signed))
        }
    }

    impl Execute for SimpleAccount {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            account::execute(&self.entry_point, &calls)
        }
    }
}
