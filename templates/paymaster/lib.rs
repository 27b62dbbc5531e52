//! A paymaster that sponsors the senders that its owner lists, each up to a budget. To change whom
//! it pays for, change `validate_paymaster_user_op`.
//!
//! Whatever you agree to pay, a sender can take in cash: it declares fees and storage deposits that
//! it does not need, and bundles the operation itself. A cap on each operation does not stop that,
//! and neither does a budget for anyone who asks, since accounts cost little. Keep a total.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod __NAME__ {
    use aa_kit::{only_entry_point, Manager};
    use aa_protocol::{
        CallError, Managed, Owned, OwnerError, Paymaster, PaymasterQuote, PaymasterValidation,
        PostOpMode, Refusal, StakeAction, UserOperation, ValidationData,
    };
    use ink::{prelude::vec::Vec, storage::Mapping};

    #[ink(storage)]
    pub struct Sponsor {
        manager: Manager,
        /// The most that one operation may cost.
        cap: Balance,
        /// What each sender may still cost. To write this in validation, it must be staked.
        budgets: Mapping<AccountId, Balance>,
    }

    impl Sponsor {
        /// A scenario fills in the first two arguments by their names.
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: AccountId, cap: Balance) -> Self {
            Self {
                manager: Manager { entry_point, owner },
                cap,
                budgets: Mapping::new(),
            }
        }

        #[ink(message)]
        pub fn set_budget(&mut self, sender: AccountId, budget: Balance) -> Result<(), CallError> {
            self.manager.only_owner()?;
            self.budgets.insert(sender, &budget);
            Ok(())
        }
    }

    impl Paymaster for Sponsor {
        #[ink(message)]
        fn validate_paymaster_user_op(
            &mut self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
            max_cost: Balance,
        ) -> Result<PaymasterValidation, Refusal> {
            only_entry_point(&self.manager.entry_point)?;
            if max_cost > self.cap {
                return Err(Refusal::Custom("the operation costs too much".into()));
            }
            // The worst case comes off now: a bundle validates all its operations before any runs.
            let budget = self.budgets.get(op.sender);
            let Some(left) = budget.and_then(|budget| budget.checked_sub(max_cost)) else {
                return Err(Refusal::Custom("the sender's budget is too low".into()));
            };
            self.budgets.insert(op.sender, &left);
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

    impl PaymasterQuote for Sponsor {
        /// What it takes from a sender. Session keys are held to this, so change it if you charge.
        #[ink(message)]
        fn max_charge(&self, _max_cost: Balance) -> Balance {
            0
        }
    }

    impl Managed for Sponsor {
        /// Lets the owner stake, and withdraw the stake and the deposit.
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }

    impl Owned for Sponsor {
        #[ink(message)]
        fn owner(&self) -> AccountId {
            self.manager.owner
        }

        #[ink(message)]
        fn set_owner(&mut self, owner: AccountId) -> Result<(), OwnerError> {
            self.manager.set_owner(owner)
        }

        #[ink(message)]
        fn withdraw_balance(&mut self, to: AccountId, amount: Balance) -> Result<(), OwnerError> {
            self.manager.withdraw_balance(to, amount)
        }
    }
}
