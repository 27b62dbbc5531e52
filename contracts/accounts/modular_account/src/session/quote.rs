//! Asks a paymaster what it would take from the account.
//!
//! A paymaster can take only what the owners have approved it for, and could do so at any time. So
//! its word is good enough: the danger is an honest one, named by a key that should not use it.

use aa_kit::call::RawCall;
use aa_protocol::{AccountId, Balance};
use ink::{
    env::{CallFlags, ReturnErrorCode},
    scale::{Decode, Encode},
    selector_bytes,
};

pub enum Quote {
    AtMost(Balance),
    /// The paymaster has no such message.
    NotOffered,
    Failed,
}

#[inline(never)]
pub fn ask(paymaster: &AccountId, max_cost: Balance) -> Quote {
    let call = RawCall {
        to: paymaster,
        value: 0,
        input: &(selector_bytes!("PaymasterQuote::max_charge"), max_cost).encode(),
        limits: None,
        // The account is in the middle of counting what the key has spent.
        flags: CallFlags::empty(),
    };
    match call.send_raw(&mut [0; 256]) {
        (Ok(()), [0, amount @ ..]) => {
            Balance::decode(&mut &*amount).map_or(Quote::Failed, Quote::AtMost)
        }
        // ink!'s `CouldNotReadInput`.
        (Err(ReturnErrorCode::CalleeReverted), [1, 1]) => Quote::NotOffered,
        _ => Quote::Failed,
    }
}
