//! What the EntryPoint, bundlers and wallets ask of other contracts.

use crate::{
    AccountId, Balance, CallError, Hash, OwnerError, PaymasterValidation, Refusal, UserOperation,
    ValidationData,
};
use ink::prelude::vec::Vec;

#[ink::trait_definition]
pub trait Account {
    /// Judges the signature over `user_op_hash`, and sends `missing_funds` to the EntryPoint.
    /// It must refuse any caller but its EntryPoint.
    #[ink(message)]
    fn validate_user_op(
        &mut self,
        op: UserOperation,
        user_op_hash: Hash,
        missing_funds: Balance,
    ) -> Result<ValidationData, Refusal>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Call {
    pub to: AccountId,
    pub value: Balance,
    /// A selector and its arguments. When empty, the call is a plain transfer.
    pub data: Vec<u8>,
}

/// The usual target of an operation's `call_data`.
#[ink::trait_definition]
pub trait Execute {
    /// Makes all the calls, or none.
    ///
    /// It takes `&self` because ink! writes the root cell back after a `&mut self` message, which
    /// would undo what the account's calls to itself had changed.
    #[ink(message)]
    fn execute(&self, calls: Vec<Call>) -> Result<(), CallError>;
}

/// For an account that needs the whole operation when it executes.
#[ink::trait_definition]
pub trait ExecuteUserOp {
    /// Called in place of `call_data` when that starts with this message's selector.
    #[ink(message)]
    fn execute_user_op(&self, op: UserOperation, user_op_hash: Hash) -> Result<(), CallError>;
}

#[ink::trait_definition]
pub trait AccountFactory {
    /// Deploys the account that `data` describes, and returns its address.
    #[ink(message)]
    fn create_account(&mut self, data: Vec<u8>) -> Result<AccountId, Refusal>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum PostOpMode {
    OpSucceeded,
    OpReverted,
}

/// Both messages must refuse any caller but the paymaster's EntryPoint.
#[ink::trait_definition]
pub trait Paymaster {
    /// Agrees to pay up to `max_cost` from the paymaster's deposit.
    #[ink(message)]
    fn validate_paymaster_user_op(
        &mut self,
        op: UserOperation,
        user_op_hash: Hash,
        max_cost: Balance,
    ) -> Result<PaymasterValidation, Refusal>;

    /// Runs after the operation's call. If it fails, the call is undone and the paymaster pays.
    ///
    /// `actual_cost` is the cost so far: it lacks this phase, and the penalty for unused weight.
    #[ink(message)]
    fn post_op(
        &mut self,
        mode: PostOpMode,
        context: Vec<u8>,
        actual_cost: Balance,
        fee_per_gas: Balance,
    ) -> Result<(), Refusal>;
}

/// Lets an account bound what a limited key can spend through a paymaster.
#[ink::trait_definition]
pub trait PaymasterQuote {
    /// The most that the paymaster takes from the sender of an operation with this prefund, in
    /// whatever asset it is paid in. Accounts ask in their validation, where the bundlers' rules
    /// let it read only its plain fields.
    #[ink(message)]
    fn max_charge(&self, max_cost: Balance) -> Balance;
}

#[ink::trait_definition]
pub trait Aggregator {
    /// Checks one signature for a group. The hashes bind it to the EntryPoint and the chain.
    #[ink(message)]
    fn validate_signatures(
        &self,
        ops: Vec<UserOperation>,
        user_op_hashes: Vec<Hash>,
        signature: Vec<u8>,
    ) -> Result<(), Refusal>;

    /// For bundlers: checks one operation, and returns the signature that it keeps in a bundle.
    #[ink(message)]
    fn validate_user_op_signature(
        &self,
        op: UserOperation,
        user_op_hash: Hash,
    ) -> Result<Vec<u8>, Refusal>;

    /// For bundlers: joins the operations' signatures into the group's.
    #[ink(message)]
    fn aggregate_signatures(&self, ops: Vec<UserOperation>) -> Result<Vec<u8>, Refusal>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum StakeAction {
    /// Stakes the value that is sent along.
    AddStake {
        unstake_delay: u64,
    },
    UnlockStake,
    WithdrawStake {
        to: AccountId,
    },
    WithdrawDeposit {
        to: AccountId,
        amount: Balance,
    },
}

/// How the owner of a factory, paymaster or aggregator reaches its stake and deposit.
#[ink::trait_definition]
pub trait Managed {
    /// Sends the EntryPoint the matching message, in the contract's name.
    #[ink(message, payable)]
    fn manage(&mut self, action: StakeAction) -> Result<(), CallError>;
}

/// Who manages a factory, paymaster or aggregator.
#[ink::trait_definition]
pub trait Owned {
    #[ink(message)]
    fn owner(&self) -> AccountId;

    /// Hands over the settings, the stake and the deposit, at once.
    #[ink(message)]
    fn set_owner(&mut self, owner: AccountId) -> Result<(), OwnerError>;

    /// Pays out of the contract's own balance, where plain transfers to it end up.
    #[ink(message)]
    fn withdraw_balance(&mut self, to: AccountId, amount: Balance) -> Result<(), OwnerError>;
}
