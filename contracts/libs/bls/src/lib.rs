//! BLS12-381 signatures in G1 with keys in G2: the proof-of-possession scheme of the IRTF's
//! draft-irtf-cfrg-bls-signature, with its standard tags and its encoding of points.
//!
//! This code has not been audited.

#![no_std]
// Its operators are those of curve points, which cannot overflow.
#![allow(clippy::arithmetic_side_effects)]

extern crate alloc;

use alloc::vec::Vec;
use bls12_381::{
    hash_to_curve::{ExpandMsgXmd, HashToCurve},
    multi_miller_loop, G1Affine, G1Projective, G2Affine, G2Prepared, Gt,
};
use sha2::Sha256;

/// An uncompressed point of G2. Decompressing it for every signature would take a square root.
pub type KeyBytes = [u8; 192];
/// A compressed point of G1.
pub type SignatureBytes = [u8; 48];

const SIGNATURE_TAG: &[u8] = b"BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_";
const POSSESSION_TAG: &[u8] = b"BLS_POP_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_";

pub struct PublicKey(G2Affine);

impl PublicKey {
    /// Refuses a point that is off the curve or outside the subgroup, and the identity, for which
    /// every message has the same signature.
    pub fn parse(bytes: &KeyBytes) -> Option<Self> {
        let point = Option::<G2Affine>::from(G2Affine::from_uncompressed(bytes))?;
        bool::from(!point.is_identity()).then_some(Self(point))
    }

    /// Skips the subgroup check. Only for bytes that [`Self::parse`] has accepted before.
    pub fn parse_trusted(bytes: &KeyBytes) -> Option<Self> {
        Option::from(G2Affine::from_uncompressed_unchecked(bytes)).map(Self)
    }

    /// Whether the proof's author knows the secret. A key made from other people's keys, which
    /// could cancel theirs in an aggregate, has no such proof.
    pub fn is_possessed(self, proof: &Signature) -> bool {
        let message = self.0.to_compressed();
        proof.pairs_with(&[(self, &message)], POSSESSION_TAG)
    }
}

pub struct Signature(G1Affine);

impl Signature {
    /// Refuses a point that is off the curve or outside the subgroup, and the identity.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let point = Option::<G1Affine>::from(G1Affine::from_compressed(bytes.try_into().ok()?))?;
        bool::from(!point.is_identity()).then_some(Self(point))
    }

    /// Whether this is the sum of each key's signature of its message.
    pub fn covers(&self, signed: &[(PublicKey, &[u8])]) -> bool {
        self.pairs_with(signed, SIGNATURE_TAG)
    }

    /// Tests that e(signature, -g) times every e(H(message), key) is one: a single Miller loop
    /// over all the pairs, and a single final exponentiation.
    fn pairs_with(&self, signed: &[(PublicKey, &[u8])], tag: &[u8]) -> bool {
        let mut pairs = Vec::with_capacity(signed.len().saturating_add(1));
        pairs.push((self.0, G2Prepared::from(-G2Affine::generator())));
        for (key, message) in signed {
            pairs.push((hash_to_g1(message, tag), G2Prepared::from(key.0)));
        }
        let terms: Vec<_> = pairs.iter().map(|(left, right)| (left, right)).collect();
        multi_miller_loop(&terms).final_exponentiation() == Gt::identity()
    }
}

/// The sum of the signatures.
pub fn aggregate(signatures: &[Signature]) -> SignatureBytes {
    let add = |sum: G1Projective, signature: &Signature| sum + signature.0;
    G1Affine::from(signatures.iter().fold(G1Projective::identity(), add)).to_compressed()
}

fn hash_to_g1(message: &[u8], tag: &[u8]) -> G1Affine {
    <G1Projective as HashToCurve<ExpandMsgXmd<Sha256>>>::hash_to_curve(message, tag).into()
}
