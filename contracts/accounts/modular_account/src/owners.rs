use crate::{
    credential::{Credential, Proof},
    error::{ensure, AccountError, Result},
    events::{OwnerAdded, OwnerRemoved, ThresholdChanged},
};
use aa_kit::{env::emit, Purpose};
use aa_protocol::Hash;
use ink::prelude::vec::Vec;

const MAX_OWNERS: usize = 16;

/// As many passkeys as fit a bundler's usual cap of 300 G of `ref_time` for validation.
const MAX_HEAVY_SIGNERS: usize = 13;

/// Distinct credentials, of which `threshold` must sign. That many are always there.
#[derive(Clone)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Owners {
    members: Vec<Credential>,
    threshold: u8,
}

impl Owners {
    pub fn new(members: Vec<Credential>, threshold: u8) -> Result<Self> {
        let mut owners = Self {
            members: Vec::new(),
            threshold,
        };
        for member in members {
            owners.insert(member)?;
        }
        owners.check_threshold()?;
        Ok(owners)
    }

    pub fn members(&self) -> &[Credential] {
        &self.members
    }

    pub fn threshold(&self) -> u8 {
        self.threshold
    }

    /// Whether these are the same owners and threshold, in whatever order.
    pub fn are(&self, other: &Self) -> bool {
        self.threshold == other.threshold
            && self.members.len() == other.members.len()
            && self.members.iter().all(|it| other.members.contains(it))
    }

    pub fn add(&mut self, owner: Credential) -> Result {
        self.insert(owner.clone())?;
        emit(OwnerAdded { owner });
        Ok(())
    }

    pub fn remove(&mut self, owner: &Credential) -> Result {
        let index = self.members.iter().position(|member| member.is(owner));
        let owner = self.members.remove(index.ok_or(AccountError::NotFound)?);
        emit(OwnerRemoved { owner });
        self.check_threshold()
    }

    pub fn set_threshold(&mut self, threshold: u8) -> Result {
        self.threshold = threshold;
        emit(ThresholdChanged { threshold });
        self.check_threshold()
    }

    /// Emits the events from which an indexer learns these owners.
    pub fn announce(&self) {
        for owner in self.members.iter().cloned() {
            emit(OwnerAdded { owner });
        }
        emit(ThresholdChanged {
            threshold: self.threshold,
        });
    }

    pub fn replace_with(&mut self, owners: Self) {
        for owner in core::mem::replace(self, owners).members {
            emit(OwnerRemoved { owner });
        }
        self.announce();
    }

    /// Whether enough owners signed; `None` if the proofs do not even name enough of them.
    pub fn judge(&self, purpose: Purpose, hash: &Hash, proofs: &[Proof]) -> Option<bool> {
        // Going through the owners, not the proofs, counts each owner once.
        let claims = self.members.iter().filter_map(|owner| {
            let proof = proofs.iter().find(|it| it.public_key == owner.public_key());
            proof.map(|proof| (owner, &proof.signature))
        });
        let threshold = usize::from(self.threshold);
        (claims.clone().count() >= threshold).then(|| {
            let good = claims.filter(|(owner, signature)| owner.signed(purpose, hash, signature));
            good.count() >= threshold
        })
    }

    fn insert(&mut self, owner: Credential) -> Result {
        owner.check()?;
        let is_new = !self.members.iter().any(|member| member.is(&owner));
        ensure(is_new, AccountError::Duplicate)?;
        ensure(self.members.len() < MAX_OWNERS, AccountError::TooLarge)?;
        self.members.push(owner);
        Ok(())
    }

    fn check_threshold(&self) -> Result {
        let signers = self.members.iter().filter(|it| !it.is_nobody());
        let heavy = signers.clone().filter(|it| it.is_heavy()).count();
        let most = signers
            .count()
            .saturating_sub(heavy.saturating_sub(MAX_HEAVY_SIGNERS));
        let is_reachable = (1..=most).contains(&self.threshold.into());
        ensure(is_reachable, AccountError::InvalidThreshold)
    }
}
