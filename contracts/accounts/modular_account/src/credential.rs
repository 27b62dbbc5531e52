use crate::error::{ensure, AccountError, Result};
use aa_kit::Key;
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
}

/// One credential's part of an operation's signature.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Proof {
    pub public_key: Vec<u8>,
    /// A bare signature, or for a passkey an encoded `Assertion`.
    pub signature: Vec<u8>,
}

impl Credential {
    /// What tells credentials apart. Each kind has a length of its own, and a passkey that is
    /// listed again under another credential id is still the same signer.
    pub fn public_key(&self) -> &[u8] {
        match self {
            Self::Sr25519(key) => key.as_ref(),
            Self::Ecdsa(key) => key,
            Self::Passkey(passkey) => &passkey.public_key,
        }
    }

    pub fn is(&self, other: &Self) -> bool {
        self.public_key() == other.public_key()
    }

    pub fn check(&self) -> Result {
        let Self::Passkey(passkey) = self else {
            return Ok(());
        };
        let id_size = passkey.credential_id.len();
        ensure(id_size <= MAX_CREDENTIAL_ID_SIZE, AccountError::TooLarge)?;
        ensure(passkey.is_on_curve(), AccountError::InvalidPasskey)
    }

    pub fn signed(&self, hash: &Hash, mut signature: &[u8]) -> bool {
        match self {
            Self::Sr25519(key) => Key::Sr25519(*key.as_ref()).signed(hash, signature),
            Self::Ecdsa(key) => Key::Ecdsa(*key).signed(hash, signature),
            Self::Passkey(passkey) => Assertion::decode_all(&mut signature)
                .is_ok_and(|assertion| passkey.signed(hash, &assertion)),
        }
    }
}
