//! ERC-4337-style account abstraction on pallet-contracts: the operation, and the traits that an
//! account, factory, paymaster or aggregator implements. `docs/reference/protocol.md` is the
//! specification.
//!
//! This code has not been audited.

#![cfg_attr(not(feature = "std"), no_std)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

mod entities;
mod entry_point;
mod errors;
mod message;
mod operation;
mod validation;

pub use entities::*;
pub use entry_point::*;
pub use errors::*;
pub use message::*;
pub use operation::*;
pub use validation::*;

pub use ink::primitives::AccountId;

/// An amount of the chain's own token.
pub type Balance = u128;
/// Milliseconds since 1970.
pub type Timestamp = u64;
/// A blake2-256 digest.
pub type Hash = [u8; 32];
