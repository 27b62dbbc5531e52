//! Host functions, for code outside an `#[ink::contract]` module.

use aa_protocol::{AccountId, Balance};
use ink::env::DefaultEnvironment as Env;

pub fn caller() -> AccountId {
    ink::env::caller::<Env>()
}

pub fn own_address() -> AccountId {
    ink::env::account_id::<Env>()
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
