//! A PSP22 token whose whole supply starts with its deployer. Not audited.
//!
//! An entry that falls to zero is kept: removing it would refund its storage deposit to whoever
//! signs the transaction, and the owner would pay for it again.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod psp22_token {
    use aa_kit::psp22::{PSP22Error, PSP22};
    use ink::{prelude::vec::Vec, storage::Mapping};

    #[ink(event)]
    pub struct Transfer {
        #[ink(topic)]
        from: Option<AccountId>,
        #[ink(topic)]
        to: Option<AccountId>,
        value: Balance,
    }

    #[ink(event)]
    pub struct Approval {
        #[ink(topic)]
        owner: AccountId,
        #[ink(topic)]
        spender: AccountId,
        amount: Balance,
    }

    #[ink(storage)]
    pub struct Token {
        total_supply: Balance,
        balances: Mapping<AccountId, Balance>,
        /// The owner comes first, which makes the entry the owner's under ERC-7562.
        allowances: Mapping<(AccountId, AccountId), Balance>,
    }

    impl Token {
        #[ink(constructor)]
        pub fn new(total_supply: Balance) -> Self {
            let mut balances = Mapping::new();
            balances.insert(Self::env().caller(), &total_supply);
            Self::env().emit_event(Transfer {
                from: None,
                to: Some(Self::env().caller()),
                value: total_supply,
            });
            Self {
                total_supply,
                balances,
                allowances: Mapping::new(),
            }
        }

        fn move_tokens(
            &mut self,
            from: AccountId,
            to: AccountId,
            value: Balance,
        ) -> Result<(), PSP22Error> {
            if value == 0 {
                return Ok(());
            }
            let left = self.balance_of(from).checked_sub(value);
            self.balances
                .insert(from, &left.ok_or(PSP22Error::InsufficientBalance)?);
            // No balance can exceed the supply.
            self.balances
                .insert(to, &self.balance_of(to).saturating_add(value));
            self.env().emit_event(Transfer {
                from: Some(from),
                to: Some(to),
                value,
            });
            Ok(())
        }

        fn set_allowance(&mut self, owner: AccountId, spender: AccountId, amount: Balance) {
            self.allowances.insert((owner, spender), &amount);
            self.env().emit_event(Approval {
                owner,
                spender,
                amount,
            });
        }

        fn use_allowance(
            &mut self,
            owner: AccountId,
            spender: AccountId,
            value: Balance,
        ) -> Result<(), PSP22Error> {
            let left = self.allowance(owner, spender).checked_sub(value);
            self.set_allowance(
                owner,
                spender,
                left.ok_or(PSP22Error::InsufficientAllowance)?,
            );
            Ok(())
        }
    }

    impl PSP22 for Token {
        #[ink(message)]
        fn total_supply(&self) -> Balance {
            self.total_supply
        }

        #[ink(message)]
        fn balance_of(&self, owner: AccountId) -> Balance {
            self.balances.get(owner).unwrap_or_default()
        }

        #[ink(message)]
        fn allowance(&self, owner: AccountId, spender: AccountId) -> Balance {
            self.allowances.get((owner, spender)).unwrap_or_default()
        }

        #[ink(message)]
        fn transfer(
            &mut self,
            to: AccountId,
            value: Balance,
            _data: Vec<u8>,
        ) -> Result<(), PSP22Error> {
            self.move_tokens(self.env().caller(), to, value)
        }

        #[ink(message)]
        fn transfer_from(
            &mut self,
            from: AccountId,
            to: AccountId,
            value: Balance,
            _data: Vec<u8>,
        ) -> Result<(), PSP22Error> {
            let spender = self.env().caller();
            // Anyone may move nothing, and that must not look like an approval by the holder.
            if spender != from && value > 0 {
                self.use_allowance(from, spender, value)?;
            }
            self.move_tokens(from, to, value)
        }

        #[ink(message)]
        fn approve(&mut self, spender: AccountId, value: Balance) -> Result<(), PSP22Error> {
            self.set_allowance(self.env().caller(), spender, value);
            Ok(())
        }

        #[ink(message)]
        fn increase_allowance(
            &mut self,
            spender: AccountId,
            delta_value: Balance,
        ) -> Result<(), PSP22Error> {
            let allowance = self.allowance(self.env().caller(), spender);
            self.approve(spender, allowance.saturating_add(delta_value))
        }

        #[ink(message)]
        fn decrease_allowance(
            &mut self,
            spender: AccountId,
            delta_value: Balance,
        ) -> Result<(), PSP22Error> {
            self.use_allowance(self.env().caller(), spender, delta_value)
        }
    }
}
