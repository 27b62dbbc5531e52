//! What every account does, whatever its signatures.

use crate::{
    call::{output_buffer, RawCall, BLANK_OPERATION_SIZE},
    env,
};
use aa_protocol::{AccountId, Balance, Call, CallError, Failure, Hash};
use ink::{
    env::{CallFlags, DefaultEnvironment, ReturnErrorCode},
    selector_bytes,
};

/// Whether this message comes from one of the account's own operations.
pub fn is_own_operation(entry_point: &AccountId) -> bool {
    let caller = env::caller();
    caller == *entry_point || caller == env::own_address()
}

/// What this account's owners sign for a message with this hash.
pub fn message_digest(entry_point: &AccountId, hash: &Hash) -> Hash {
    aa_protocol::message_digest(entry_point, &env::own_address(), hash)
}

/// Sends the EntryPoint what the account's deposit lacks.
pub fn pay_prefund(entry_point: &AccountId, missing_funds: Balance) {
    if missing_funds > 0 {
        // If this fails, the EntryPoint finds the deposit short and says so: AA21.
        let _ = env::transfer(*entry_point, missing_funds);
    }
}

/// The body of [`aa_protocol::Execute::execute`]. Returning the error undoes the earlier calls.
pub fn execute(entry_point: &AccountId, calls: &[Call]) -> Result<(), CallError> {
    execute_while(entry_point, calls, |_| true)
}

/// Like [`execute`], but asks before the call of each index whether the operation may go on.
pub fn execute_while(
    entry_point: &AccountId,
    calls: &[Call],
    is_authorized: impl Fn(u32) -> bool,
) -> Result<(), CallError> {
    if !is_own_operation(entry_point) {
        return Err(CallError::Unauthorized);
    }
    let mut buffer = output_buffer();
    for (index, call) in (0..).zip(calls) {
        if !is_authorized(index) {
            return Err(CallError::Unauthorized);
        }
        make_call(call, &mut buffer).map_err(|failure| CallError::CallFailed { index, failure })?;
    }
    Ok(())
}

fn make_call(call: &Call, buffer: &mut [u8]) -> Result<(), Failure> {
    if call.data.is_empty() {
        let is_paid = env::transfer(call.to, call.value);
        return is_paid.then_some(()).ok_or(Failure::TransferFailed);
    }
    let call = RawCall {
        to: &call.to,
        value: call.value,
        input: &call.data,
        limits: None,
        // An account changes its own settings by calling itself.
        flags: CallFlags::ALLOW_REENTRY,
    };
    call.send(buffer).map(drop)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum UpgradeError {
    /// Only the account's own operations may replace its code.
    Unauthorized,
    /// No code with this hash has been uploaded.
    CodeNotFound,
    /// The code has no `validate_user_op` that refuses strangers, or cannot read this storage.
    NotAnAccount,
}

/// Replaces the account's code. Its address and storage stay, so the new code must read the same
/// storage layout. The message must return the error, which undoes the replacement.
pub fn upgrade(entry_point: &AccountId, code_hash: Hash) -> Result<(), UpgradeError> {
    if !is_own_operation(entry_point) {
        return Err(UpgradeError::Unauthorized);
    }
    ink::env::set_code_hash::<DefaultEnvironment>(&code_hash.into())
        .map_err(|_| UpgradeError::CodeNotFound)?;
    answers_as_account()
        .then_some(())
        .ok_or(UpgradeError::NotAnAccount)
}

/// Asks the new code to validate a blank operation. An account refuses, since its EntryPoint is
/// not asking. Other code does not know the message, and code of another layout traps.
#[inline(never)]
fn answers_as_account() -> bool {
    // After the operation come an empty signature, a hash and `missing_funds`.
    let mut input = [0; 4 + BLANK_OPERATION_SIZE + 1 + 32 + 16];
    input[..4].copy_from_slice(&selector_bytes!("Account::validate_user_op"));
    let call = RawCall {
        to: &env::own_address(),
        value: 0,
        input: &input,
        limits: None,
        flags: CallFlags::ALLOW_REENTRY,
    };
    matches!(
        call.send_raw(&mut output_buffer()),
        (Err(ReturnErrorCode::CalleeReverted), [0, 1, ..])
    )
}
