//! Who signed an operation: the owners, or one session key.

use crate::{credential::Proof, session::Grant};
use aa_kit::decode_data;
use aa_protocol::{Hash, Refusal, Timestamp, UserOperation, ValidationData};
use ink::{prelude::vec::Vec, scale::Decode, selector_bytes};

pub struct Signature {
    pub proofs: Vec<Proof>,
    /// What time a session key says it is, for its limits to renew. It is 0 if left out.
    time: Timestamp,
}

impl Signature {
    pub fn of(op: &UserOperation) -> Result<Self, Refusal> {
        // As an execution, this message would take any hash for validated, and pay any amount.
        if op
            .call_data
            .starts_with(&selector_bytes!("Account::validate_user_op"))
        {
            return Err(Refusal::Custom(
                "an operation may not send validate_user_op".into(),
            ));
        }
        let mut rest = op.signature.as_slice();
        let proofs = Decode::decode(&mut rest).map_err(|_| Refusal::MalformedData)?;
        let time = if rest.is_empty() {
            0
        } else {
            decode_data(rest)?
        };
        Ok(Self { proofs, time })
    }

    /// `None` unless it is one session key's, since those sign alone.
    pub fn judge_session(
        &self,
        grants: &mut [Grant],
        op: &UserOperation,
        hash: &Hash,
    ) -> Option<Result<ValidationData, Refusal>> {
        let [proof] = self.proofs.as_slice() else {
            return None;
        };
        let is_named = |it: &&mut Grant| it.key().public_key() == proof.public_key;
        let grant = grants.iter_mut().find(is_named)?;
        grant.renew(self.time);
        Some(grant.authorize(op, hash, &proof.signature))
    }
}
