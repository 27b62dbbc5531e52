//! The hashes and signatures on the harness's hot paths. In JavaScript they take longer than the
//! runtime that asks for them. `harness/base/crypto.ts` loads this module.
//!
//! Every function takes the place and size of its output, then those of its input.

#![no_std]

use core::slice::{from_raw_parts, from_raw_parts_mut};
use rand_core::{CryptoRng, RngCore};
use schnorrkel::{
    context::attach_rng, derive::ChainCode, signing_context, ExpansionMode, Keypair, MiniSecretKey,
    PublicKey, SecretKey, Signature,
};
use twox_hash::XxHash64;

const CONTEXT: &[u8] = b"substrate";

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}

/// # Safety
/// `input` points to `length` bytes, and `out` to `size` others.
#[no_mangle]
pub unsafe extern "C" fn blake2b(out: *mut u8, size: usize, input: *const u8, length: usize) {
    let hash = blake2b_simd::Params::new()
        .hash_length(size)
        .hash(from_raw_parts(input, length));
    from_raw_parts_mut(out, size).copy_from_slice(hash.as_bytes());
}

/// xxHash64 with the seeds 0, 1 and so on, side by side.
///
/// # Safety
/// As for `blake2b`; `size` is a multiple of 8.
#[no_mangle]
pub unsafe extern "C" fn twox(out: *mut u8, size: usize, input: *const u8, length: usize) {
    let data = from_raw_parts(input, length);
    for (word, seed) in from_raw_parts_mut(out, size).chunks_exact_mut(8).zip(0..) {
        word.copy_from_slice(&XxHash64::oneshot(seed, data).to_le_bytes());
    }
}

/// Writes the key pair (96 bytes, the public key last) that a seed and hard junctions lead to.
///
/// # Safety
/// As for `blake2b`; the input is the seed, then the chain codes, each of 32 bytes.
#[no_mangle]
pub unsafe extern "C" fn sr25519_derive(
    out: *mut u8,
    size: usize,
    input: *const u8,
    length: usize,
) {
    let (seed, junctions) = from_raw_parts(input, length).split_at(32);
    let expand = |key: MiniSecretKey| key.expand(ExpansionMode::Ed25519);
    let root = expand(MiniSecretKey::from_bytes(seed).unwrap());
    let secret = junctions
        .chunks_exact(32)
        .fold(root, |key: SecretKey, code| {
            let code = ChainCode(code.try_into().unwrap());
            expand(key.hard_derive_mini_secret_key(Some(code), b"").0)
        });
    from_raw_parts_mut(out, size).copy_from_slice(&secret.to_keypair().to_bytes());
}

/// Writes a signature of 64 bytes.
///
/// # Safety
/// As for `blake2b`; the input is the key pair, then the message.
#[no_mangle]
pub unsafe extern "C" fn sr25519_sign(out: *mut u8, size: usize, input: *const u8, length: usize) {
    let (pair, message) = from_raw_parts(input, length).split_at(96);
    let transcript = attach_rng(signing_context(CONTEXT).bytes(message), NoRandomness);
    let signature = Keypair::from_bytes(pair).unwrap().sign(transcript);
    from_raw_parts_mut(out, size).copy_from_slice(&signature.to_bytes());
}

/// Writes 1 if the signature is valid, and 0 if not.
///
/// # Safety
/// As for `blake2b`; the input is the signature, the public key, then the message.
#[no_mangle]
pub unsafe extern "C" fn sr25519_verify(out: *mut u8, _: usize, input: *const u8, length: usize) {
    let (signature, rest) = from_raw_parts(input, length).split_at(64);
    let (key, message) = rest.split_at(32);
    let verdict = Signature::from_bytes(signature).and_then(|signature| {
        PublicKey::from_bytes(key)?.verify_simple(CONTEXT, message, &signature)
    });
    *out = verdict.is_ok().into();
}

/// The nonce also depends on the secret key and the message, so signing is safe without
/// randomness, and two runs build the same blocks.
struct NoRandomness;

impl CryptoRng for NoRandomness {}

impl RngCore for NoRandomness {
    fn next_u32(&mut self) -> u32 {
        0
    }

    fn next_u64(&mut self) -> u64 {
        0
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        bytes.fill(0);
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), rand_core::Error> {
        self.fill_bytes(bytes);
        Ok(())
    }
}
