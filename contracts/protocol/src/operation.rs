use crate::{AccountId, Balance, Hash};
use ink::{env::hash::Blake2x256, prelude::vec::Vec};

/// Fees are quoted per gas, and one gas is this much `ref_time`: a nanosecond.
pub const REF_TIME_PER_GAS: u64 = 1_000;

/// What the prefund sets aside, for each phase, for the EntryPoint's own work around the call.
pub const PHASE_OVERHEAD_GAS: u64 = 3_000_000;

const HASH_DOMAIN: &[u8; 16] = b"UserOperation/v1";

/// What the contract that is called in one phase may use. Zero means nothing, not "no limit".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Limits {
    pub ref_time: u64,
    pub proof_size: u64,
    /// No contract can measure deposits, so a phase that takes effect is charged all of this.
    pub storage_deposit: Balance,
}

/// A 192-bit number, big-endian. Each key of a sender has its own sequence.
pub type NonceKey = [u8; 24];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Nonce {
    pub key: NonceKey,
    pub sequence: u64,
}

/// How the sender is deployed, in its first operation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Deployment {
    pub address: AccountId,
    /// The argument of [`crate::AccountFactory::create_account`].
    pub data: Vec<u8>,
    pub limits: Limits,
}

/// Who pays in the sender's place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Sponsorship {
    pub address: AccountId,
    pub data: Vec<u8>,
    pub verification_limits: Limits,
    pub post_op_limits: Limits,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct UserOperation {
    pub sender: AccountId,
    pub nonce: Nonce,
    pub factory: Option<Deployment>,
    /// The input of the call to the sender, selector included. When empty, no call is made.
    pub call_data: Vec<u8>,
    /// Its `storage_deposit` also pays for the entries that the EntryPoint creates for the sender.
    pub verification_limits: Limits,
    pub call_limits: Limits,
    /// Pays the bundler for what the EntryPoint cannot measure.
    pub pre_verification_gas: u64,
    pub max_fee_per_gas: Balance,
    pub max_priority_fee_per_gas: Balance,
    pub paymaster: Option<Sponsorship>,
    pub signature: Vec<u8>,
}

impl UserOperation {
    /// What the account signs: every field but the signature, the EntryPoint and the chain.
    pub fn hash(&self, entry_point: &AccountId, chain_id: &Hash) -> Hash {
        blake2_256(&(
            HASH_DOMAIN,
            chain_id,
            entry_point,
            self.intent(),
            &self.paymaster,
        ))
    }

    /// The fields before `paymaster`, for a paymaster that builds a hash of its own.
    pub fn intent(&self) -> impl ink::scale::Encode + '_ {
        (
            &self.sender,
            &self.nonce,
            &self.factory,
            &self.call_data,
            &self.verification_limits,
            &self.call_limits,
            &self.pre_verification_gas,
            &self.max_fee_per_gas,
            &self.max_priority_fee_per_gas,
        )
    }

    /// The most that the operation can cost; `None` if that overflows.
    pub fn prefund(&self) -> Option<Balance> {
        let paymaster = self.paymaster.as_ref();
        let phases = [
            self.factory.as_ref().map(|factory| &factory.limits),
            Some(&self.verification_limits),
            paymaster.map(|paymaster| &paymaster.verification_limits),
            Some(&self.call_limits),
            paymaster.map(|paymaster| &paymaster.post_op_limits),
        ];
        let mut gas = self.pre_verification_gas;
        let mut storage: Balance = 0;
        for limits in phases.into_iter().flatten() {
            gas = gas
                .checked_add(gas_of(limits.ref_time))?
                .checked_add(PHASE_OVERHEAD_GAS)?;
            storage = storage.checked_add(limits.storage_deposit)?;
        }
        self.max_fee_per_gas
            .checked_mul(gas.into())?
            .checked_add(storage)
    }
}

/// `ref_time` in gas, rounded up.
pub fn gas_of(ref_time: u64) -> u64 {
    ref_time.div_ceil(REF_TIME_PER_GAS)
}

/// The blake2-256 of a value's SCALE encoding.
pub fn blake2_256(value: &impl ink::scale::Encode) -> Hash {
    let mut hash = Hash::default();
    ink::env::hash_encoded::<Blake2x256, _>(value, &mut hash);
    hash
}
