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
pub struct Recovery {
    pub owners: Owners,
    pub approvals: Vec<AccountId>,
    /// Set while it has enough approvals.
    pub ready_at: Option<Timestamp>,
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
        recoveries: &mut Vec<Recovery>,
        guardian: AccountId,
        owners: Owners,
        now: Timestamp,
    ) -> Result {
        let size = owners.encoded_size();
        ensure(size <= MAX_PROPOSAL_SIZE, AccountError::TooLarge)?;
        let is_repeated = |it: &Recovery| it.owners == owners && it.approvals.contains(&guardian);
        ensure(!recoveries.iter().any(is_repeated), AccountError::Duplicate)?;
        self.withdraw(recoveries, guardian);

        let index = recoveries.iter().position(|it| it.owners == owners);
        let index = index.unwrap_or_else(|| {
            recoveries.push(Recovery {
                owners: owners.clone(),
                approvals: Vec::new(),
                ready_at: None,
            });
            recoveries.len() - 1
        });
        let recovery = &mut recoveries[index];
        recovery.approvals.push(guardian);
        env::emit(RecoveryApproved { guardian, owners });
        if recovery.approvals.len() == usize::from(self.threshold) {
            let ready_at = now.saturating_add(self.delay);
            recovery.ready_at = Some(ready_at);
            env::emit(RecoveryStarted { ready_at });
        }
        Ok(())
    }

    /// Takes back the guardian's approval, and says whether there was one.
    pub fn withdraw(&self, recoveries: &mut Vec<Recovery>, guardian: AccountId) -> bool {
        let is_backed = |it: &&mut Recovery| it.approvals.contains(&guardian);
        let Some(recovery) = recoveries.iter_mut().find(is_backed) else {
            return false;
        };
        recovery.approvals.retain(|other| *other != guardian);
        if recovery.approvals.len() < usize::from(self.threshold) {
            recovery.ready_at = None;
        }
        recoveries.retain(|it| !it.approvals.is_empty());
        env::emit(RecoveryApprovalWithdrawn { guardian });
        true
    }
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
pub fn due(recoveries: Vec<Recovery>, now: Timestamp) -> Result<Owners> {
    let is_due = |it: &Recovery| it.ready_at.is_some_and(|ready_at| ready_at <= now);
    let first = recoveries
        .into_iter()
        .filter(is_due)
        .min_by_key(|it| it.ready_at);
    first.map(|it| it.owners).ok_or(AccountError::NotReady)
}
