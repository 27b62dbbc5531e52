use aa_protocol::{blake2_256, Hash};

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
    /// Checks a signature as Substrate's keyrings make it: ecdsa signs the message's blake2-256.
    pub fn signed(&self, message: &Hash, signature: &[u8]) -> bool {
        match self {
            // Zeros are what people write for "nobody", but as a key their secret is zero too.
            Key::Sr25519(key) if *key == [0; 32] => false,
            Key::Sr25519(key) => signature
                .try_into()
                .is_ok_and(|signature| ink::env::sr25519_verify(signature, message, key).is_ok()),
            Key::Ecdsa(key) => signature.try_into().is_ok_and(|signature| {
                let mut signer = [0; 33];
                let recovery =
                    ink::env::ecdsa_recover(signature, &blake2_256(message), &mut signer);
                recovery.is_ok() && signer == *key
            }),
        }
    }
}
