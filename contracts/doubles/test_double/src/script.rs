//! What a double can be told to do.

use aa_protocol::{AccountId, Balance, Failure, Hash, Limits, Timestamp};
use ink::prelude::{string::String, vec::Vec};

pub type Script = Vec<Action>;

#[derive(Clone)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Action {
    /// Reverts with `Refusal::Custom`.
    Refuse(String),
    /// Reverts with exactly these bytes.
    RevertWith(Vec<u8>),
    /// Reverts with this many zeros.
    RevertZeros(u32),
    /// Succeeds with exactly these bytes.
    ReturnWith(Vec<u8>),
    /// Succeeds with this many zeros.
    ReturnZeros(u32),
    Trap,
    /// Burns weight: this many rounds of a loop that calls no host function.
    Spin(u32),
    /// Loops until the weight runs out.
    Loop,
    /// Emits `Marked`.
    Mark(u32),

    /// Calls a host function that needs no argument, and notes its answer.
    Host(HostFunction),
    IsContract(AccountId),
    CodeHash(AccountId),
    Transfer {
        to: AccountId,
        value: Balance,
    },
    /// Transfers through `call_runtime`.
    RuntimeTransfer {
        to: AccountId,
        value: Balance,
    },
    /// Deploys another double, with this salt.
    Instantiate(u32),
    /// Terminates, leaving the balance to this account.
    Terminate(AccountId),
    SetCodeHash(Hash),
    LockDependency(Hash),
    UnlockDependency(Hash),

    Read(Slot),
    Contains(Slot),
    /// Writes one byte.
    Write(Slot),
    Clear(Slot),
    Take(Slot),
    ReadTransient(Slot),
    ContainsTransient(Slot),
    WriteTransient(Slot),
    ClearTransient(Slot),
    TakeTransient(Slot),
    /// Reads through the first version of `get_storage`, whose keys are stored only as hashes.
    ReadFixed(Hash),
    /// Creates this many storage items of one byte.
    Fill(u32),
    /// Refuses if the slot holds a value.
    RequireEmpty(Slot),

    /// Has another double, or this one, run a script.
    Call {
        to: AccountId,
        script: Script,
    },
    /// Calls any contract.
    CallRaw {
        to: AccountId,
        value: Balance,
        input: Vec<u8>,
    },
    /// Like `Call`, through ink!'s call builder. Notes whether that took the output for a success.
    CallByBuilder {
        to: AccountId,
        script: Script,
    },
    /// Runs a script through a delegate call to the double's own code.
    Delegate(Script),
    /// Makes a delegate call, without input, to any code.
    DelegateTo(Hash),
    /// Gives these limits to the calls in the script. Zero means what it does to the pallet: all.
    Limited {
        limits: Limits,
        script: Script,
    },
    /// Forbids reentry during the calls in the script.
    NoReentry(Script),
    /// Goes on after a call or transfer in the script has failed, and notes how it did.
    Try(Script),
    Repeat {
        times: u32,
        script: Script,
    },

    /// Calls the EntryPoint's `deposit_to`.
    DepositTo {
        account: AccountId,
        value: Balance,
    },
    /// Calls the EntryPoint's `withdraw_to`.
    WithdrawTo {
        to: AccountId,
        amount: Balance,
    },
    /// Calls the EntryPoint's `increment_nonce`, for a key that ends in this byte.
    IncrementNonce(u8),
    /// Calls the EntryPoint's `handle_ops`.
    Reenter,

    /// Answers that the signature is bad. An aggregator refuses an operation that says this.
    BadSignature,
    /// Leaves the signature to this aggregator.
    Aggregator(AccountId),
    ValidAfter(Timestamp),
    ValidUntil(Timestamp),
    /// As an account, does not send the missing funds.
    SkipPrefund,
    /// As a paymaster, returns a context of this many zeros.
    Context(u32),
    /// As a paymaster, returns a context that makes `post_op` run this script.
    PostOp(Script),
    /// As a factory, deploys nothing.
    SkipDeployment,
    /// As a factory, returns this address.
    ReturnAddress(AccountId),
}

/// A storage key.
#[derive(Clone)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Slot {
    /// A mapping's entry for this address, which ERC-7562 counts as associated with it.
    Of(AccountId),
    Raw(Vec<u8>),
}

#[derive(Clone, Copy)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum HostFunction {
    AccountReentranceCount,
    Address,
    Balance,
    BlockNumber,
    Caller,
    CallerIsOrigin,
    CallerIsRoot,
    DebugMessage,
    EcdsaRecover,
    EcdsaToEthAddress,
    GasLeft,
    /// The unstable version, which gives both dimensions.
    GasLeftV1,
    HashBlake2_128,
    HashBlake2_256,
    HashKeccak256,
    HashSha2_256,
    InstantiationNonce,
    MinimumBalance,
    Now,
    OwnCodeHash,
    ReentranceCount,
    Sr25519Verify,
    ValueTransferred,
    WeightToFee,
    XcmExecute,
    XcmSend,
}

/// Something that a script saw.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Note {
    /// What a host function returned, or the first 16 bytes of its output, as a number.
    Answer(u128),
    /// The output of a call.
    Output(Vec<u8>),
    /// What `Try` caught.
    Caught(Failure),
}
