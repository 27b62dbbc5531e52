//! A paymaster that sponsors any operation up to a cost. To change whom it pays for, change
//! `validate_paymaster_user_op`.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod __NAME__ {
    use aa_kit::{only_entry_point, Manager};
    use aa_protocol::{
        CallError, Managed, Paymaster, PaymasterValidation, PostOpMode, Refusal, StakeAction,
        UserOperation, ValidationData,
    };
    use ink::prelude::vec::Vec;

    #[ink(storage)]
    pub struct Sponsor {
        manager: Manager,
        cap: Balance,
    }

    impl Sponsor {
        /// A scenario fills in the first two arguments by their names.
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: AccountId, cap: Balance) -> Self {
            let manager = Manager { entry_point, owner };
            Self { manager, cap }
        }
    }

    impl Paymaster for Sponsor {
        #[ink(message)]
        fn validate_paymaster_user_op(
            &mut self,
            _op: UserOperation,
            _user_op_hash: [u8; 32],
            max_cost: Balance,
        ) -> Result<PaymasterValidation, Refusal> {
            only_entry_point(&self.manager.entry_point)?;
            if max_cost > self.cap {
                return Err(Refusal::Custom("the operation costs too much".into()));
            }
            Ok(PaymasterValidation {
                validation: ValidationData::signed(true),
                // Put something here to have `post_op` called with it.
                context: Vec::new(),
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
            only_entry_point(&self.manager.entry_point)
        }
    }

    impl Managed for Sponsor {
        /// Lets the owner stake, and withdraw the stake and the deposit.
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
