//! Weights of the pallet's calls.

use core::marker::PhantomData;
use frame_support::{traits::Get, weights::Weight};

pub trait WeightInfo {
    fn set_label() -> Weight;
    fn clear_label() -> Weight;
}

/// Upper bounds from counting storage accesses. Benchmark a pallet before a live chain runs it.
pub struct CountedWeight<T>(PhantomData<T>);

/// Both calls read and write three map entries: the label, the account and its holds.
const ENTRIES: u64 = 3;
/// A map entry's proof: 2,475 bytes of trie nodes, and under 256 of key and value.
const PROOF_PER_ENTRY: u64 = 2_475 + 256;
/// 100 microseconds, for one hold and one event.
const COMPUTATION: u64 = 100_000_000;

impl<T: frame_system::Config> WeightInfo for CountedWeight<T> {
    fn set_label() -> Weight {
        Weight::from_parts(COMPUTATION, ENTRIES * PROOF_PER_ENTRY)
            .saturating_add(T::DbWeight::get().reads_writes(ENTRIES, ENTRIES))
    }

    fn clear_label() -> Weight {
        Self::set_label()
    }
}
