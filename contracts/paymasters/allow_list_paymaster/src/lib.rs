//! Pays for the operations of listed senders, each up to a budget. Not audited.
//!
//! It takes no data. It must be staked, since it writes its own storage in validation (STO-031)
//! and returns a context (EREP-050).

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[aa_macros::owned(AllowListPaymaster)]
#[ink::contract]
mod allow_list_paymaster {
    use aa_kit::{decode_data, only_entry_point, Manager};
    use aa_protocol::{
        CallError, Managed, Paymaster, PaymasterQuote, PaymasterValidation, PostOpMode, Refusal,
        StakeAction, UserOperation, ValidationData,
    };
    use aa_sponsor::Reservation;
    use ink::{prelude::vec::Vec, scale::Encode, storage::Mapping};

    #[derive(Default)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
    pub struct Budget {
        /// What the sender may spend in all. Zero is off the list.
        limit: Balance,
        spent: Balance,
    }

    #[ink(event)]
    pub struct BudgetSet {
        #[ink(topic)]
        sender: AccountId,
        limit: Balance,
    }

    #[ink(event)]
    pub struct Sponsored {
        #[ink(topic)]
        sender: AccountId,
        cost: Balance,
    }

    #[ink(storage)]
    pub struct AllowListPaymaster {
        manager: Manager,
        budgets: Mapping<AccountId, Budget>,
    }

    impl AllowListPaymaster {
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: AccountId) -> Self {
            Self {
                manager: Manager { entry_point, owner },
                budgets: Mapping::new(),
            }
        }

        #[ink(message)]
        pub fn budget_of(&self, sender: AccountId) -> Budget {
            self.budgets.get(sender).unwrap_or_default()
        }

        /// Lists a sender, deployed or not, or with zero takes it off. What it has spent stays.
        #[ink(message)]
        pub fn set_budget(&mut self, sender: AccountId, limit: Balance) -> Result<(), CallError> {
            self.manager.only_owner()?;
            let spent = self.budget_of(sender).spent;
            self.budgets.insert(sender, &Budget { limit, spent });
            self.env().emit_event(BudgetSet { sender, limit });
            Ok(())
        }
    }

    impl Paymaster for AllowListPaymaster {
        /// Reserves the worst case, so that the operations of one bundle cannot pass the budget
        /// together.
        #[ink(message)]
        fn validate_paymaster_user_op(
            &mut self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
            max_cost: Balance,
        ) -> Result<PaymasterValidation, Refusal> {
            only_entry_point(&self.manager.entry_point)?;
            let terms = op.paymaster.as_ref().ok_or(Refusal::MalformedData)?;
            let mut budget = self.budget_of(op.sender);
            if budget.limit == 0 {
                return Err(Refusal::Custom("the sender is not on the list".into()));
            }
            if max_cost > budget.limit.saturating_sub(budget.spent) {
                return Err(Refusal::Custom("the sender's budget is too low".into()));
            }
            budget.spent = budget.spent.saturating_add(max_cost);
            self.budgets.insert(op.sender, &budget);
            Ok(PaymasterValidation {
                validation: ValidationData::signed(true),
                context: (op.sender, Reservation::new(&op, terms, max_cost)).encode(),
            })
        }

        /// Releases what was reserved and not used. An operation that reverted counts too.
        #[ink(message)]
        fn post_op(
            &mut self,
            _mode: PostOpMode,
            context: Vec<u8>,
            actual_cost: Balance,
            fee_per_gas: Balance,
        ) -> Result<(), Refusal> {
            only_entry_point(&self.manager.entry_point)?;
            let (sender, reservation): (AccountId, Reservation) = decode_data(&context)?;
            let cost = reservation.final_cost(actual_cost, fee_per_gas);
            let mut budget = self.budget_of(sender);
            let unused = reservation.max_cost().saturating_sub(cost);
            budget.spent = budget.spent.saturating_sub(unused);
            self.budgets.insert(sender, &budget);
            self.env().emit_event(Sponsored { sender, cost });
            Ok(())
        }
    }

    impl PaymasterQuote for AllowListPaymaster {
        #[ink(message)]
        fn max_charge(&self, _max_cost: Balance) -> Balance {
            0
        }
    }

    impl Managed for AllowListPaymaster {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
