#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::trait_definition]
pub trait Reset {
    #[ink(message)]
    fn clear(&mut self);
}

#[ink::contract]
mod sample {
    use ink::{codegen::TraitCallBuilder, env::call::FromAccountId, storage::Mapping};
    use sample_rules::larger;

    #[derive(Debug, PartialEq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Error {
        TooSmall,
        TooLarge(u32),
    }

    #[ink(event)]
    pub struct Stored {
        value: u32,
    }

    #[ink(event)]
    pub struct Cleared {}

    #[ink(storage)]
    pub struct Sample {
        last: u32,
        by_caller: Mapping<AccountId, u32>,
    }

    impl Sample {
        #[ink(constructor)]
        pub fn new() -> Self {
            Self {
                last: 0,
                by_caller: Mapping::new(),
            }
        }

        #[ink(message)]
        pub fn store(&mut self, value: u32) -> Result<(), Error> {
            if value == 0 {
                panic!("zero");
            }
            // A comment is no line of code.
            if value < 10 {
                return Err(Error::TooSmall);
            } else if value > 1000 && value != 5000 {
                return Err(Error::TooLarge(value));
            }
            self.last = value;
            self.by_caller.insert(self.env().caller(), &value);
            self.env().emit_event(Stored { value });
            Ok(())
        }

        #[ink(message)]
        pub fn count_odd(&self, below: u32) -> u32 {
            let mut count = 0;
            for number in (0..below).filter(|number| number % 2 == 1) {
                count = larger(count, number / 2 + 1);
            }
            larger(u64::from(count), 1) as u32
        }

        /// Has another sample store a value, within a limit, and survives its failure.
        #[ink(message)]
        pub fn forward(&self, to: AccountId, value: u32, ref_time: u64) -> bool {
            let mut other = SampleRef::from_account_id(to);
            let call = other.call_mut().store(value).ref_time_limit(ref_time);
            match call.try_invoke() {
                Ok(Ok(Ok(()))) => true,
                _ => false,
            }
        }

        /// Whether an even amount of weight is left: any change of cost can turn it.
        #[ink(message)]
        pub fn gamble(&self) -> bool {
            if self.env().gas_left() % 2 == 0 {
                true
            } else {
                false
            }
        }

        /// The compiler gives this message no region for its signature.
        #[ink(message)]
        pub fn split(&self, value: u32) -> Result<u32, Error> {
            let (rest, _) = value.checked_sub(10).zip(Some(())).ok_or(Error::TooSmall)?;
            Ok(rest)
        }
    }

    impl crate::Reset for Sample {
        #[ink(message)]
        fn clear(&mut self) {
            self.last = 0;
            self.env().emit_event(Cleared {});
        }
    }
}
