//! An account that one sr25519 or ecdsa key owns. Not audited.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

#[ink::contract]
mod simple_account {
    use aa_kit::{
        account::{self, UpgradeError},
        env::skip_write_back,
        only_entry_point, Key,
    };
    use aa_protocol::{
        Account, Call, CallError, Execute, MessageSigner, Refusal, UserOperation, ValidationData,
    };
    use ink::prelude::vec::Vec;

    #[derive(Debug, PartialEq, Eq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum KeyError {
        /// Only the account's own operations may change its owner.
        Unauthorized,
        /// Nobody could sign for this key, so the account would be locked.
        InvalidKey,
    }

    #[ink(event)]
    pub struct OwnerChanged {
        owner: Key,
    }

    #[ink(storage)]
    pub struct SimpleAccount {
        entry_point: AccountId,
        owner: Key,
    }

    impl SimpleAccount {
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: Key) -> Result<Self, KeyError> {
            check(&owner)?;
            Ok(Self { entry_point, owner })
        }

        #[ink(message)]
        pub fn owner(&self) -> Key {
            self.owner
        }

        #[ink(message)]
        pub fn set_owner(&mut self, owner: Key) -> Result<(), KeyError> {
            if !account::is_own_operation(&self.entry_point) {
                return Err(KeyError::Unauthorized);
            }
            check(&owner)?;
            self.owner = owner;
            self.env().emit_event(OwnerChanged { owner });
            Ok(())
        }

        /// Replaces the account's code, and keeps its address and state.
        #[ink(message)]
        pub fn upgrade(&mut self, code_hash: [u8; 32]) -> Result<(), UpgradeError> {
            account::upgrade(&self.entry_point, code_hash)
        }
    }

    fn check(key: &Key) -> Result<(), KeyError> {
        let can_sign = match key {
            Key::Sr25519(key) => aa_curve25519::is_sr25519_key(key),
            Key::Ecdsa(_) => key.is_well_formed(),
        };
        can_sign.then_some(()).ok_or(KeyError::InvalidKey)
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
            skip_write_back(ValidationData::signed(is_signed))
        }
    }

    impl Execute for SimpleAccount {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            account::execute(&self.entry_point, &calls)
        }
    }

    impl MessageSigner for SimpleAccount {
        #[ink(message)]
        fn is_valid_signature(&self, hash: [u8; 32], signature: Vec<u8>) -> bool {
            self.owner
                .signed_message(&self.entry_point, &hash, &signature)
        }
    }
}
