//! What the owners allow a session key.

use super::calls::{recipient_of, recipient_offset, Selector, FOR_ENTRY_POINT};
use crate::{
    credential::Credential,
    error::{ensure, AccountError, Result},
};
use aa_kit::env;
use aa_protocol::{AccountId, Balance, Call, Timestamp};
use ink::prelude::vec::Vec;

const MAX_PERMISSIONS: usize = 16;
const MAX_PAYMASTERS: usize = 4;

#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Policy {
    pub key: Credential,
    pub valid_after: Timestamp,
    pub valid_until: Option<Timestamp>,
    /// Every limit renews after this many milliseconds, counted from `valid_after`.
    pub period: Option<u64>,
    /// What its operations' prefunds may add up to, whoever pays them. The key can hand all of
    /// this to a bundler of its own, as fees or as storage deposits.
    pub fee_limit: Balance,
    /// A call counts against the first one that it matches.
    pub permissions: Vec<Rule>,
    /// Those that may charge the account. Any other must say that it charges nothing.
    pub paymasters: Vec<PaymasterRule>,
}

#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Rule {
    /// The contract, or a plain transfer's recipient. Only those may go to anyone, which is `None`.
    pub target: Option<AccountId>,
    /// The message; `None` is a plain transfer.
    pub selector: Option<Selector>,
    /// The only recipient or spender that the message may name.
    pub recipient: Option<AccountId>,
    /// What such calls may move: their value, plus the amount of a message that the account reads.
    pub limit: Balance,
}

#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct PaymasterRule {
    pub address: AccountId,
    /// What its quotes may add up to, in the asset that it is paid in.
    pub limit: Balance,
}

/// The short form of a [`Policy`], with no period, recipients or paymasters.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Session {
    pub key: Credential,
    pub valid_after: Timestamp,
    pub valid_until: Option<Timestamp>,
    pub fee_limit: Balance,
    pub permissions: Vec<Permission>,
}

/// The short form of a [`Rule`].
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Permission {
    pub target: Option<AccountId>,
    pub selector: Option<Selector>,
    pub limit: Balance,
}

impl From<Session> for Policy {
    fn from(session: Session) -> Self {
        let rule = |it: &Permission| Rule {
            target: it.target,
            selector: it.selector,
            recipient: None,
            limit: it.limit,
        };
        Self {
            key: session.key,
            valid_after: session.valid_after,
            valid_until: session.valid_until,
            period: None,
            fee_limit: session.fee_limit,
            permissions: session.permissions.iter().map(rule).collect(),
            paymasters: Vec::new(),
        }
    }
}

impl Policy {
    pub fn check(&self, entry_point: &AccountId) -> Result {
        let (permissions, paymasters) = (&self.permissions, &self.paymasters);
        self.key.check()?;
        let has_time = self.valid_until.is_none_or(|end| self.valid_after <= end);
        ensure(has_time, AccountError::InvalidWindow)?;
        ensure(self.period != Some(0), AccountError::ZeroPeriod)?;
        let fit = permissions.len() <= MAX_PERMISSIONS && paymasters.len() <= MAX_PAYMASTERS;
        ensure(fit, AccountError::TooLarge)?;
        for (index, paymaster) in paymasters.iter().enumerate() {
            let is_same = |other: &PaymasterRule| other.address == paymaster.address;
            ensure(
                !paymasters[..index].iter().any(is_same),
                AccountError::Duplicate,
            )?;
        }
        let are_safe = permissions.iter().all(|it| it.is_safe(entry_point));
        ensure(are_safe, AccountError::InvalidPermission)
    }
}

impl Rule {
    fn is_safe(&self, entry_point: &AccountId) -> bool {
        // A key that could send the account a message could make itself an owner.
        if self.target == Some(env::own_address()) {
            return false;
        }
        let Some(selector) = &self.selector else {
            return self.recipient.is_none();
        };
        let is_bounded = |target| target != *entry_point || FOR_ENTRY_POINT.contains(selector);
        self.target.is_some_and(is_bounded)
            && (self.recipient.is_none() || recipient_offset(selector).is_some())
    }

    pub fn matches(&self, call: &Call) -> bool {
        let is_message = match &self.selector {
            Some(selector) => call.data.starts_with(selector),
            None => call.data.is_empty(),
        };
        is_message
            && self.target.is_none_or(|target| target == call.to)
            && (self.recipient.is_none() || self.recipient == recipient_of(call))
    }
}
