//! Keys that may make some calls, up to some amounts, for some time.

mod calls;
mod grant;
mod policy;
mod quote;

pub use grant::Grant;
pub use policy::{Policy, Session};

use crate::{
    credential::Credential,
    error::{ensure, AccountError, Result},
    events::SessionAdded,
};
use aa_kit::env;
use aa_protocol::{AccountId, Refusal};
use ink::{prelude::vec::Vec, scale::Encode};

const MAX_SESSIONS: usize = 10;

/// What a storage cell holds.
const MAX_SIZE: usize = 16 * 1024;

pub fn add(grants: &mut Vec<Grant>, policy: Policy, entry_point: &AccountId) -> Result {
    policy.check(entry_point)?;
    let is_new = !grants.iter().any(|other| other.key().is(&policy.key));
    ensure(is_new, AccountError::Duplicate)?;
    env::emit(SessionAdded {
        key: policy.key.clone(),
    });
    grants.push(Grant::new(policy));
    let fit = grants.len() <= MAX_SESSIONS && grants.encode().len() <= MAX_SIZE;
    ensure(fit, AccountError::TooLarge)
}

pub fn remove(grants: &mut Vec<Grant>, key: &Credential) -> Result {
    let index = grants.iter().position(|grant| grant.key().is(key));
    grants.remove(index.ok_or(AccountError::NotFound)?).end();
    Ok(())
}

fn refusal(what: &str) -> Refusal {
    Refusal::Custom(["the session key ", what].concat())
}
