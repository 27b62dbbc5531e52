//! Host functions, for code outside an `#[ink::contract]` module.

use aa_protocol::{AccountId, Balance};
use ink::{
    env::{DefaultEnvironment as Env, ReturnFlags},
    scale::Encode,
};

pub fn caller() -> AccountId {
    ink::env::caller::<Env>()
}

pub fn own_address() -> AccountId {
    ink::env::account_id::<Env>()
}

/// Whether the caller signed the extrinsic. If so, no bundle is under way.
pub fn caller_is_origin() -> bool {
    ink::env::caller_is_origin::<Env>()
}

/// Whether this is the contract's own address or that of zeros, whose secret is no secret.
pub fn is_dead_end(address: &AccountId) -> bool {
    *address == AccountId::from([0; 32]) || *address == own_address()
}

pub fn transferred_value() -> Balance {
    ink::env::transferred_value::<Env>()
}

/// Moves value without running the recipient's code, and says whether that worked.
#[must_use]
pub fn transfer(to: AccountId, value: Balance) -> bool {
    ink::env::transfer::<Env>(to, value).is_ok()
}

pub fn is_contract(address: &AccountId) -> bool {
    ink::env::is_contract::<Env>(address)
}

pub fn emit(event: impl ink::env::Event) {
    ink::env::emit_event::<Env, _>(event);
}

/// Ends a message that returns a `Result` with `Ok(value)`, and does not write the plain fields
/// back. For a `&mut self` message that has changed none, that saves 10 kB of proof.
pub fn skip_write_back(value: impl Encode) -> ! {
    let output: Result<Result<_, ()>, ()> = Ok(Ok(value));
    ink::env::return_value(ReturnFlags::empty(), &output)
}
