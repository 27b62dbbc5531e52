use crate::{credential::Credential, owners::Owners};
use aa_protocol::{AccountId, Timestamp};
use ink::prelude::vec::Vec;

#[ink::event]
pub struct OwnerAdded {
    #[ink(topic)]
    pub owner: Credential,
}

#[ink::event]
pub struct OwnerRemoved {
    #[ink(topic)]
    pub owner: Credential,
}

#[ink::event]
pub struct ThresholdChanged {
    pub threshold: u8,
}

#[ink::event]
pub struct SessionAdded {
    pub key: Credential,
}

#[ink::event]
pub struct SessionRemoved {
    pub key: Credential,
}

#[ink::event]
pub struct GuardiansChanged {
    pub guardians: Vec<AccountId>,
    pub threshold: u8,
    pub delay: u64,
}

#[ink::event]
pub struct RecoveryApproved {
    #[ink(topic)]
    pub guardian: AccountId,
    pub owners: Owners,
}

#[ink::event]
pub struct RecoveryApprovalWithdrawn {
    #[ink(topic)]
    pub guardian: AccountId,
}

/// Enough guardians agree. The owners have until `ready_at` to cancel.
#[ink::event]
pub struct RecoveryStarted {
    pub ready_at: Timestamp,
}

#[ink::event]
pub struct RecoveryCancelled {}

#[ink::event]
pub struct RecoveryFinished {}
