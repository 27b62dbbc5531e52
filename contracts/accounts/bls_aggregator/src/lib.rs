//! Checks one BLS12-381 signature for a group of operations. Not audited.
//!
//! An operation's signature starts with the id of a registered key. The aggregator asks no account
//! for its key, so it also serves accounts that are not deployed yet. What is signed is the
//! operation's hash, which covers the EntryPoint and the chain.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

#[aa_macros::owned(BlsAggregator)]
#[ink::contract]
mod bls_aggregator {
    use aa_bls::{KeyBytes, PublicKey, Signature, SignatureBytes};
    use aa_kit::Manager;
    use aa_protocol::{
        blake2_256, Aggregator, CallError, Managed, Refusal, StakeAction, UserOperation,
    };
    use ink::{prelude::vec::Vec, storage::Mapping};

    /// The blake2-256 of an uncompressed key.
    type KeyId = [u8; 32];

    #[derive(Debug, PartialEq, Eq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum RegistryError {
        /// The key is off the curve, outside the subgroup, or the identity.
        InvalidKey,
        /// The proof is not this key's proof of possession.
        InvalidProof,
        /// No key with this id is registered.
        UnknownKey,
    }

    #[ink(event)]
    pub struct KeyRegistered {
        #[ink(topic)]
        key_id: KeyId,
    }

    #[ink(storage)]
    pub struct BlsAggregator {
        manager: Manager,
        /// An entry never changes or goes, so nobody can void the operations that rely on it.
        keys: Mapping<KeyId, KeyBytes>,
    }

    impl BlsAggregator {
        /// The owner manages the stake, and has no say over keys or signatures.
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: AccountId) -> Self {
            Self {
                manager: Manager { entry_point, owner },
                keys: Mapping::new(),
            }
        }

        /// Anyone may register any key that comes with its proof of possession.
        #[ink(message)]
        pub fn register(
            &mut self,
            public_key: KeyBytes,
            proof: SignatureBytes,
        ) -> Result<KeyId, RegistryError> {
            let key_id = blake2_256(&public_key);
            if self.keys.contains(key_id) {
                return Ok(key_id);
            }
            let key = PublicKey::parse(&public_key).ok_or(RegistryError::InvalidKey)?;
            if !Signature::parse(&proof).is_some_and(|proof| key.is_possessed(&proof)) {
                return Err(RegistryError::InvalidProof);
            }
            self.keys.insert(key_id, &public_key);
            self.env().emit_event(KeyRegistered { key_id });
            Ok(key_id)
        }

        #[ink(message)]
        pub fn public_key(&self, key_id: KeyId) -> Result<KeyBytes, RegistryError> {
            self.keys.get(key_id).ok_or(RegistryError::UnknownKey)
        }

        fn key_of(&self, op: &UserOperation) -> Result<PublicKey, Refusal> {
            let bytes = self.keys.get(split(op)?.0);
            let key = bytes.as_ref().and_then(PublicKey::parse_trusted);
            key.ok_or_else(|| Refusal::Custom("the BLS key is not registered".into()))
        }
    }

    /// An operation's key id, and its own signature if it still has that.
    fn split(op: &UserOperation) -> Result<(&KeyId, &[u8]), Refusal> {
        let parts = op.signature.split_first_chunk();
        parts.ok_or(Refusal::MalformedData)
    }

    fn parse(signature: &[u8]) -> Result<Signature, Refusal> {
        Signature::parse(signature).ok_or(Refusal::MalformedData)
    }

    fn verify(signed: &[(PublicKey, &[u8])], signature: &[u8]) -> Result<(), Refusal> {
        if parse(signature)?.covers(signed) {
            Ok(())
        } else {
            Err(Refusal::Custom("the BLS signature is wrong".into()))
        }
    }

    impl Aggregator for BlsAggregator {
        #[ink(message)]
        fn validate_signatures(
            &self,
            ops: Vec<UserOperation>,
            user_op_hashes: Vec<[u8; 32]>,
            signature: Vec<u8>,
        ) -> Result<(), Refusal> {
            if ops.len() != user_op_hashes.len() {
                return Err(Refusal::MalformedData);
            }
            let mut signed = Vec::with_capacity(ops.len());
            for (op, hash) in ops.iter().zip(&user_op_hashes) {
                signed.push((self.key_of(op)?, hash.as_slice()));
            }
            verify(&signed, &signature)
        }

        #[ink(message)]
        fn validate_user_op_signature(
            &self,
            op: UserOperation,
            user_op_hash: [u8; 32],
        ) -> Result<Vec<u8>, Refusal> {
            let (key_id, signature) = split(&op)?;
            verify(&[(self.key_of(&op)?, &user_op_hash)], signature)?;
            Ok(key_id.to_vec())
        }

        #[ink(message)]
        fn aggregate_signatures(&self, ops: Vec<UserOperation>) -> Result<Vec<u8>, Refusal> {
            let signatures = ops.iter().map(|op| parse(split(op)?.1));
            let signatures: Vec<Signature> = signatures.collect::<Result<_, _>>()?;
            Ok(aa_bls::aggregate(&signatures).to_vec())
        }
    }

    impl Managed for BlsAggregator {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
