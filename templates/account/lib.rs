//! A smart account. To change who may act for it, change `validate_user_op` and
//! `is_valid_signature`.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

#[ink::contract]
mod __NAME__ {
    use aa_kit::{account, only_entry_point, Key};
    use aa_protocol::{
        Account, Call, CallError, Execute, MessageSigner, Refusal, UserOperation, ValidationData,
    };
    use ink::{
        prelude::vec::Vec,
        storage::{traits::ManualKey, Lazy},
    };

    /// A scenario expects one by its name: `expect: { reverts: Unauthorized }`.
    #[derive(Debug, PartialEq, Eq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum WalletError {
        /// Only the account's own operations may do this.
        Unauthorized,
        /// Nobody could sign for this key.
        InvalidKey,
    }

    /// `execute` has no `&mut self`: ink! would write the plain fields back at its end, and undo
    /// the account's calls to itself. What it keeps goes in a cell with a fixed key, as this does.
    type CallCount = Lazy<u64, ManualKey<1>>;

    #[ink(storage)]
    pub struct Wallet {
        entry_point: AccountId,
        owner: Key,
        call_count: CallCount,
    }

    impl Wallet {
        /// A scenario fills in these two arguments by their names.
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: Key) -> Result<Self, WalletError> {
            let wallet = Self {
                entry_point,
                owner,
                call_count: Lazy::new(),
            };
            let can_sign = owner.is_well_formed();
            can_sign.then_some(wallet).ok_or(WalletError::InvalidKey)
        }

        /// How many calls its operations have made.
        #[ink(message)]
        pub fn call_count(&self) -> u64 {
            self.call_count.get_or_default()
        }

        /// Anyone can send any message, so one that changes something must check its caller.
        #[ink(message)]
        pub fn reset_call_count(&mut self) -> Result<(), WalletError> {
            if !account::is_own_operation(&self.entry_point) {
                return Err(WalletError::Unauthorized);
            }
            self.call_count.set(&0);
            Ok(())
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
            // An error undoes this too, also that of a caller who may not execute.
            let count = self.call_count().saturating_add(calls.len() as u64);
            CallCount::new().set(&count);
            account::execute(&self.entry_point, &calls)
        }
    }

    impl MessageSigner for Wallet {
        /// The owner signs a digest that names this account, never `hash` itself: a login
        /// challenge could be an operation's hash.
        #[ink(message)]
        fn is_valid_signature(&self, hash: [u8; 32], signature: Vec<u8>) -> bool {
            self.owner
                .signed_message(&self.entry_point, &hash, &signature)
        }
    }
}
