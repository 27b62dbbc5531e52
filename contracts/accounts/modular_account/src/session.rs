//! Keys that may make some calls, up to some amounts, for some time.

use crate::{
    credential::{Credential, Proof},
    error::{ensure, AccountError, Result},
    events::{SessionAdded, SessionRemoved},
};
use aa_kit::{decode_data, env};
use aa_protocol::{
    AccountId, Balance, Call, Hash, NonceKey, Refusal, Timestamp, UserOperation, ValidationData,
};
use ink::{prelude::vec::Vec, scale::Decode, selector_bytes};

const MAX_SESSIONS: usize = 10;
const MAX_PERMISSIONS: usize = 16;

/// A session key can spend any other nonce first, and so keep out the operation that revokes it.
const OWNERS_NONCE_KEY: NonceKey = [0xff; 24];

const EXECUTE: [u8; 4] = selector_bytes!("Execute::execute");
const TRANSFER: [u8; 4] = selector_bytes!("PSP22::transfer");
const TRANSFER_FROM: [u8; 4] = selector_bytes!("PSP22::transfer_from");
const APPROVE: [u8; 4] = selector_bytes!("PSP22::approve");
const INCREASE_ALLOWANCE: [u8; 4] = selector_bytes!("PSP22::increase_allowance");

#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Permission {
    /// The contract or the recipient. Only plain transfers may go to anyone, which is `None`.
    pub target: Option<AccountId>,
    /// The message; `None` is a plain transfer.
    pub selector: Option<[u8; 4]>,
    /// What such calls may still move in all: their value, plus the tokens of a PSP22 message.
    pub limit: Balance,
}

#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Session {
    pub key: Credential,
    pub valid_after: Timestamp,
    pub valid_until: Option<Timestamp>,
    /// What its operations' prefunds may still add up to, whoever pays them. Without this, the key
    /// could hand the account's funds to a bundler as fees, or its tokens to a paymaster.
    pub fee_limit: Balance,
    /// A call counts against the first one that it matches.
    pub permissions: Vec<Permission>,
}

pub fn add(sessions: &mut Vec<Session>, session: Session) -> Result {
    session.check()?;
    let is_new = !sessions.iter().any(|other| other.key.is(&session.key));
    ensure(is_new, AccountError::Duplicate)?;
    ensure(sessions.len() < MAX_SESSIONS, AccountError::TooLarge)?;
    env::emit(SessionAdded {
        key: session.key.clone(),
    });
    sessions.push(session);
    Ok(())
}

pub fn remove(sessions: &mut Vec<Session>, key: &Credential) -> Result {
    let index = sessions.iter().position(|session| session.key.is(key));
    sessions.remove(index.ok_or(AccountError::NotFound)?).end();
    Ok(())
}

impl Session {
    pub fn end(self) {
        env::emit(SessionRemoved { key: self.key });
    }

    /// Judges an operation, and takes its amounts off the limits. That cannot wait for execution:
    /// a bundle's operations are all validated first, and together they could pass a limit.
    pub fn authorize(
        &mut self,
        op: &UserOperation,
        hash: &Hash,
        proof: &Proof,
    ) -> core::result::Result<ValidationData, Refusal> {
        if op.nonce.key == OWNERS_NONCE_KEY {
            return Err(refusal("may not use the owners' nonce key"));
        }
        for call in calls_of(&op.call_data)? {
            let permission = self.permissions.iter_mut().find(|it| it.matches(&call));
            let permission = permission.ok_or_else(|| refusal("may not make this call"))?;
            spend(&mut permission.limit, amount_of(&call), "is over its limit")?;
        }
        spend(&mut self.fee_limit, op.prefund(), "is over its fee limit")?;
        // OP-011: validation may not read the clock, so the EntryPoint judges the window.
        let verdict = ValidationData::signed(self.key.signed(hash, &proof.signature));
        Ok(verdict.between(self.valid_after, self.valid_until))
    }

    fn check(&self) -> Result {
        self.key.check()?;
        let has_time = self.valid_until.is_none_or(|end| self.valid_after <= end);
        ensure(has_time, AccountError::InvalidWindow)?;
        let count = self.permissions.len();
        ensure(count <= MAX_PERMISSIONS, AccountError::TooLarge)?;
        let are_safe = self.permissions.iter().all(Permission::is_safe);
        ensure(are_safe, AccountError::InvalidPermission)
    }
}

impl Permission {
    /// A key that could send the account a message could make itself an owner.
    fn is_safe(&self) -> bool {
        match self.target {
            Some(target) => target != env::own_address(),
            None => self.selector.is_none(),
        }
    }

    fn matches(&self, call: &Call) -> bool {
        let is_message = match &self.selector {
            Some(selector) => call.data.starts_with(selector),
            None => call.data.is_empty(),
        };
        is_message && self.target.is_none_or(|target| target == call.to)
    }
}

/// The EntryPoint would send the account any message at all, so only `execute` may pass.
fn calls_of(call_data: &[u8]) -> core::result::Result<Vec<Call>, Refusal> {
    if call_data.is_empty() {
        return Ok(Vec::new());
    }
    let calls = call_data.strip_prefix(&EXECUTE);
    decode_data(calls.ok_or_else(|| refusal("may only send execute"))?)
}

/// `None` if the amount cannot be read, or overflows.
fn amount_of(call: &Call) -> Option<Balance> {
    let (mut arguments, addresses) = match call.data.split_first_chunk() {
        Some((&TRANSFER | &APPROVE | &INCREASE_ALLOWANCE, arguments)) => (arguments, 1),
        Some((&TRANSFER_FROM, arguments)) => (arguments, 2),
        _ => return Some(call.value),
    };
    arguments = arguments.get(addresses * size_of::<AccountId>()..)?;
    call.value
        .checked_add(Balance::decode(&mut arguments).ok()?)
}

fn spend(
    limit: &mut Balance,
    amount: Option<Balance>,
    otherwise: &str,
) -> core::result::Result<(), Refusal> {
    let left = amount.and_then(|amount| limit.checked_sub(amount));
    *limit = left.ok_or_else(|| refusal(otherwise))?;
    Ok(())
}

fn refusal(what: &str) -> Refusal {
    Refusal::Custom(["the session key ", what].concat())
}
