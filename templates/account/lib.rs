//! A smart account. To change who may act for it, change `validate_user_op`.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod __NAME__ {
    use aa_kit::{account, only_entry_point, Key};
    use aa_protocol::{Account, Call, CallError, Execute, Refusal, UserOperation, ValidationData};
    use ink::prelude::vec::Vec;

    #[ink(storage)]
    pub struct Wallet {
        entry_point: AccountId,
        owner: Key,
    }

    impl Wallet {
        /// A scenario fills in these two arguments by their names.
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: Key) -> Self {
            Self { entry_point, owner }
        }

        // Your own messages go here.
    }

    impl Account for Wallet {
        #[ink(message)]
        fn validate_user_op(
            &mut self,
            op: UserOperation,
            user_op_hash: [u8; 32],
            missing_funds: Balance,
        ) -> Result<ValidationData, Refusal> {
            only_entry_point(&self.entry_point)?;
            account::pay_prefund(&self.entry_point, missing_funds);
            // A wrong signature is an answer, not an error: estimation runs with a stand-in.
            let is_signed = self.owner.signed(&user_op_hash, &op.signature);
            Ok(ValidationData::signed(is_signed))
        }
    }

    impl Execute for Wallet {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            account::execute(&self.entry_point, &calls)
        }
    }
}
