use crate::{AccountId, Timestamp};
use ink::prelude::vec::Vec;

/// The most bytes of context that a paymaster may return.
pub const MAX_CONTEXT_SIZE: usize = 2048;

/// The most bytes of context in a whole bundle.
pub const MAX_BUNDLE_CONTEXT_SIZE: usize = 65_536;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Verdict {
    Valid,
    /// Returned, not raised, so that estimation can run the whole path with a stand-in signature.
    BadSignature,
    /// The signature is for this aggregator to judge. Only an account may say so.
    Aggregator(AccountId),
}

/// Validation may not read the clock, so it says when it holds. Both ends are inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct ValidationData {
    pub verdict: Verdict,
    pub valid_after: Timestamp,
    pub valid_until: Option<Timestamp>,
}

impl ValidationData {
    /// The result of a signature check that holds at any time.
    pub fn signed(is_valid: bool) -> Self {
        Self {
            verdict: if is_valid {
                Verdict::Valid
            } else {
                Verdict::BadSignature
            },
            valid_after: 0,
            valid_until: None,
        }
    }

    /// The same verdict, for a limited time.
    pub fn between(self, valid_after: Timestamp, valid_until: Option<Timestamp>) -> Self {
        Self {
            valid_after,
            valid_until,
            ..self
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct PaymasterValidation {
    pub validation: ValidationData,
    /// Handed to `post_op`, which is called only if this is not empty.
    pub context: Vec<u8>,
}
