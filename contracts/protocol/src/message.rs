//! Messages that an account signs outside any operation: a login, an order, a vote.

use crate::{blake2_256, AccountId, Hash};
use ink::prelude::vec::Vec;

const HASH_DOMAIN: &[u8; 17] = b"AccountMessage/v1";

/// What the owners sign for a message. It is no operation's hash, and no other account's. An
/// EntryPoint's address follows from its chain id, so it is no other chain's either.
pub fn message_digest(entry_point: &AccountId, account: &AccountId, hash: &Hash) -> Hash {
    blake2_256(&(HASH_DOMAIN, entry_point, account, hash))
}

#[ink::trait_definition]
pub trait MessageSigner {
    /// Whether those who control the account now signed the [`message_digest`] of this hash.
    #[ink(message)]
    fn is_valid_signature(&self, hash: Hash, signature: Vec<u8>) -> bool;
}
