//! Building blocks for accounts, factories, paymasters and aggregators.
//!
//! This code has not been audited.

#![cfg_attr(not(feature = "std"), no_std)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

pub mod account;
pub mod call;
pub mod env;
mod key;
mod manager;
pub mod psp22;
mod purpose;

pub use key::Key;
pub use manager::Manager;
pub use purpose::Purpose;

use aa_protocol::{AccountId, Refusal};
use ink::scale::DecodeAll;

/// The first thing to do in every message that the EntryPoint sends during validation or postOp.
pub fn only_entry_point(entry_point: &AccountId) -> Result<(), Refusal> {
    if env::caller() == *entry_point {
        Ok(())
    } else {
        Err(Refusal::NotEntryPoint)
    }
}

/// Decodes a signature, or a factory's or paymaster's data, leaving nothing over.
pub fn decode_data<T: DecodeAll>(mut data: &[u8]) -> Result<T, Refusal> {
    T::decode_all(&mut data).map_err(|_| Refusal::MalformedData)
}
