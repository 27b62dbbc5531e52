#![cfg_attr(not(feature = "std"), no_std, no_main)]

mod shares;

#[ink::contract]
mod faulty {
    use ink::{
        env::{call::FromAccountId, debug_println},
        prelude::{string::String, vec::Vec},
    };

    #[derive(Debug, PartialEq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Error {
        Odd,
        Large,
    }

    #[ink(storage)]
    pub struct Faulty {
        total: u8,
    }

    fn halve(value: u32) -> Result<u32, Error> {
        assert_ne!(value, 6);
        if value % 2 == 1 {
            return Err(Error::Odd);
        }
        Ok(value / 2)
    }

    fn descend(depth: u32) -> u32 {
        assert!(depth > 0, "the bottom");
        descend(depth - 1).rotate_left(depth)
    }

    impl Faulty {
        #[ink(constructor)]
        pub fn new(total: u8) -> Self {
            assert!(total < 250, "a start of {total} is too high");
            Self { total }
        }

        #[ink(message)]
        pub fn add(&mut self, amount: u8) -> bool {
            let sum = self.total + amount;
            self.total = sum;
            if sum > 100 {
                true
            } else {
                false
            }
        }

        #[ink(message)]
        pub fn share(&self, amount: u32, parts: u32) -> u32 {
            let share = crate::shares::split(
                amount,
                parts,
            );
            share + u32::from(self.total)
        }

        #[ink(message)]
        pub fn sum(&self, items: Vec<Option<u32>>) -> u32 {
            let mut sum = 0;
            let mut index = 0;
            while index < items.len() {
                let item = items[index].expect("an item is missing");
                if item > 10 {
                    sum += 10;
                } else {
                    sum += item;
                }
                index += 1;
            }
            sum
        }

        #[ink(message)]
        pub fn quarter(&self, value: u32) -> Result<u8, Error> {
            let quarter = halve(halve(value)?)?;
            let small = u8::try_from(quarter)
                .map_err(|_| Error::Large)?
                .checked_add(self.total)
                .ok_or(Error::Large)?;
            Ok(small)
        }

        #[ink(message)]
        pub fn refuse(&self, text: String) {
            panic!("{text}");
        }

        #[ink(message)]
        pub fn recurse(&self, depth: u32) -> u32 {
            descend(depth)
        }

        /// Only the coverage build asks for the block's number.
        #[ink(message)]
        pub fn log(&mut self, text: String) {
            debug_println!("{text} in block {}", self.env().block_number());
            self.total = u8::from(self.env().balance() > 0);
            debug_println!("total: {}", self.total);
        }

        /// Panics if the other contract does.
        #[ink(message)]
        pub fn relay(&self, to: AccountId, amount: u8) -> bool {
            debug_println!("relaying {amount}");
            let is_high = FaultyRef::from_account_id(to).add(amount);
            !is_high
        }

        #[ink(message)]
        pub fn power(&self, exponent: u32) -> u8 {
            self.total.pow(exponent)
        }

        #[ink(constructor)]
        pub fn logged(total: u8) -> Self {
            debug_println!("starting at {total}");
            Self { total }
        }
    }
}
