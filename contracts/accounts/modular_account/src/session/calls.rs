//! What an operation's calls would move, and to whom.

use super::refusal;
use aa_kit::decode_data;
use aa_protocol::{AccountId, Balance, Call, NonceKey, Refusal};
use ink::{prelude::vec::Vec, scale::Decode, selector_bytes};

/// A session key can spend any other nonce first, and so keep out the operation that revokes it.
pub const OWNERS_NONCE_KEY: NonceKey = [0xff; 24];

pub type Selector = [u8; 4];

const EXECUTE: Selector = selector_bytes!("Execute::execute");
const TRANSFER: Selector = selector_bytes!("PSP22::transfer");
const TRANSFER_FROM: Selector = selector_bytes!("PSP22::transfer_from");
const APPROVE: Selector = selector_bytes!("PSP22::approve");
const INCREASE_ALLOWANCE: Selector = selector_bytes!("PSP22::increase_allowance");
const DEPOSIT_TO: Selector = selector_bytes!("StakeManager::deposit_to");
const WITHDRAW_TO: Selector = selector_bytes!("StakeManager::withdraw_to");
const INCREMENT_NONCE: Selector = selector_bytes!("NonceManager::increment_nonce");

/// The EntryPoint's other messages act on the stake, which no limit could bound.
pub const FOR_ENTRY_POINT: [Selector; 3] = [DEPOSIT_TO, WITHDRAW_TO, INCREMENT_NONCE];

/// The EntryPoint would send the account any message at all, so only `execute` may pass.
pub fn calls_of(call_data: &[u8]) -> Result<Vec<Call>, Refusal> {
    if call_data.is_empty() {
        return Ok(Vec::new());
    }
    let calls = call_data.strip_prefix(&EXECUTE);
    decode_data(calls.ok_or_else(|| refusal("may only send execute"))?)
}

/// Where the recipient starts in the input of a message that the account can read.
pub fn recipient_offset(selector: &Selector) -> Option<usize> {
    match *selector {
        TRANSFER | APPROVE | INCREASE_ALLOWANCE | WITHDRAW_TO | DEPOSIT_TO => Some(4),
        TRANSFER_FROM => Some(4 + 32),
        _ => None,
    }
}

pub fn recipient_of(call: &Call) -> Option<AccountId> {
    let offset = recipient_offset(call.data.first_chunk()?)?;
    Decode::decode(&mut call.data.get(offset..)?).ok()
}

/// The call's value, plus the amount after its recipient. `None` if that is cut off, or overflows.
pub fn amount_of(call: &Call) -> Option<Balance> {
    let selector = call.data.first_chunk().filter(|it| **it != DEPOSIT_TO);
    let Some(offset) = selector.and_then(recipient_offset) else {
        return Some(call.value);
    };
    let mut amount = call.data.get(offset..)?.get(size_of::<AccountId>()..)?;
    call.value.checked_add(Balance::decode(&mut amount).ok()?)
}

pub fn uses_owners_nonce(call: &Call) -> bool {
    let key = call.data.strip_prefix(&INCREMENT_NONCE);
    key.is_some_and(|key| key.starts_with(&OWNERS_NONCE_KEY))
}
