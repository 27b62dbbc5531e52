//! The EntryPoint: validates, executes and pays for bundles of user operations, and holds the
//! deposits and stakes behind them. `docs/reference/protocol.md` is its specification.
//! Not audited.
//!
//! Every frame pays to compile each function that it enters, and a bundle has many frames. Code
//! that few of them need is marked `#[inline(never)]`, which keeps it out of ink!'s dispatcher.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

mod bundle;
mod events;
mod execution;
mod ledger;
mod shield;
mod shortcut;
mod validation;

const _: () = assert!(
    ink::env::BUFFER_SIZE >= 65_536,
    "build with INK_STATIC_BUFFER_SIZE=65536, so that a whole bundle fits"
);

#[ink::contract]
mod entry_point {
    use crate::{
        bundle::{self, plain_group, Bundle},
        execution::CallWithPostOp,
        ledger::Ledger,
        shield::{self, InnerError, Phase},
        shortcut::OpIndex,
    };
    use aa_kit::env::skip_write_back;
    use aa_protocol::{
        BundleError, DepositInfo, Failure, Limits, Nonce, NonceKey, NonceManager, OpGroup,
        Simulation, StakeError, StakeManager, UserOperation,
    };
    use ink::prelude::vec::Vec;

    /// The plain fields never change, so it does no harm that ink! caches them.
    #[ink(storage)]
    pub struct EntryPoint {
        chain_id: [u8; 32],
        entry_deposit: Balance,
        ledger: Ledger,
    }

    impl EntryPoint {
        /// A contract can learn neither which chain it is on nor what storage costs there.
        /// `entry_deposit` is the chain's deposit for one item of 24 bytes.
        #[ink(constructor)]
        pub fn new(chain_id: [u8; 32], entry_deposit: Balance) -> Self {
            Self {
                chain_id,
                entry_deposit,
                ledger: Ledger::new(),
            }
        }

        /// Only for the EntryPoint itself: calls another contract from a frame that may be lost.
        #[ink(message)]
        #[allow(unused_variables)] // Their names are part of the ABI.
        pub fn inner_call(
            &self,
            _index: OpIndex,
            _phase: Phase,
            to: AccountId,
            limits: Limits,
            input: Vec<u8>,
        ) -> Result<Vec<u8>, InnerError> {
            // The EntryPoint's own calls have ended in `OpIndex`, so this caller is a stranger.
            Err(shield::NOT_SELF)
        }

        /// Only for the EntryPoint itself: runs a call and its `post_op`, to be undone together.
        #[ink(message)]
        pub fn inner_execute(
            &self,
            call: CallWithPostOp,
            context: Vec<u8>,
            input: Vec<u8>,
        ) -> Result<Option<Failure>, InnerError> {
            shield::only_self()?;
            call.run(&context, &input)
        }

        fn bundle<'a>(&'a mut self, groups: &'a [OpGroup]) -> Result<Bundle<'a>, BundleError> {
            Bundle::new(groups, &mut self.ledger, &self.chain_id, self.entry_deposit)
        }
    }

    impl aa_protocol::EntryPoint for EntryPoint {
        #[ink(message)]
        fn handle_ops(
            &mut self,
            ops: Vec<UserOperation>,
            beneficiary: AccountId,
        ) -> Result<(), BundleError> {
            self.bundle(&plain_group(ops))?.handle(beneficiary, false)?;
            skip_write_back(())
        }

        #[ink(message)]
        fn handle_aggregated_ops(
            &mut self,
            groups: Vec<OpGroup>,
            beneficiary: AccountId,
        ) -> Result<(), BundleError> {
            self.bundle(&groups)?.handle(beneficiary, true)?;
            skip_write_back(())
        }

        #[ink(message)]
        fn simulate_validation(&mut self, ops: Vec<UserOperation>) -> Result<(), Simulation> {
            let result = self.bundle(&plain_group(ops)).and_then(Bundle::simulate);
            Err(result.map_or_else(Simulation::Failed, Simulation::Validated))
        }

        #[ink(message)]
        fn get_user_op_hash(&self, op: UserOperation) -> [u8; 32] {
            op.hash(&self.env().account_id(), &self.chain_id)
        }

        #[ink(message)]
        fn chain_id(&self) -> [u8; 32] {
            self.chain_id
        }

        #[ink(message)]
        fn entry_deposit(&self) -> Balance {
            self.entry_deposit
        }

        #[ink(message)]
        fn base_fee_per_gas(&self) -> Balance {
            bundle::base_fee_per_gas()
        }
    }

    impl NonceManager for EntryPoint {
        #[ink(message)]
        fn get_nonce(&self, sender: AccountId, key: NonceKey) -> Nonce {
            self.ledger.next_nonce(&sender, key)
        }

        #[ink(message)]
        fn increment_nonce(&mut self, key: NonceKey) {
            self.ledger.use_nonce(&self.env().caller(), key, 0, 0);
        }
    }

    impl StakeManager for EntryPoint {
        #[ink(message, payable)]
        fn deposit_to(&mut self, account: AccountId) {
            self.ledger.deposit_to(account);
        }

        #[ink(message)]
        fn withdraw_to(&mut self, to: AccountId, amount: Balance) -> Result<(), StakeError> {
            self.ledger.withdraw_to(to, amount)
        }

        #[ink(message)]
        fn balance_of(&self, account: AccountId) -> Balance {
            self.ledger.deposit(&account)
        }

        #[ink(message)]
        fn get_deposit_info(&self, account: AccountId) -> DepositInfo {
            self.ledger.deposit_info(&account)
        }

        #[ink(message, payable)]
        fn add_stake(&mut self, unstake_delay: u64) -> Result<(), StakeError> {
            self.ledger.add_stake(unstake_delay)
        }

        #[ink(message)]
        fn unlock_stake(&mut self) -> Result<(), StakeError> {
            self.ledger.unlock_stake(self.env().block_timestamp())
        }

        #[ink(message)]
        fn withdraw_stake(&mut self, to: AccountId) -> Result<(), StakeError> {
            self.ledger.withdraw_stake(to, self.env().block_timestamp())
        }
    }
}
