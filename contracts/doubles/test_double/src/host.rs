//! Safe forms of the host functions that scripts reach.
//!
//! Every pointer that goes to the host is to a live buffer of the size that the function takes,
//! and the host checks each access against the contract's memory.

use crate::{
    script::{HostFunction, Slot},
    sys::{v0, v1, v2},
};
use aa_protocol::{AccountId, Balance, Failure, Hash, Limits};
use ink::{
    prelude::vec::Vec,
    scale::{Compact, Encode},
};

/// What the host returns for the size of a value that is not there.
const ABSENT: u32 = u32::MAX;
/// Stands where ink! puts the key of a `Mapping`.
const MAPPING: [u8; 4] = *b"slot";
const ALLOW_REENTRY: u32 = 8;
/// `Balances.transfer_allow_death`, and the index of `MultiAddress::Id`.
const TRANSFER_CALL: [u8; 3] = [4, 0, 0];
/// Version 4 of a message without instructions, and of the location `Here`.
const EMPTY_XCM: [u8; 2] = [4, 0];
const HERE: [u8; 3] = [4, 0, 0];

fn pointer(account: &AccountId) -> *const u8 {
    AsRef::<[u8]>::as_ref(account).as_ptr()
}

/// Gives a function room for its output, and reads the start of that as a number.
fn output_of(function: impl FnOnce(*mut u8, *mut usize)) -> u128 {
    let mut output = [[0; 16]; 64];
    function(output.as_mut_ptr().cast(), &mut 1024);
    u128::from_le_bytes(output[0])
}

pub fn ask(function: HostFunction) -> u128 {
    use HostFunction::*;
    let zeros = [0u8; 65];
    let data = zeros.as_ptr();
    let mut code = 0;
    let output = output_of(|out, size| unsafe {
        match function {
            AccountReentranceCount => code = v0::account_reentrance_count(data).into(),
            Address => v0::address(out, size),
            Balance => v0::balance(out, size),
            BlockNumber => v0::block_number(out, size),
            Caller => v0::caller(out, size),
            CallerIsOrigin => code = v0::caller_is_origin().into(),
            CallerIsRoot => code = v0::caller_is_root().into(),
            DebugMessage => code = v0::debug_message(b"double".as_ptr(), 6).into(),
            EcdsaRecover => code = v0::ecdsa_recover(data, data, out).into(),
            EcdsaToEthAddress => code = v0::ecdsa_to_eth_address(data, out).into(),
            GasLeft => v0::gas_left(out, size),
            GasLeftV1 => v1::gas_left(out, size),
            HashBlake2_128 => v0::hash_blake2_128(data, 32, out),
            HashBlake2_256 => v0::hash_blake2_256(data, 32, out),
            HashKeccak256 => v0::hash_keccak_256(data, 32, out),
            HashSha2_256 => v0::hash_sha2_256(data, 32, out),
            InstantiationNonce => code = v0::instantiation_nonce(),
            MinimumBalance => v0::minimum_balance(out, size),
            Now => v0::now(out, size),
            OwnCodeHash => v0::own_code_hash(out, size),
            ReentranceCount => code = v0::reentrance_count().into(),
            Sr25519Verify => code = v0::sr25519_verify(data, data, 32, data).into(),
            ValueTransferred => v0::value_transferred(out, size),
            WeightToFee => v0::weight_to_fee(1_000_000, out, size),
            XcmExecute => code = v0::xcm_execute(EMPTY_XCM.as_ptr(), 2).into(),
            XcmSend => code = v0::xcm_send(HERE.as_ptr(), EMPTY_XCM.as_ptr(), 2, out).into(),
        }
    });
    output | u128::from(code)
}

#[derive(Clone, Copy)]
pub enum Access {
    Read,
    Contains,
    Write,
    Clear,
    Take,
}

