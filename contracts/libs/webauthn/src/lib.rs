//! Verifies WebAuthn ES256 assertions, as section 7.2 of the W3C specification describes.
//!
//! Two of its steps are left out. The origin is not compared: the browser lets a page use only the
//! relying party ids of its own domain, and that id is signed. The signature counter is not kept:
//! synced passkeys leave it at zero, and an operation's nonce already rules out replay.
//!
//! This code has not been audited.

#![cfg_attr(not(feature = "std"), no_std)]

use base64ct::{Base64UrlUnpadded, Encoding};
use ink::{env::hash::Sha2x256, prelude::vec::Vec};
use p256::{
    ecdsa::{signature::hazmat::PrehashVerifier, Signature, VerifyingKey},
    EncodedPoint,
};

const USER_PRESENT: u8 = 0x01;
const USER_VERIFIED: u8 = 0x04;
const BACKUP_ELIGIBLE: u8 = 0x08;
const BACKED_UP: u8 = 0x10;

/// Browsers write these members first and in this order (section 5.8.1.1), so nothing that comes
/// later in the client data can pass for them, and no JSON parser is needed.
const CLIENT_DATA_START: &[u8] = br#"{"type":"webauthn.get","challenge":""#;

/// The length of 32 bytes in base64url.
const CHALLENGE_TEXT_SIZE: usize = 43;

#[derive(Clone, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Passkey {
    /// A P-256 point: x and then y, each big-endian.
    pub public_key: [u8; 64],
    /// The SHA-256 of the relying party's id, such as `example.org`.
    pub rp_id_hash: [u8; 32],
    /// Whether a touch is too little, and the authenticator must ask for a PIN or a biometric.
    pub requires_verification: bool,
    /// Lets a wallet ask the browser for this very passkey. Verification does not use it.
    pub credential_id: Vec<u8>,
}

/// What `navigator.credentials.get` returns.
#[ink::scale_derive(Decode)]
pub struct Assertion {
    pub authenticator_data: Vec<u8>,
    pub client_data_json: Vec<u8>,
    /// r and then s, each big-endian. Authenticators send high and low s alike, and both are good.
    pub signature: [u8; 64],
}

impl Passkey {
    pub fn is_on_curve(&self) -> bool {
        self.verifying_key().is_some()
    }

    /// Whether this passkey's user approved the challenge.
    pub fn signed(&self, challenge: &[u8; 32], assertion: &Assertion) -> bool {
        // No short circuit: a stand-in signature must take as much weight as a real one.
        self.accepts_authenticator_data(&assertion.authenticator_data)
            & is_answer_to(challenge, &assertion.client_data_json)
            & self.made_signature(assertion)
    }

    fn verifying_key(&self) -> Option<VerifyingKey> {
        let point = EncodedPoint::from_untagged_bytes(self.public_key.as_slice().into());
        VerifyingKey::from_encoded_point(&point).ok()
    }

    fn accepts_authenticator_data(&self, data: &[u8]) -> bool {
        // The counter's four bytes follow the flags, and then come any extensions.
        let Some((rp_id_hash, &[flags, _, _, _, _, ..])) = data.split_first_chunk() else {
            return false;
        };
        let has = |flag: u8| flags & flag != 0;
        *rp_id_hash == self.rp_id_hash
            && has(USER_PRESENT)
            && (has(USER_VERIFIED) || !self.requires_verification)
            && (has(BACKUP_ELIGIBLE) || !has(BACKED_UP))
    }

    fn made_signature(&self, assertion: &Assertion) -> bool {
        let client_data_hash = sha256(&assertion.client_data_json);
        let digest = sha256(&[&assertion.authenticator_data, &client_data_hash[..]].concat());
        let signature = Signature::from_slice(&assertion.signature).ok();
        Option::zip(self.verifying_key(), signature)
            .is_some_and(|(key, signature)| key.verify_prehash(&digest, &signature).is_ok())
    }
}

fn is_answer_to(challenge: &[u8; 32], client_data: &[u8]) -> bool {
    let mut buffer = [0; CHALLENGE_TEXT_SIZE];
    Base64UrlUnpadded::encode(challenge, &mut buffer).is_ok_and(|text| {
        client_data.starts_with(&[CLIENT_DATA_START, text.as_bytes(), b"\""].concat())
    })
}

fn sha256(data: &[u8]) -> [u8; 32] {
    let mut hash = [0; 32];
    ink::env::hash_bytes::<Sha2x256>(data, &mut hash);
    hash
}
