//! Keeps the old owners' operations from running after a recovery.
//!
//! A bundle validates all its operations before it executes any, and an execution is not told who
//! signed it. So once a contract has finished a recovery, perhaps in the middle of a bundle, the
//! account executes in that block only what it has validated since.

use aa_protocol::{blake2_256, Hash};
use ink::{
    env::DefaultEnvironment,
    scale::Encode,
    storage::{traits::ManualKey, Lazy},
};

#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Handover {
    block: u32,
    /// The hash of the call data that was validated last; zeros once that has run.
    admitted: Hash,
}

/// Its key is fixed, so that `execute` can write it without `&mut self`.
pub type Cell = Lazy<Option<Handover>, ManualKey<1>>;

fn read() -> Option<Handover> {
    Cell::new().get().flatten()
}

fn write(handover: Option<Handover>) {
    Cell::new().set(&handover);
}

fn this_block() -> u32 {
    ink::env::block_number::<DefaultEnvironment>()
}

pub fn begin() {
    write(Some(Handover {
        block: this_block(),
        admitted: Hash::default(),
    }));
}

/// Whether a handover began in this block.
pub fn is_under_way() -> bool {
    read().is_some_and(|handover| handover.block == this_block())
}

/// For validation, which may not read the block's number.
pub fn admit(call_data: &[u8]) {
    if let Some(handover) = read() {
        write(Some(Handover {
            admitted: blake2_256(&call_data),
            ..handover
        }));
    }
}

/// For an execution: whether this call data may run. What was admitted runs once.
pub fn may_run(call_data: &impl Encode) -> bool {
    let Some(handover) = read() else {
        return true;
    };
    if handover.block != this_block() {
        write(None);
        return true;
    }
    begin();
    handover.admitted == blake2_256(&call_data.encode())
}
