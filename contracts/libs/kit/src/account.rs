//! What every account does, whatever its signatures.

use crate::{
    call::{output_buffer, RawCall},
    env,
};
use aa_protocol::{AccountId, Balance, Call, CallError, Failure, Hash};
use ink::env::{CallFlags, DefaultEnvironment};

/// Whether this message comes from one of the account's own operations.
pub fn is_own_operation(entry_point: &AccountId) -> bool {
    let caller = env::caller();
    caller == *entry_point || caller == env::own_address()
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
    if !is_own_operation(entry_point) {
        return Err(CallError::Unauthorized);
    }
    let mut buffer = output_buffer();
    for (index, call) in (0..).zip(calls) {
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
}

/// Replaces the account's code. Its address and storage stay, so the new code must read the same
/// storage layout.
pub fn upgrade(entry_point: &AccountId, code_hash: Hash) -> Result<(), UpgradeError> {
    if !is_own_operation(entry_point) {
        return Err(UpgradeError::Unauthorized);
    }
    ink::env::set_code_hash::<DefaultEnvironment>(&code_hash.into())
        .map_err(|_| UpgradeError::CodeNotFound)
}
