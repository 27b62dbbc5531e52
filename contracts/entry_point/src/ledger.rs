//! Deposits, nonces and stakes.
//!
//! All of it is in `Mapping` and `Lazy` cells. ink! caches plain fields for the length of a
//! message, so a reentrant call would see stale ones and its changes would be overwritten.
//! Every value has a fixed size, so only a new entry costs a storage deposit. Each read and each
//! write takes 10 kB of proof, however small the value.

use crate::events::{Deposited, StakeLocked, StakeUnlocked, StakeWithdrawn, Withdrawn};
use aa_kit::env;
use aa_protocol::{AccountId, Balance, DepositInfo, Nonce, NonceKey, StakeError, Timestamp};
use ink::{
    env::DefaultEnvironment,
    storage::{traits::ManualKey, Lazy, Mapping},
};

const DEFAULT_KEY: NonceKey = [0; 24];

/// A deposit and the default key's sequence share an entry, so that most senders pay for one.
#[derive(Clone, Copy, Default)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
pub struct Record {
    deposit: Balance,
    sequence: u64,
}

impl Record {
    fn adjusted(self, add: Balance, take: Balance) -> Option<Self> {
        let deposit = self.deposit.checked_add(add)?.checked_sub(take)?;
        Some(Self { deposit, ..self })
    }
}

#[derive(Clone, Copy, Default)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
pub struct Stake {
    amount: Balance,
    unstake_delay: u64,
    /// Zero while the stake is locked.
    withdraw_time: Timestamp,
}

impl Stake {
    fn is_locked(&self) -> bool {
        self.amount > 0 && self.withdraw_time == 0
    }
}

/// The keys are fixed because bundlers read these cells directly.
#[ink::storage_item]
#[derive(Default)]
pub struct Ledger {
    records: Mapping<AccountId, Record, ManualKey<1>>,
    sequences: Mapping<(AccountId, NonceKey), u64, ManualKey<2>>,
    stakes: Mapping<AccountId, Stake, ManualKey<3>>,
    /// The value that messages brought in, less what they paid out. It may wrap: only differences
    /// are used.
    net_inflow: Lazy<Balance, ManualKey<4>>,
}

impl Ledger {
    pub fn new() -> Self {
        let mut ledger = Self::default();
        ledger.net_inflow.set(&0);
        ledger
    }

    fn record(&self, account: &AccountId) -> Record {
        self.records.get(account).unwrap_or_default()
    }

    fn stake(&self, account: &AccountId) -> Stake {
        self.stakes.get(account).unwrap_or_default()
    }

    pub fn deposit(&self, account: &AccountId) -> Balance {
        self.record(account).deposit
    }

    #[inline(never)]
    pub fn deposit_info(&self, account: &AccountId) -> DepositInfo {
        let stake = self.stake(account);
        DepositInfo {
            deposit: self.deposit(account),
            staked: stake.is_locked(),
            stake: stake.amount,
            unstake_delay: stake.unstake_delay,
            withdraw_time: stake.withdraw_time,
        }
    }

    /// Adds to a deposit and then takes from it. Gives the new deposit; `None` if it is short.
    pub fn adjust(&mut self, account: &AccountId, add: Balance, take: Balance) -> Option<Balance> {
        let record = self.record(account).adjusted(add, take)?;
        // Writing no change could create an entry that nobody has paid for.
        if add != take {
            self.records.insert(account, &record);
        }
        Some(record.deposit)
    }

    fn sequence(&self, sender: &AccountId, key: NonceKey) -> u64 {
        self.sequences.get((*sender, key)).unwrap_or_default()
    }

    pub fn next_nonce(&self, sender: &AccountId, key: NonceKey) -> Nonce {
        let sequence = if key == DEFAULT_KEY {
            self.record(sender).sequence
        } else {
            self.sequence(sender, key)
        };
        Nonce { key, sequence }
    }

    /// Uses up the sender's next nonce of this key, and returns it. In the same write, it changes
    /// the deposit as [`Self::adjust`] does.
    pub fn use_nonce(
        &mut self,
        sender: &AccountId,
        key: NonceKey,
        add: Balance,
        take: Balance,
    ) -> Option<Nonce> {
        let mut record = self.record(sender).adjusted(add, take)?;
        let sequence;
        if key == DEFAULT_KEY {
            sequence = record.sequence;
            record.sequence = sequence.saturating_add(1);
        } else {
            sequence = self.sequence(sender, key);
            self.sequences
                .insert((*sender, key), &sequence.saturating_add(1));
        }
        self.records.insert(sender, &record);
        Some(Nonce { key, sequence })
    }

