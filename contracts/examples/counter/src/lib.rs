//! A number that anyone can count up and down: the smallest thing for an operation to call.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

#[ink::contract]
mod counter {
    #[derive(Debug, PartialEq, Eq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Error {
        /// The count is already zero.
        Underflow,
    }

    #[ink(event)]
    pub struct Counted {
        by: AccountId,
        count: u64,
    }

    #[ink(storage)]
    #[derive(Default)]
    pub struct Counter {
        count: u64,
    }

    impl Counter {
        #[ink(constructor)]
        pub fn new() -> Self {
            Self::default()
        }

        #[ink(message)]
        pub fn get(&self) -> u64 {
            self.count
        }

        #[ink(message)]
        pub fn increment(&mut self) {
            self.add(1);
        }

        /// Panics if the count overflows.
        #[ink(message)]
        pub fn add(&mut self, amount: u64) {
            self.set(self.count.checked_add(amount).expect("overflow"));
        }

        #[ink(message)]
        pub fn decrement(&mut self) -> Result<(), Error> {
            self.set(self.count.checked_sub(1).ok_or(Error::Underflow)?);
            Ok(())
        }

        fn set(&mut self, count: u64) {
            self.count = count;
            let by = self.env().caller();
            self.env().emit_event(Counted { by, count });
        }
    }
}
