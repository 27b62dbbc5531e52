use crate::AccountId;
use ink::prelude::{string::String, vec::Vec};

/// Revert data that is passed on is cut to this many bytes.
pub const MAX_REVERT_DATA_SIZE: usize = 2048;

/// Why a call from one contract to another did not succeed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Failure {
    /// The callee reverted with this output.
    Reverted(Vec<u8>),
    /// The callee panicked or ran out of weight; the pallet does not say which.
    Trapped,
    /// The callee exceeded its storage deposit limit, or returned more than 16 KiB.
    LimitExceeded,
    /// There is no contract at the address.
    NotAContract,
    /// The value could not be moved.
    TransferFailed,
    /// The callee succeeded, but its output is not of the type that was due.
    MalformedOutput,
}

/// Why an account, factory, paymaster or aggregator will have no part in an operation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Refusal {
    /// Only the contract's EntryPoint may send this message.
    NotEntryPoint,
    /// The signature, or the factory's or paymaster's data, cannot be decoded.
    MalformedData,
    /// A reason for people to read.
    Custom(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum CallError {
    /// The caller may not send this message.
    Unauthorized,
    /// The call at this index failed, and all before it were undone.
    CallFailed { index: u32, failure: Failure },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum OwnerError {
    /// The caller is not the owner.
    Unauthorized,
    /// The address is zero, the contract's own or its EntryPoint's.
    InvalidAddress,
    /// The balance is too low, or a new recipient would get less than the existential deposit.
    TransferFailed,
}

/// ERC-4337's error codes. Each is encoded as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Code {
    /// The operation has a factory, but its sender is already deployed.
    AA10 = 10,
    /// The factory failed.
    AA13 = 13,
    /// The factory returned another address than the sender.
    AA14 = 14,
    /// The factory returned the sender without deploying it.
    AA15 = 15,
    /// The sender is not deployed, and the operation has no factory.
    AA20 = 20,
    /// The account's deposit does not cover the prefund.
    AA21 = 21,
    /// The time is outside the account's window.
    AA22 = 22,
    /// The account's validation reverted, trapped or returned malformed data.
    AA23 = 23,
    /// The account's signature is bad, or it names another aggregator than its group's.
    AA24 = 24,
    /// The nonce is not the next of its key.
    AA25 = 25,
    /// The account's validation exceeded its storage deposit limit or the output size.
    AA26 = 26,
    /// The paymaster is not deployed.
    AA30 = 30,
    /// The paymaster's deposit does not cover the prefund.
    AA31 = 31,
    /// The time is outside the paymaster's window.
    AA32 = 32,
    /// The paymaster's validation reverted or trapped.
    AA33 = 33,
    /// The paymaster's signature is bad.
    AA34 = 34,
    /// The paymaster returned malformed data, or too long a context.
    AA35 = 35,
    /// The paymaster's validation exceeded its storage deposit limit or the output size.
    AA36 = 36,
    /// The beneficiary is the zero address or the EntryPoint.
    AA90 = 90,
    /// The beneficiary could not be paid.
    AA91 = 91,
    /// One of the EntryPoint's inner messages was sent from outside.
    AA92 = 92,
    /// The prefund overflows.
    AA94 = 94,
    /// The bundle has too little weight left for the operation's limits.
    AA95 = 95,
}

/// Why a whole bundle was reverted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum BundleError {
    /// One operation is at fault. The index counts through the bundle, across its groups.
    FailedOp {
        index: u32,
        code: Code,
        failure: Option<Failure>,
    },
    /// The caller is at fault.
    FailedBundle { code: Code },
    /// An aggregator did not accept its group's signature.
    SignatureValidationFailed {
        aggregator: AccountId,
        failure: Failure,
    },
    /// The caller is a contract. Refusing those rules out reentry, and a call stack so deep that
    /// operations fail.
    CallerIsContract,
    /// The bundle has more than 128 operations.
    TooManyOps,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum StakeError {
    /// The deposit is less than the amount to withdraw.
    InsufficientDeposit,
    /// The recipient could not be paid; a new one needs at least the existential deposit.
    TransferFailed,
    /// The unstake delay is zero.
    ZeroDelay,
    /// The unstake delay is less than the current one.
    DelayDecreased,
    /// The stake would be zero.
    ZeroStake,
    /// There is no locked stake.
    NotStaked,
    /// The stake has not been unlocked.
    NotUnlocked,
    /// The unstake delay has not passed.
    NotDue,
    /// The recipient is the zero address or the EntryPoint, where the funds would be lost.
    InvalidRecipient,
}
