//! Guardians who can replace the owners, after a delay in which the owners can cancel.

use crate::{
    error::{ensure, AccountError, Result},
    events::{GuardiansChanged, RecoveryApprovalWithdrawn, RecoveryApproved, RecoveryStarted},
    owners::Owners,
};
use aa_kit::env;
use aa_protocol::{AccountId, Timestamp};
use ink::{prelude::vec::Vec, scale::Encode};

const MAX_GUARDIANS: usize = 10;

/// With one proposal a guardian, all of them fit a storage cell, so none can crowd out another.
const MAX_PROPOSAL_SIZE: usize = 1536;

/// How long an approval waits for the others, and a recovery that is ready waits to be finished.
const LIFETIME: u64 = 30 * 24 * 60 * 60 * 1000;

#[derive(Clone)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Guardians {
    /// Keys or contracts, other smart accounts among them.
    pub members: Vec<AccountId>,
    pub threshold: u8,
    /// In milliseconds.
    pub delay: u64,
}

/// New owners that some guardians have approved. A guardian backs one proposal at a time, and has
/// no say in the others: one bad guardian can neither block a recovery nor restart its delay.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Proposal {
    owners: Owners,
    approvals: Vec<Approval>,
    /// Set while it has enough approvals.
    ready_at: Option<Timestamp>,
}

#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Approval {
    guardian: AccountId,
    given_at: Timestamp,
}

/// A proposal, as queries show it.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Recovery {
    owners: Owners,
    approvals: Vec<AccountId>,
    ready_at: Option<Timestamp>,
}

impl From<Proposal> for Recovery {
    fn from(proposal: Proposal) -> Self {
        Self {
            owners: proposal.owners,
            approvals: proposal.approvals.iter().map(|it| it.guardian).collect(),
            ready_at: proposal.ready_at,
        }
    }
}

impl Proposal {
    fn is_backed_by(&self, guardian: &AccountId) -> bool {
        self.approvals.iter().any(|it| it.guardian == *guardian)
    }
}

impl Guardians {
    pub fn check(&self) -> Result {
        let members = &self.members;
        ensure(members.len() <= MAX_GUARDIANS, AccountError::TooLarge)?;
        let is_reachable = (1..=members.len()).contains(&self.threshold.into());
        ensure(is_reachable, AccountError::InvalidThreshold)?;
        ensure(self.delay > 0, AccountError::ZeroDelay)?;
        for (index, member) in members.iter().enumerate() {
            ensure(*member != env::own_address(), AccountError::SelfGuardian)?;
            ensure(!members[..index].contains(member), AccountError::Duplicate)?;
        }
        Ok(())
    }

    pub fn approve(
        &self,
        proposals: &mut Vec<Proposal>,
        guardian: AccountId,
        owners: Owners,
        now: Timestamp,
    ) -> Result {
        let size = owners.encoded_size();
        ensure(size <= MAX_PROPOSAL_SIZE, AccountError::TooLarge)?;
        let is_repeated = |it: &Proposal| it.owners.are(&owners) && it.is_backed_by(&guardian);
        ensure(!proposals.iter().any(is_repeated), AccountError::Duplicate)?;
        self.withdraw(proposals, guardian);

        let index = proposals.iter().position(|it| it.owners.are(&owners));
        let index = index.unwrap_or_else(|| {
            proposals.push(Proposal {
                owners: owners.clone(),
                approvals: Vec::new(),
                ready_at: None,
            });
            proposals.len().saturating_sub(1)
        });
        let proposal = &mut proposals[index];
        proposal.approvals.push(Approval {
            guardian,
            given_at: now,
        });
        env::emit(RecoveryApproved { guardian, owners });
        if proposal.approvals.len() == usize::from(self.threshold) {
            let ready_at = now.saturating_add(self.delay);
            proposal.ready_at = Some(ready_at);
            env::emit(RecoveryStarted { ready_at });
        }
        Ok(())
    }

    /// Takes back the guardian's approval, and says whether there was one.
    pub fn withdraw(&self, proposals: &mut Vec<Proposal>, guardian: AccountId) -> bool {
        let Some(proposal) = proposals.iter_mut().find(|it| it.is_backed_by(&guardian)) else {
            return false;
        };
        proposal.approvals.retain(|it| it.guardian != guardian);
        if proposal.approvals.len() < usize::from(self.threshold) {
            proposal.ready_at = None;
        }
        proposals.retain(|it| !it.approvals.is_empty());
        env::emit(RecoveryApprovalWithdrawn { guardian });
        true
    }
}

/// Drops the approvals that have expired. Those of a recovery that has started last as it does.
pub fn drop_stale(proposals: &mut Vec<Proposal>, now: Timestamp) {
    proposals.retain_mut(|proposal| {
        let ready_at = proposal.ready_at;
        let is_live =
            |it: &Approval| now.saturating_sub(ready_at.unwrap_or(it.given_at)) <= LIFETIME;
        proposal.approvals.retain(is_live);
        !proposal.approvals.is_empty()
    });
}

pub fn announce(guardians: Option<Guardians>) {
    let (guardians, threshold, delay) = guardians
        .map(|it| (it.members, it.threshold, it.delay))
        .unwrap_or_default();
    env::emit(GuardiansChanged {
        guardians,
        threshold,
        delay,
    });
}

/// The owners of the recovery whose delay ended first.
pub fn due(proposals: Vec<Proposal>, now: Timestamp) -> Result<Owners> {
    let is_due = |it: &Proposal| it.ready_at.is_some_and(|ready_at| ready_at <= now);
    let first = proposals
        .into_iter()
        .filter(is_due)
        .min_by_key(|it| it.ready_at);
    first.map(|it| it.owners).ok_or(AccountError::NotReady)
}