/// Touches a slot, and says whether it held a value before.
pub fn touch(slot: &Slot, access: Access, is_transient: bool) -> bool {
    let key = match slot {
        Slot::Of(account) => (MAPPING, account).encode(),
        Slot::Raw(key) => key.clone(),
    };
    let (key, size, value) = (key.as_ptr(), key.len(), &1u8);
    let mut held = false;
    output_of(|out, room| unsafe {
        held = match (access, is_transient) {
            (Access::Read, false) => v1::get_storage(key, size, out, room) == 0,
            (Access::Read, true) => v0::get_transient_storage(key, size, out, room) == 0,
            (Access::Contains, false) => v1::contains_storage(key, size) != ABSENT,
            (Access::Contains, true) => v0::contains_transient_storage(key, size) != ABSENT,
            (Access::Write, false) => v2::set_storage(key, size, value, 1) != ABSENT,
            (Access::Write, true) => v0::set_transient_storage(key, size, value, 1) != ABSENT,
            (Access::Clear, false) => v1::clear_storage(key, size) != ABSENT,
            (Access::Clear, true) => v0::clear_transient_storage(key, size) != ABSENT,
            (Access::Take, false) => v0::take_storage(key, size, out, room) == 0,
            (Access::Take, true) => v0::take_transient_storage(key, size, out, room) == 0,
        }
    });
    held
}

pub fn read_fixed(key: &Hash) -> u128 {
    output_of(|out, size| unsafe {
        v0::get_storage(key.as_ptr(), out, size);
    })
}

pub fn code_hash(account: &AccountId) -> u128 {
    output_of(|out, size| unsafe {
        v0::code_hash(pointer(account), out, size);
    })
}

pub fn own_code_hash() -> Hash {
    let mut hash = Hash::default();
    unsafe { v0::own_code_hash(hash.as_mut_ptr(), &mut hash.len()) };
    hash
}

pub fn set_code_hash(hash: &Hash) -> u32 {
    unsafe { v0::set_code_hash(hash.as_ptr()) }
}

pub fn lock_dependency(hash: &Hash) {
    unsafe { v0::lock_delegate_dependency(hash.as_ptr()) }
}

pub fn unlock_dependency(hash: &Hash) {
    unsafe { v0::unlock_delegate_dependency(hash.as_ptr()) }
}

pub fn runtime_transfer(to: &AccountId, value: Balance) -> u32 {
    let call = (TRANSFER_CALL, to, Compact(value)).encode();
    unsafe { v0::call_runtime(call.as_ptr(), call.len()) }
}

pub fn terminate(beneficiary: &AccountId) -> ! {
    unsafe { v1::terminate(pointer(beneficiary)) }
}

pub fn finish(is_revert: bool, output: &[u8]) -> ! {
    unsafe { v0::seal_return(is_revert.into(), output.as_ptr(), output.len()) }
}

/// How the calls of a script are made.
#[derive(Clone, Copy)]
pub struct Terms {
    pub limits: Limits,
    pub allows_reentry: bool,
}

type Outcome = Result<Vec<u8>, Failure>;

pub fn call(
    to: &AccountId,
    value: Balance,
    input: &[u8],
    terms: Terms,
    buffer: &mut [u8],
) -> Outcome {
    let mut size = buffer.len();
    let code = unsafe {
        v2::call(
            if terms.allows_reentry {
                ALLOW_REENTRY
            } else {
                0
            },
            pointer(to),
            terms.limits.ref_time,
            terms.limits.proof_size,
            terms.limits.storage_deposit.to_le_bytes().as_ptr(),
            value.to_le_bytes().as_ptr(),
            input.as_ptr(),
            input.len(),
            buffer.as_mut_ptr(),
            &mut size,
        )
    };
    outcome(code, &buffer[..size])
}

pub fn delegate(code_hash: &Hash, input: &[u8], buffer: &mut [u8]) -> Outcome {
    let mut size = buffer.len();
    let (hash, out) = (code_hash.as_ptr(), buffer.as_mut_ptr());
    let code = unsafe { v0::delegate_call(0, hash, input.as_ptr(), input.len(), out, &mut size) };
    outcome(code, &buffer[..size])
}

fn outcome(code: u32, output: &[u8]) -> Outcome {
    match code {
        0 => Ok(output.to_vec()),
        2 => Err(Failure::Reverted(output.to_vec())),
        5 => Err(Failure::TransferFailed),
        7 | 8 => Err(Failure::NotAContract),
        _ => Err(Failure::Trapped),
    }
}
