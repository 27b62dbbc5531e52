//! What pallet-contracts has no host function for: ed25519, and checking an sr25519 key.
//!
//! This code has not been audited.

#![no_std]

use curve25519_dalek::ristretto::CompressedRistretto;
use ed25519_dalek::{Signature, VerifyingKey};

/// Whether these bytes are a Ristretto point other than the identity, whose secret is zero.
pub fn is_sr25519_key(key: &[u8; 32]) -> bool {
    *key != [0; 32] && CompressedRistretto(*key).decompress().is_some()
}

/// Whether these bytes are a point, and not one of small order, for which anyone can sign.
pub fn is_ed25519_key(key: &[u8; 32]) -> bool {
    VerifyingKey::from_bytes(key).is_ok_and(|key| !key.is_weak())
}

/// RFC 8032's check, which here also refuses a key or an `R` of small order.
pub fn ed25519_verify(signature: &[u8; 64], message: &[u8], key: &[u8; 32]) -> bool {
    let signature = Signature::from_bytes(signature);
    VerifyingKey::from_bytes(key).is_ok_and(|key| key.verify_strict(message, &signature).is_ok())
}
