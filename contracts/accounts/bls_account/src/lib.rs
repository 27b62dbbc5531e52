//! An account whose signatures a `bls_aggregator` judges. Not audited.
//!
//! Its signature is the id of its key, followed by the 48-byte signature until a bundler moves that
//! into the group's. The aggregator checks the signature of the key that an operation names, and
//! the account checks that this is its own key.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

#[ink::contract]
mod bls_account {
    use aa_kit::{
        account::{self, UpgradeError},
        call::{send_message, BLANK_OPERATION_SIZE},
        only_entry_point,
    };
    use aa_protocol::{
        Account, Call, CallError, Execute, MessageSigner, Refusal, UserOperation, ValidationData,
        Verdict,
    };
    use ink::{prelude::vec::Vec, selector_bytes};

    #[derive(Debug, PartialEq, Eq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum KeyError {
        /// Only the account's own operations may change its key.
        Unauthorized,
        /// The aggregator does not know the key, so the account would be locked.
        UnknownKey,
    }

    #[ink(event)]
    pub struct KeyChanged {
        #[ink(topic)]
        key_id: [u8; 32],
    }

    #[ink(storage)]
    pub struct BlsAccount {
        entry_point: AccountId,
        aggregator: AccountId,
        key_id: [u8; 32],
    }

    impl BlsAccount {
        /// The key must be registered with the aggregator before the first operation.
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, aggregator: AccountId, key_id: [u8; 32]) -> Self {
            Self {
                entry_point,
                aggregator,
                key_id,
            }
        }

        #[ink(message)]
        pub fn key_id(&self) -> [u8; 32] {
            self.key_id
        }

        #[ink(message)]
        pub fn set_key(&mut self, key_id: [u8; 32]) -> Result<(), KeyError> {
            if !account::is_own_operation(&self.entry_point) {
                return Err(KeyError::Unauthorized);
            }
            send_message(
                &self.aggregator,
                0,
                &(selector_bytes!("public_key"), key_id),
            )
            .map_err(|_| KeyError::UnknownKey)?;
            self.key_id = key_id;
            self.env().emit_event(KeyChanged { key_id });
            Ok(())
        }

        /// Replaces the account's code, and keeps its address and state.
        #[ink(message)]
        pub fn upgrade(&mut self, code_hash: [u8; 32]) -> Result<(), UpgradeError> {
            account::upgrade(&self.entry_point, code_hash)
        }
    }

    impl Account for BlsAccount {
        #[ink(message)]
        fn validate_user_op(
            &mut self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
            missing_funds: Balance,
        ) -> Result<ValidationData, Refusal> {
            only_entry_point(&self.entry_point)?;
            account::pay_prefund(&self.entry_point, missing_funds);
            let mut validation = ValidationData::signed(false);
            if op.signature.starts_with(&self.key_id) {
                validation.verdict = Verdict::Aggregator(self.aggregator);
            }
            Ok(validation)
        }
    }

    impl Execute for BlsAccount {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            account::execute(&self.entry_point, &calls)
        }
    }

    impl MessageSigner for BlsAccount {
        /// The aggregator reads only an operation's signature, so a blank one can carry this.
        #[ink(message)]
        fn is_valid_signature(&self, hash: [u8; 32], signature: Vec<u8>) -> bool {
            let digest = account::message_digest(&self.entry_point, &hash);
            let selector = selector_bytes!("Aggregator::validate_user_op_signature");
            let message = (selector, [0u8; BLANK_OPERATION_SIZE], &signature, digest);
            signature.starts_with(&self.key_id)
                && send_message(&self.aggregator, 0, &message).is_ok()
        }
    }
}
