//! A paymaster that agrees to every operation, and whose `post_op` always fails. For tests only.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod failing_paymaster {
    use aa_kit::{only_entry_point, Manager};
    use aa_protocol::{
        CallError, Managed, Paymaster, PaymasterQuote, PaymasterValidation, PostOpMode, Refusal,
        StakeAction, UserOperation, ValidationData,
    };
    use ink::prelude::vec::Vec;

    #[ink(storage)]
    pub struct FailingPaymaster {
        manager: Manager,
    }

    impl FailingPaymaster {
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: AccountId) -> Self {
            Self {
                manager: Manager { entry_point, owner },
            }
        }
    }

    impl Paymaster for FailingPaymaster {
        #[ink(message)]
        fn validate_paymaster_user_op(
            &mut self,
            _op: UserOperation,
            user_op_hash: [u8; 32],
            _max_cost: Balance,
        ) -> Result<PaymasterValidation, Refusal> {
            only_entry_point(&self.manager.entry_point)?;
            Ok(PaymasterValidation {
                validation: ValidationData::signed(true),
                // Any context will do: without one, `post_op` is not called.
                context: user_op_hash.to_vec(),
            })
        }

        #[ink(message)]
        fn post_op(
            &mut self,
            _mode: PostOpMode,
            _context: Vec<u8>,
            _actual_cost: Balance,
            _fee_per_gas: Balance,
        ) -> Result<(), Refusal> {
            Err(Refusal::Custom("post_op always fails".into()))
        }
    }

    impl PaymasterQuote for FailingPaymaster {
        #[ink(message)]
        fn max_charge(&self, _max_cost: Balance) -> Balance {
            0
        }
    }

    impl Managed for FailingPaymaster {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
