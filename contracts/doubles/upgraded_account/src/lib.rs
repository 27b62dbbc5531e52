//! A second version of the simple account, for an upgrade to go to. It reads the same root cell,
//! and keeps what it adds in a `Lazy` cell, which an upgraded account starts without.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod upgraded_account {
    use aa_kit::{account, only_entry_point, Key};
    use aa_protocol::{
        Account, Call, CallError, Execute, MessageSigner, Refusal, UserOperation, ValidationData,
    };
    use ink::{prelude::vec::Vec, storage::Lazy};

    #[ink(storage)]
    pub struct UpgradedAccount {
        entry_point: AccountId,
        owner: Key,
        validated: Lazy<u64>,
    }

    impl UpgradedAccount {
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: Key) -> Self {
            Self {
                entry_point,
                owner,
                validated: Lazy::new(),
            }
        }

        /// How many operations this version has validated.
        #[ink(message)]
        pub fn validated(&self) -> u64 {
            self.validated.get_or_default()
        }
    }

    impl Account for UpgradedAccount {
        #[ink(message)]
        fn validate_user_op(
            &mut self,
            op: UserOperation,
            user_op_hash: [u8; 32],
            missing_funds: Balance,
        ) -> Result<ValidationData, Refusal> {
            only_entry_point(&self.entry_point)?;
            self.validated.set(&self.validated().saturating_add(1));
            account::pay_prefund(&self.entry_point, missing_funds);
            Ok(ValidationData::signed(
                self.owner.signed(&user_op_hash, &op.signature),
            ))
        }
    }

    impl Execute for UpgradedAccount {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            account::execute(&self.entry_point, &calls)
        }
    }

    impl MessageSigner for UpgradedAccount {
        #[ink(message)]
        fn is_valid_signature(&self, hash: [u8; 32], signature: Vec<u8>) -> bool {
            self.owner
                .signed_message(&self.entry_point, &hash, &signature)
        }
    }
}
