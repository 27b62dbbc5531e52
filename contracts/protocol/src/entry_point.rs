//! The EntryPoint's own interface.

use crate::{
    AccountId, Balance, BundleError, Hash, Nonce, NonceKey, PaymasterValidation, StakeError,
    Timestamp, UserOperation, ValidationData,
};
use ink::prelude::vec::Vec;

/// The most operations in a bundle. It bounds the EntryPoint's memory, whatever they return.
pub const MAX_BUNDLE_OPS: usize = 128;

/// Operations that share one signature. Without an aggregator, each keeps its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct OpGroup {
    pub ops: Vec<UserOperation>,
    pub aggregator: Option<AccountId>,
    pub signature: Vec<u8>,
}

/// What an operation's account and paymaster answered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct OpValidation {
    pub account: ValidationData,
    pub paymaster: Option<PaymasterValidation>,
    /// What validation took, the EntryPoint's own work included.
    pub ref_time: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Simulation {
    /// Every call succeeded. Signatures and windows are reported, not judged.
    Validated(Vec<OpValidation>),
    Failed(BundleError),
}

#[ink::trait_definition]
pub trait EntryPoint {
    /// Validates every operation, then executes each, then pays their costs to the beneficiary.
    #[ink(message)]
    fn handle_ops(
        &mut self,
        ops: Vec<UserOperation>,
        beneficiary: AccountId,
    ) -> Result<(), BundleError>;

    /// Like `handle_ops`, once each group's aggregator has accepted its signature.
    #[ink(message)]
    fn handle_aggregated_ops(
        &mut self,
        groups: Vec<OpGroup>,
        beneficiary: AccountId,
    ) -> Result<(), BundleError>;

    /// Validates as `handle_ops` does and always reverts, so that nothing of it can take effect.
    #[ink(message)]
    fn simulate_validation(&mut self, ops: Vec<UserOperation>) -> Result<(), Simulation>;

    #[ink(message)]
    fn get_user_op_hash(&self, op: UserOperation) -> Hash;

    /// What tells this chain from others in a hash; by convention its genesis hash.
    #[ink(message)]
    fn chain_id(&self) -> Hash;

    /// What an operation pays for each storage entry that the EntryPoint creates for it.
    #[ink(message)]
    fn entry_deposit(&self) -> Balance;

    /// The chain's current fee for one gas, rounded up.
    #[ink(message)]
    fn base_fee_per_gas(&self) -> Balance;
}

#[ink::trait_definition]
pub trait NonceManager {
    /// The nonce that the sender's next operation with this key must carry.
    #[ink(message)]
    fn get_nonce(&self, sender: AccountId, key: NonceKey) -> Nonce;

    /// Uses up the caller's next nonce of this key.
    #[ink(message)]
    fn increment_nonce(&mut self, key: NonceKey);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct DepositInfo {
    pub deposit: Balance,
    /// False from the moment that the stake is unlocked.
    pub staked: bool,
    pub stake: Balance,
    /// In milliseconds.
    pub unstake_delay: u64,
    /// Zero unless the stake is unlocked.
    pub withdraw_time: Timestamp,
}

#[ink::trait_definition]
pub trait StakeManager {
    /// Adds the value that is sent along to the account's deposit. It traps for the zero address
    /// and the EntryPoint's own.
    #[ink(message, payable)]
    fn deposit_to(&mut self, account: AccountId);

    /// Pays out of the caller's deposit.
    #[ink(message)]
    fn withdraw_to(&mut self, to: AccountId, amount: Balance) -> Result<(), StakeError>;

    /// The account's deposit.
    #[ink(message)]
    fn balance_of(&self, account: AccountId) -> Balance;

    #[ink(message)]
    fn get_deposit_info(&self, account: AccountId) -> DepositInfo;

    /// Adds the value that is sent along to the caller's stake, and locks all of it.
    #[ink(message, payable)]
    fn add_stake(&mut self, unstake_delay: u64) -> Result<(), StakeError>;

    /// Starts the unstake delay.
    #[ink(message)]
    fn unlock_stake(&mut self) -> Result<(), StakeError>;

    /// Pays out the caller's whole stake, once the delay has passed.
    #[ink(message)]
    fn withdraw_stake(&mut self, to: AccountId) -> Result<(), StakeError>;
}
