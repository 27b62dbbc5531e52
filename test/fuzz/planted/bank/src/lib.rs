//! A bank with mistakes of the kinds that people make. The constructor says which is planted; with
//! none, it is correct. `bench/fuzz/Bank.sol` has the same logic.
#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod bank {
    use ink::env::hash::Blake2x256;
    use ink::storage::Mapping;

    const WEEK: u64 = 7 * 86_400_000;
    const TERM: u64 = 52 * WEEK;

    #[derive(Clone, Copy, PartialEq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
    pub enum Bug {
        /// A transfer to oneself adds to the balance.
        SelfTransfer,
        /// A share of nothing divides by zero.
        Division,
        /// A grant goes on vesting after its term.
        Overvesting,
        /// A refund leaves a disputed escrow open.
        DoubleRefund,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Error {
        TooLittle,
        NotAllowed,
        Unknown,
        TooEarly,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
    pub struct Escrow {
        payer: AccountId,
        payee: AccountId,
        amount: Balance,
        disputed_at: Option<Timestamp>,
    }

    /// The amount, what has been claimed of it, and the start.
    type Grant = (Balance, Balance, Timestamp);

    #[ink(storage)]
    pub struct Bank {
        bug: Option<Bug>,
        balances: Mapping<AccountId, Balance>,
        /// The sum of the balances.
        owed: Balance,
        escrows: Mapping<u64, Escrow>,
        opened: u32,
        grants: Mapping<AccountId, Grant>,
    }

    fn require(holds: bool, error: Error) -> Result<(), Error> {
        holds.then_some(()).ok_or(error)
    }

    impl Bank {
        #[ink(constructor)]
        pub fn new(bug: Option<Bug>) -> Self {
            Self {
                bug,
                balances: Mapping::new(),
                owed: 0,
                escrows: Mapping::new(),
                opened: 0,
                grants: Mapping::new(),
            }
        }

        #[ink(message)]
        pub fn is_sound(&self) -> bool {
            self.owed <= self.env().balance()
        }

        #[ink(message)]
        pub fn balance_of(&self, owner: AccountId) -> Balance {
            self.balances.get(owner).unwrap_or(0)
        }

        /// In hundredths.
        #[ink(message)]
        pub fn share_of(&self, owner: AccountId) -> u128 {
            let is_guarded = self.bug != Some(Bug::Division) || self.opened == 0;
            if self.owed == 0 && is_guarded {
                return 0;
            }
            self.balance_of(owner) * 100 / self.owed
        }

        #[ink(message, payable)]
        pub fn deposit(&mut self) {
            self.credit(self.env().caller(), self.env().transferred_value());
        }

        #[ink(message)]
        pub fn withdraw(&mut self, amount: Balance) -> Result<(), Error> {
            let caller = self.env().caller();
            self.debit(caller, amount)?;
            let sent = self.env().transfer(caller, amount);
            sent.map_err(|_| Error::TooLittle)
        }

        #[ink(message)]
        pub fn transfer(&mut self, to: AccountId, amount: Balance) -> Result<(), Error> {
            let before = self.balance_of(to);
            self.debit(self.env().caller(), amount)?;
            if self.bug == Some(Bug::SelfTransfer) {
                self.set_balance(to, before + amount);
            } else {
                self.credit(to, amount);
            }
            Ok(())
        }

        #[ink(message)]
        pub fn open_escrow(&mut self, payee: AccountId, amount: Balance) -> Result<u64, Error> {
            let payer = self.env().caller();
            require(amount > 0, Error::TooLittle)?;
            require(payee != payer, Error::NotAllowed)?;
            self.debit(payer, amount)?;
            self.opened += 1;
            let seed = (payer, self.opened);
            let [a, b, c, d, e, f, g, h, ..] = self.env().hash_encoded::<Blake2x256, _>(&seed);
            let id = u64::from_le_bytes([a, b, c, d, e, f, g, h]);
            let escrow = Escrow {
                payer,
                payee,
                amount,
                disputed_at: None,
            };
            self.escrows.insert(id, &escrow);
            Ok(id)
        }

        #[ink(message)]
        pub fn settle(&mut self, id: u64) -> Result<(), Error> {
            let escrow = self.escrows.take(id).ok_or(Error::Unknown)?;
            require(escrow.payer == self.env().caller(), Error::NotAllowed)?;
            self.credit(escrow.payee, escrow.amount);
            Ok(())
        }

        #[ink(message)]
        pub fn dispute(&mut self, id: u64) -> Result<(), Error> {
            let mut escrow = self.escrows.get(id).ok_or(Error::Unknown)?;
            require(escrow.payee == self.env().caller(), Error::NotAllowed)?;
            escrow.disputed_at = Some(self.env().block_timestamp());
            self.escrows.insert(id, &escrow);
            Ok(())
        }

        #[ink(message)]
        pub fn refund(&mut self, id: u64) -> Result<(), Error> {
            let escrow = self.escrows.get(id).ok_or(Error::Unknown)?;
            require(escrow.payer == self.env().caller(), Error::NotAllowed)?;
            let since = escrow.disputed_at.ok_or(Error::NotAllowed)?;
            let now = self.env().block_timestamp();
            require(now >= since + WEEK, Error::TooEarly)?;
            if self.bug != Some(Bug::DoubleRefund) {
                self.escrows.remove(id);
            }
            self.credit(escrow.payer, escrow.amount);
            Ok(())
        }

        #[ink(message)]
        pub fn grant(&mut self, to: AccountId, amount: Balance) -> Result<(), Error> {
            require(!self.grants.contains(to), Error::NotAllowed)?;
            self.debit(self.env().caller(), amount)?;
            let now = self.env().block_timestamp();
            self.grants.insert(to, &(amount, 0, now));
            Ok(())
        }

        #[ink(message)]
        pub fn claim(&mut self) -> Result<(), Error> {
            let caller = self.env().caller();
            let (amount, claimed, start) = self.grants.get(caller).ok_or(Error::Unknown)?;
            let mut passed = self.env().block_timestamp() - start;
            if self.bug != Some(Bug::Overvesting) {
                passed = passed.min(TERM);
            }
            let vested = amount * u128::from(passed) / u128::from(TERM);
            self.grants.insert(caller, &(amount, vested, start));
            self.credit(caller, vested - claimed);
            Ok(())
        }

        fn set_balance(&mut self, owner: AccountId, balance: Balance) {
            self.owed = self.owed - self.balance_of(owner) + balance;
            self.balances.insert(owner, &balance);
        }

        fn credit(&mut self, owner: AccountId, amount: Balance) {
            self.set_balance(owner, self.balance_of(owner) + amount);
        }

        fn debit(&mut self, owner: AccountId, amount: Balance) -> Result<(), Error> {
            let left = self.balance_of(owner).checked_sub(amount);
            self.set_balance(owner, left.ok_or(Error::TooLittle)?);
            Ok(())
        }
    }
}
