//! ink! hashes each event's field types, as they are spelt here, into its first topic.

use aa_protocol::{AccountId, Balance, Failure, Hash, Nonce, Timestamp};

/// Ends every operation. The events since the one before, or since `BeforeExecution`, are its own.
#[ink::event]
pub struct UserOperationEvent {
    #[ink(topic)]
    pub user_op_hash: Hash,
    #[ink(topic)]
    pub sender: AccountId,
    #[ink(topic)]
    pub paymaster: Option<AccountId>,
    pub nonce: Nonce,
    pub success: bool,
    /// All that the payer was charged, storage deposits included.
    pub actual_gas_cost: Balance,
    pub actual_gas_used: u64,
}

#[ink::event]
pub struct AccountDeployed {
    #[ink(topic)]
    pub user_op_hash: Hash,
    #[ink(topic)]
    pub sender: AccountId,
    pub factory: AccountId,
    pub paymaster: Option<AccountId>,
}

/// The call to the sender failed.
#[ink::event]
pub struct UserOperationRevertReason {
    #[ink(topic)]
    pub user_op_hash: Hash,
    #[ink(topic)]
    pub sender: AccountId,
    pub nonce: Nonce,
    pub revert_reason: Failure,
}

/// The paymaster's `post_op` failed, which undid the call to the sender.
#[ink::event]
pub struct PostOpRevertReason {
    #[ink(topic)]
    pub user_op_hash: Hash,
    #[ink(topic)]
    pub sender: AccountId,
    pub nonce: Nonce,
    pub revert_reason: Failure,
}

/// The operation cost more than its prefund, and the bundler bears the rest.
#[ink::event]
pub struct UserOperationPrefundTooLow {
    #[ink(topic)]
    pub user_op_hash: Hash,
    #[ink(topic)]
    pub sender: AccountId,
    pub nonce: Nonce,
}

/// Every operation of the bundle has passed validation.
#[ink::event]
pub struct BeforeExecution {}

/// Comes before each group's executions, and with `None` after the last.
#[ink::event]
pub struct SignatureAggregatorChanged {
    #[ink(topic)]
    pub aggregator: Option<AccountId>,
}

#[ink::event]
pub struct Deposited {
    #[ink(topic)]
    pub account: AccountId,
    pub total_deposit: Balance,
}

#[ink::event]
pub struct Withdrawn {
    #[ink(topic)]
    pub account: AccountId,
    pub to: AccountId,
    pub amount: Balance,
}

#[ink::event]
pub struct StakeLocked {
    #[ink(topic)]
    pub account: AccountId,
    pub total_staked: Balance,
    pub unstake_delay: u64,
}

#[ink::event]
pub struct StakeUnlocked {
    #[ink(topic)]
    pub account: AccountId,
    pub withdraw_time: Timestamp,
}

#[ink::event]
pub struct StakeWithdrawn {
    #[ink(topic)]
    pub account: AccountId,
    pub to: AccountId,
    pub amount: Balance,
}