    /// How many entries `use_nonce` will create if this nonce is the right one.
    pub fn new_entries(&self, sender: &AccountId, nonce: &Nonce) -> u8 {
        if nonce.sequence > 0 {
            return 0;
        }
        u8::from(!self.records.contains(sender)).saturating_add(u8::from(nonce.key != DEFAULT_KEY))
    }

    /// A reading that only plain transfers to the EntryPoint move. They run no code, so this is
    /// the one way to see them; value that came with a message is already in someone's name.
    pub fn transfer_meter(&self) -> Balance {
        ink::env::balance::<DefaultEnvironment>().wrapping_sub(self.net_inflow.get_or_default())
    }

    /// What plain transfers have brought in since an earlier reading.
    pub fn transferred_since(&self, reading: Balance) -> Balance {
        let change = self.transfer_meter().wrapping_sub(reading);
        // The upper half of the range stands for a fall.
        i128::try_from(change).map_or(0, i128::unsigned_abs)
    }

    fn receive_value(&mut self) -> Balance {
        let value = env::transferred_value();
        let net_inflow = self.net_inflow.get_or_default().wrapping_add(value);
        self.net_inflow.set(&net_inflow);
        value
    }

    fn pay_out(&mut self, to: AccountId, value: Balance) -> Result<(), StakeError> {
        if env::is_dead_end(&to) {
            return Err(StakeError::InvalidRecipient);
        }
        let net_inflow = self.net_inflow.get_or_default().wrapping_sub(value);
        self.net_inflow.set(&net_inflow);
        env::transfer(to, value)
            .then_some(())
            .ok_or(StakeError::TransferFailed)
    }

    #[inline(never)]
    pub fn deposit_to(&mut self, account: AccountId) {
        assert!(!env::is_dead_end(&account), "the deposit would be lost");
        let value = self.receive_value();
        let total_deposit = self.adjust(&account, value, 0).unwrap_or_default();
        env::emit(Deposited {
            account,
            total_deposit,
        });
    }

    #[inline(never)]
    pub fn withdraw_to(&mut self, to: AccountId, amount: Balance) -> Result<(), StakeError> {
        let account = env::caller();
        self.adjust(&account, 0, amount)
            .ok_or(StakeError::InsufficientDeposit)?;
        env::emit(Withdrawn {
            account,
            to,
            amount,
        });
        self.pay_out(to, amount)
    }

    #[inline(never)]
    pub fn add_stake(&mut self, unstake_delay: u64) -> Result<(), StakeError> {
        let account = env::caller();
        let old = self.stake(&account);
        let amount = old.amount.saturating_add(self.receive_value());
        if unstake_delay == 0 {
            return Err(StakeError::ZeroDelay);
        }
        if unstake_delay < old.unstake_delay {
            return Err(StakeError::DelayDecreased);
        }
        if amount == 0 {
            return Err(StakeError::ZeroStake);
        }
        let stake = Stake {
            amount,
            unstake_delay,
            withdraw_time: 0,
        };
        self.stakes.insert(account, &stake);
        env::emit(StakeLocked {
            account,
            total_staked: amount,
            unstake_delay,
        });
        Ok(())
    }

    #[inline(never)]
    pub fn unlock_stake(&mut self, now: Timestamp) -> Result<(), StakeError> {
        let account = env::caller();
        let mut stake = self.stake(&account);
        if !stake.is_locked() {
            return Err(StakeError::NotStaked);
        }
        stake.withdraw_time = now.saturating_add(stake.unstake_delay);
        self.stakes.insert(account, &stake);
        env::emit(StakeUnlocked {
            account,
            withdraw_time: stake.withdraw_time,
        });
        Ok(())
    }

    #[inline(never)]
    pub fn withdraw_stake(&mut self, to: AccountId, now: Timestamp) -> Result<(), StakeError> {
        let account = env::caller();
        let stake = self.stakes.get(account).ok_or(StakeError::NotStaked)?;
        if stake.is_locked() {
            return Err(StakeError::NotUnlocked);
        }
        if now < stake.withdraw_time {
            return Err(StakeError::NotDue);
        }
        self.stakes.remove(account);
        env::emit(StakeWithdrawn {
            account,
            to,
            amount: stake.amount,
        });
        self.pay_out(to, stake.amount)
    }
}
