use crate::error::{ensure, AccountError, Result};
use aa_curve25519::{ed25519_verify, is_ed25519_key, is_sr25519_key};
use aa_kit::{Key, Purpose};
use aa_protocol::{AccountId, Hash};
use aa_webauthn::{Assertion, Passkey};
use ink::{prelude::vec::Vec, scale::DecodeAll};

const MAX_CREDENTIAL_ID_SIZE: usize = 256;

/// Something that signs: an owner, or a session key.
#[derive(Clone, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub enum Credential {
    Sr25519(AccountId),
    /// A compressed secp256k1 point.
    Ecdsa([u8; 33]),
    Passkey(Passkey),
    Ed25519([u8; 32]),
}

/// One credential's part of an operation's signature.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Proof {
    pub public_key: Vec<u8>,
    /// A bare signature, or for a passkey an encoded `Assertion`.
    pub signature: Vec<u8>,
}

impl Credential {
    /// What tells credentials apart. A passkey that is listed again under another credential id is
    /// still the same signer.
    pub fn public_key(&self) -> &[u8] {
        match self {
            Self::Sr25519(key) => key.as_ref(),
            Self::Ecdsa(key) => key,
            Self::Passkey(passkey) => &passkey.public_key,
            Self::Ed25519(key) => key,
        }
    }

    pub fn is(&self, other: &Self) -> bool {
        self.public_key() == other.public_key()
    }

    /// The sr25519 key of zeros is how people write "nobody". It may be listed, and never signs.
    pub fn is_nobody(&self) -> bool {
        self.public_key() == [0; 32]
    }

    /// Whether its signatures are checked in Wasm, for want of a host function.
    pub fn is_heavy(&self) -> bool {
        matches!(self, Self::Passkey(_) | Self::Ed25519(_))
    }

    pub fn check(&self) -> Result {
        let is_key = match self {
            Self::Sr25519(key) => self.is_nobody() || is_sr25519_key(key.as_ref()),
            Self::Ecdsa(key) => Key::Ecdsa(*key).is_well_formed(),
            Self::Ed25519(key) => is_ed25519_key(key),
            Self::Passkey(passkey) => {
                let id_size = passkey.credential_id.len();
                ensure(id_size <= MAX_CREDENTIAL_ID_SIZE, AccountError::TooLarge)?;
                return ensure(passkey.is_on_curve(), AccountError::InvalidPasskey);
            }
        };
        ensure(is_key, AccountError::InvalidKey)
    }

    pub fn signed(&self, purpose: Purpose, hash: &Hash, mut signature: &[u8]) -> bool {
        match self {
            Self::Sr25519(key) => Key::Sr25519(*key.as_ref()).signed_for(purpose, hash, signature),
            Self::Ecdsa(key) => Key::Ecdsa(*key).signed_for(purpose, hash, signature),
            Self::Ed25519(key) => purpose
                .unwrap(hash, signature)
                .is_some_and(|(message, signature)| ed25519_verify(signature, &message, key)),
            Self::Passkey(passkey) => Assertion::decode_all(&mut signature)
                .is_ok_and(|assertion| passkey.signed(hash, &assertion)),
        }
    }
}
