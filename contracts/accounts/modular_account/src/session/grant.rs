//! A policy in force, and what its key has spent.

use super::{
    calls::{amount_of, calls_of, uses_owners_nonce, OWNERS_NONCE_KEY},
    policy::{Permission, Policy, Rule, Session},
    quote::{self, Quote},
    refusal,
};
use crate::{credential::Credential, events::SessionRemoved};
use aa_kit::{env, Purpose};
use aa_protocol::{AccountId, Balance, Hash, Refusal, Timestamp, UserOperation, ValidationData};
use ink::prelude::{vec, vec::Vec};

/// Its size never changes, so a session key's operation needs no storage deposit.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Grant {
    policy: Policy,
    /// When the period began that `spent` counts.
    since: Timestamp,
    spent: Spent,
}

/// One figure for each of the policy's limits.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(Debug, ink::storage::traits::StorageLayout))]
pub struct Spent {
    fees: Balance,
    permissions: Vec<Balance>,
    paymasters: Vec<Balance>,
}

impl Spent {
    fn nothing_of(policy: &Policy) -> Self {
        Self {
            fees: 0,
            permissions: vec![0; policy.permissions.len()],
            paymasters: vec![0; policy.paymasters.len()],
        }
    }
}

impl Grant {
    pub fn new(policy: Policy) -> Self {
        Self {
            since: policy.valid_after,
            spent: Spent::nothing_of(&policy),
            policy,
        }
    }

    pub fn key(&self) -> &Credential {
        &self.policy.key
    }

    pub fn end(self) {
        env::emit(SessionRemoved {
            key: self.policy.key,
        });
    }

    /// Moves on to the period that holds this time. It never moves back.
    pub fn renew(&mut self, time: Timestamp) {
        let elapsed = time.saturating_sub(self.since);
        if let Some(period) = self.policy.period.filter(|period| elapsed >= *period) {
            self.since = time.saturating_sub(elapsed.checked_rem(period).unwrap_or(0));
            self.spent = Spent::nothing_of(&self.policy);
        }
    }

    /// The short form, with what is left of each limit.
    pub fn left(self) -> Session {
        let Self { policy, spent, .. } = self;
        let left = |(rule, spent): (&Rule, &Balance)| Permission {
            target: rule.target,
            selector: rule.selector,
            limit: rule.limit.saturating_sub(*spent),
        };
        Session {
            key: policy.key,
            valid_after: policy.valid_after,
            valid_until: policy.valid_until,
            fee_limit: policy.fee_limit.saturating_sub(spent.fees),
            permissions: policy
                .permissions
                .iter()
                .zip(&spent.permissions)
                .map(left)
                .collect(),
        }
    }

    /// Judges an operation, and counts its amounts. That cannot wait for execution: a bundle's
    /// operations are all validated first, and together they could pass a limit.
    pub fn authorize(
        &mut self,
        op: &UserOperation,
        hash: &Hash,
        signature: &[u8],
    ) -> Result<ValidationData, Refusal> {
        let calls = calls_of(&op.call_data)?;
        if op.nonce.key == OWNERS_NONCE_KEY || calls.iter().any(uses_owners_nonce) {
            return Err(refusal("may not use the owners' nonce key"));
        }
        for call in &calls {
            let mut rules = self
                .policy
                .permissions
                .iter()
                .zip(&mut self.spent.permissions);
            let found = rules.find(|(rule, _)| rule.matches(call));
            let (rule, spent) = found.ok_or_else(|| refusal("may not make this call"))?;
            spend(spent, amount_of(call), rule.limit, "is over its limit")?;
        }
        let (prefund, fee_limit) = (op.prefund(), self.policy.fee_limit);
        spend(
            &mut self.spent.fees,
            prefund,
            fee_limit,
            "is over its fee limit",
        )?;
        if let (Some(paymaster), Some(prefund)) = (&op.paymaster, prefund) {
            self.pay_through(&paymaster.address, prefund)?;
        }
        let is_signed = self.key().signed(Purpose::Operation, hash, signature);
        // OP-011: validation may not read the clock, so the EntryPoint judges the window. That
        // also holds the key to the time that it claimed.
        Ok(ValidationData::signed(is_signed).between(self.since, self.until()))
    }

    fn pay_through(&mut self, paymaster: &AccountId, prefund: Balance) -> Result<(), Refusal> {
        let mut rules = self
            .policy
            .paymasters
            .iter()
            .zip(&mut self.spent.paymasters);
        let listed = rules.find(|(rule, _)| rule.address == *paymaster);
        match (quote::ask(paymaster, prefund), listed) {
            (Quote::AtMost(0), _) => Ok(()),
            (Quote::AtMost(charge), Some((rule, spent))) => spend(
                spent,
                Some(charge),
                rule.limit,
                "is over its limit for this paymaster",
            ),
            // With a limit of zero, the owners vouch that it charges nothing.
            (Quote::NotOffered, Some((rule, _))) if rule.limit == 0 => Ok(()),
            _ => Err(refusal("may not use this paymaster")),
        }
    }

    /// The last moment of the period or of the session, whichever comes first.
    fn until(&self) -> Option<Timestamp> {
        let Some(period) = self.policy.period else {
            return self.policy.valid_until;
        };
        let end = self.since.saturating_add(period.saturating_sub(1));
        Some(end.min(self.policy.valid_until.unwrap_or(end)))
    }
}

fn spend(
    spent: &mut Balance,
    amount: Option<Balance>,
    limit: Balance,
    otherwise: &str,
) -> Result<(), Refusal> {
    let total = amount.and_then(|amount| spent.checked_add(amount));
    *spent = total
        .filter(|total| *total <= limit)
        .ok_or_else(|| refusal(otherwise))?;
    Ok(())
}
