/// Why the account's settings were not changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum AccountError {
    /// Only the account's own operations may do this.
    Unauthorized,
    /// The threshold is zero, more than can sign, or more than a bundler would verify.
    InvalidThreshold,
    /// This owner, guardian, session key or paymaster is there already.
    Duplicate,
    /// There is no such owner, session key or recovery.
    NotFound,
    /// A list or a credential id is longer than the account allows.
    TooLarge,
    /// The passkey's public key is not a point of P-256.
    InvalidPasskey,
    /// The session ends before it starts.
    InvalidWindow,
    /// A permission could not be held to its limit or its recipient.
    InvalidPermission,
    /// Without a delay, the owners could not cancel a recovery.
    ZeroDelay,
    /// The account cannot be its own guardian.
    SelfGuardian,
    /// The caller is not a guardian.
    NotGuardian,
    /// No recovery has both its approvals and its delay behind it.
    NotReady,
    /// Nobody could sign for this key.
    InvalidKey,
    /// A session's limits cannot renew every zero milliseconds.
    ZeroPeriod,
}

pub type Result<T = ()> = core::result::Result<T, AccountError>;

pub fn ensure(holds: bool, error: AccountError) -> Result {
    holds.then_some(()).ok_or(error)
}
