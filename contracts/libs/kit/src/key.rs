use crate::{account, Purpose};
use aa_protocol::{AccountId, Hash};
use ink::env::hash::Blake2x256;

/// A public key that the pallet has a host function for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
pub enum Key {
    Sr25519([u8; 32]),
    /// A compressed secp256k1 point.
    Ecdsa([u8; 33]),
}

impl Key {
    /// Whether this key approved the operation with this hash.
    pub fn signed(&self, hash: &Hash, signature: &[u8]) -> bool {
        self.signed_for(Purpose::Operation, hash, signature)
    }

    /// The body of [`aa_protocol::MessageSigner::is_valid_signature`], if one key owns the account.
    pub fn signed_message(&self, entry_point: &AccountId, hash: &Hash, signature: &[u8]) -> bool {
        let digest = account::message_digest(entry_point, hash);
        self.signed_for(Purpose::Message, &digest, signature)
    }

    /// Checks a signature as Substrate's keyrings make it: ecdsa signs the message's blake2-256.
    pub fn signed_for(&self, purpose: Purpose, hash: &Hash, signature: &[u8]) -> bool {
        match self {
            // Zeros are what people write for "nobody", but as a key their secret is zero too.
            Key::Sr25519(key) if *key == [0; 32] => false,
            Key::Sr25519(key) => {
                purpose
                    .unwrap(hash, signature)
                    .is_some_and(|(message, signature)| {
                        ink::env::sr25519_verify(signature, &message, key).is_ok()
                    })
            }
            Key::Ecdsa(key) => {
                purpose
                    .unwrap(hash, signature)
                    .is_some_and(|(message, signature)| {
                        let mut digest = [0; 32];
                        ink::env::hash_bytes::<Blake2x256>(&message, &mut digest);
                        recover(signature, &digest) == Some(*key)
                    })
            }
        }
    }

    /// Refuses the sr25519 key of zeros and most other bytes that are no key. That is exact for
    /// ecdsa; for sr25519 it takes curve arithmetic to be, which `aa_curve25519` has.
    pub fn is_well_formed(&self) -> bool {
        match self {
            Key::Sr25519(key) => *key != [0; 32] && key[0] & 1 == 0 && key[31] < 0x80,
            Key::Ecdsa([prefix, x @ ..]) => {
                // Some key is recovered from a signature exactly when its `r` is a point's x.
                let mut signature = [0; 65];
                signature[..32].copy_from_slice(x);
                signature[63] = 1;
                matches!(prefix, 2 | 3) && recover(&signature, &[1; 32]).is_some()
            }
        }
    }
}

fn recover(signature: &[u8; 65], digest: &Hash) -> Option<[u8; 33]> {
    let mut signer = [0; 33];
    let recovery = ink::env::ecdsa_recover(signature, digest, &mut signer);
    recovery.is_ok().then_some(signer)
}
