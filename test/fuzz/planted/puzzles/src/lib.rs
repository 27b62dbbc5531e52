//! Each puzzle hides a bug behind one kind of obstacle. The constructor says which bug is planted;
//! with none, the same paths lead to nothing. `bench/fuzz/Puzzles.sol` has the same logic.
#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod puzzles {
    use ink::env::hash::Blake2x256;
    use ink::prelude::{string::String, vec::Vec};
    use ink::storage::Mapping;

    const DAY: u64 = 86_400_000;

    #[derive(Clone, Copy, PartialEq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
    pub enum Bug {
        Order,
        Magic32,
        Magic64,
        Magic128,
        Payment,
        Ticket,
        Count,
        Window,
        Password,
        Nested,
        Derived,
        Reveal,
        Stages,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Error {
        Refused,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Route {
        Direct,
        Through { hops: Vec<u16>, toll: Option<i64> },
    }

    #[ink(event)]
    pub struct Issued {
        ticket: Hash,
    }

    #[ink(storage)]
    pub struct Puzzles {
        bug: Option<Bug>,
        broken: bool,
        position: u8,
        issued: u32,
        tickets: Mapping<Hash, (AccountId, bool)>,
        clicks: u32,
        locked_at: Option<Timestamp>,
        commitment: Option<Hash>,
        stage: u8,
        opener: Option<AccountId>,
        key: u64,
    }

    fn require(holds: bool) -> Result<(), Error> {
        holds.then_some(()).ok_or(Error::Refused)
    }

    impl Puzzles {
        #[ink(constructor)]
        pub fn new(bug: Option<Bug>) -> Self {
            Self {
                bug,
                broken: false,
                position: 0,
                issued: 0,
                tickets: Mapping::new(),
                clicks: 0,
                locked_at: None,
                commitment: None,
                stage: 0,
                opener: None,
                key: 0,
            }
        }

        #[ink(message)]
        pub fn is_sound(&self) -> bool {
            !self.broken
        }

        #[ink(message)]
        pub fn north(&mut self) {
            self.position = match self.position {
                0 => 1,
                3 => 4,
                _ => 0,
            };
        }

        #[ink(message)]
        pub fn east(&mut self) {
            self.position = match self.position {
                1 => 2,
                4 => 5,
                _ => 0,
            };
        }

        #[ink(message)]
        pub fn south(&mut self) {
            if self.position == 5 {
                self.reach(Bug::Order);
            }
            self.position = if self.position == 2 { 3 } else { 0 };
        }

        #[ink(message)]
        pub fn guess32(&mut self, guess: u32) -> Result<(), Error> {
            require(guess == 0x5eed_c0de)?;
            self.reach(Bug::Magic32);
            Ok(())
        }

        #[ink(message)]
        pub fn guess64(&mut self, guess: u64) -> Result<(), Error> {
            require(guess == 0x1bad_b002_dead_10cc)?;
            self.reach(Bug::Magic64);
            Ok(())
        }

        #[ink(message)]
        pub fn guess128(&mut self, guess: u128) -> Result<(), Error> {
            require(guess == 0x7a3f_19c4_88d2_e601_b5f7_2c90_4e6d_a813)?;
            self.reach(Bug::Magic128);
            Ok(())
        }

        #[ink(message, payable)]
        pub fn buy(&mut self, count: u8) -> Result<(), Error> {
            let price = u128::from(count) * 1_234_567_891 + 4_321;
            require(count > 2 && self.env().transferred_value() == price)?;
            self.reach(Bug::Payment);
            Ok(())
        }

        #[ink(message)]
        pub fn issue(&mut self) {
            let caller = self.env().caller();
            self.issued += 1;
            let seed = (caller, self.issued, self.env().block_timestamp());
            let ticket = Hash::from(self.env().hash_encoded::<Blake2x256, _>(&seed));
            self.tickets.insert(ticket, &(caller, false));
            self.env().emit_event(Issued { ticket });
        }

        #[ink(message)]
        pub fn stamp(&mut self, ticket: Hash) -> Result<(), Error> {
            let (holder, _) = self.tickets.get(ticket).ok_or(Error::Refused)?;
            require(holder != self.env().caller())?;
            self.tickets.insert(ticket, &(holder, true));
            Ok(())
        }

        #[ink(message)]
        pub fn redeem(&mut self, ticket: Hash) -> Result<(), Error> {
            require(self.tickets.get(ticket) == Some((self.env().caller(), true)))?;
            self.reach(Bug::Ticket);
            Ok(())
        }

        #[ink(message)]
        pub fn click(&mut self) {
            self.clicks += 1;
        }

        #[ink(message)]
        pub fn release(&mut self) {
            if self.clicks == 17 {
                self.reach(Bug::Count);
            }
            self.clicks = 0;
        }

        #[ink(message)]
        pub fn lock(&mut self) {
            self.locked_at = Some(self.env().block_timestamp());
        }

        #[ink(message)]
        pub fn unlock(&mut self) -> Result<(), Error> {
            let passed = self.env().block_timestamp() - self.locked_at.ok_or(Error::Refused)?;
            require((400 * DAY..400 * DAY + 60_000).contains(&passed))?;
            self.reach(Bug::Window);
            Ok(())
        }

        #[ink(message)]
        pub fn say(&mut self, word: String) -> Result<(), Error> {
            require(word == "open, barley")?;
            self.reach(Bug::Password);
            Ok(())
        }

        #[ink(message)]
        pub fn travel(&mut self, route: Route) -> Result<(), Error> {
            let Route::Through { hops, toll } = route else {
                return Ok(());
            };
            require(hops.len() == 3 && hops[0] == 443 && hops[2] == 8080)?;
            require(toll == Some(-77_000))?;
            self.reach(Bug::Nested);
            Ok(())
        }

        #[ink(message)]
        pub fn set_key(&mut self, key: u64) {
            self.key = key;
        }

        #[ink(message)]
        pub fn answer(&mut self, answer: u64) -> Result<(), Error> {
            require(self.key / 1000 == 987_654_321)?;
            let mixed = answer.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            require(mixed.wrapping_add(self.key) == 0x0123_4567_89ab_cdef)?;
            self.reach(Bug::Derived);
            Ok(())
        }

        #[ink(message)]
        pub fn commit(&mut self, commitment: Hash) {
            self.commitment = Some(commitment);
        }

        #[ink(message)]
        pub fn reveal(&mut self, secret: u64) -> Result<(), Error> {
            let seed = (self.env().caller(), secret);
            let hash = Hash::from(self.env().hash_encoded::<Blake2x256, _>(&seed));
            require(self.commitment == Some(hash))?;
            self.reach(Bug::Reveal);
            Ok(())
        }

        #[ink(message)]
        pub fn open(&mut self, a: u32, b: u32, c: u64) -> Result<(), Error> {
            require(a > 1_000_000 && a % 1000 == 729)?;
            require(u64::from(b) == u64::from(a) * 3 + 11)?;
            require(c ^ u64::from(b) == 0x00c0_ffee_0000_0000)?;
            self.stage = 1;
            self.opener = Some(self.env().caller());
            self.locked_at = Some(self.env().block_timestamp());
            Ok(())
        }

        #[ink(message, payable)]
        pub fn second(&mut self) -> Result<(), Error> {
            require(self.stage == 1 && self.opener != Some(self.env().caller()))?;
            require(self.env().transferred_value() == 31_337_000_000)?;
            self.stage = 2;
            Ok(())
        }

        #[ink(message)]
        pub fn finish(&mut self, code: u128) -> Result<(), Error> {
            require(self.stage == 2 && self.opener == Some(self.env().caller()))?;
            let since = self.locked_at.ok_or(Error::Refused)?;
            require(self.env().block_timestamp() >= since + 30 * DAY)?;
            require(code == ((u128::from(since) << 64) | 0xfeed_f00d))?;
            self.reach(Bug::Stages);
            Ok(())
        }

        fn reach(&mut self, bug: Bug) {
            self.broken |= self.bug == Some(bug);
        }
    }
}
