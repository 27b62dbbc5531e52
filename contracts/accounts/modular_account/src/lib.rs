//! An account whose owners are keys and passkeys, of which some number must sign. It may also have
//! session keys and guardians. Not audited.
//!
//! Its signature is an encoded `Vec<Proof>`, after which a session key may put the time. A message
//! that returns an error is reverted, so its changes need no undoing.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

mod credential;
mod error;
mod events;
mod handover;
mod owners;
mod recovery;
mod session;
mod validation;

#[ink::contract]
mod modular_account {
    use crate::{
        credential::{Credential, Proof},
        error::{ensure, AccountError},
        events::{RecoveryCancelled, RecoveryFinished},
        handover,
        owners::Owners,
        recovery::{self, Guardians, Proposal, Recovery},
        session::{self, Grant, Policy, Session},
        validation::Signature,
    };
    use aa_kit::{
        account::{self, UpgradeError},
        decode_data, env, only_entry_point, Purpose,
    };
    use aa_protocol::{
        Account, Call, CallError, Execute, MessageSigner, Refusal, UserOperation, ValidationData,
    };
    use ink::{prelude::vec::Vec, selector_bytes, storage::Lazy};

    #[ink(storage)]
    pub struct ModularAccount {
        entry_point: AccountId,
        owners: Owners,
        guardians: Option<Guardians>,
        // A cell costs a deposit, so these are written only once they are needed. A cell's key
        // follows from its name: never reuse `sessions` or `recoveries`, which release 0.1.0 wrote.
        grants: Lazy<Vec<Grant>>,
        proposals: Lazy<Vec<Proposal>>,
        handover: handover::Cell,
    }

    impl ModularAccount {
        #[ink(constructor, default)]
        pub fn new(
            entry_point: AccountId,
            owners: Vec<Credential>,
            threshold: u8,
            guardians: Option<Guardians>,
            sessions: Vec<Session>,
        ) -> Result<Self, AccountError> {
            let policies = sessions.into_iter().map(Policy::from).collect();
            Self::with_policies(entry_point, owners, threshold, guardians, policies)
        }

        /// Like `new`, with sessions in their full form.
        #[ink(constructor)]
        pub fn with_policies(
            entry_point: AccountId,
            owners: Vec<Credential>,
            threshold: u8,
            guardians: Option<Guardians>,
            policies: Vec<Policy>,
        ) -> Result<Self, AccountError> {
            let mut account = Self {
                entry_point,
                owners: Owners::new(owners, threshold)?,
                guardians: None,
                grants: Lazy::new(),
                proposals: Lazy::new(),
                handover: Lazy::new(),
            };
            account.owners.announce();
            if guardians.is_some() {
                account.install_guardians(guardians)?;
            }
            for policy in policies {
                account.install_session(policy)?;
            }
            Ok(account)
        }

        #[ink(message)]
        pub fn owners(&self) -> Vec<Credential> {
            self.owners.members().to_vec()
        }

        /// How many owners must sign.
        #[ink(message)]
        pub fn threshold(&self) -> u8 {
            self.owners.threshold()
        }

        /// Each session, with what is left of its limits.
        #[ink(message)]
        pub fn sessions(&self) -> Vec<Session> {
            self.session_policies()
                .into_iter()
                .map(Grant::left)
                .collect()
        }

        /// Each session as it was granted, and what it has spent in the present period.
        #[ink(message)]
        pub fn session_policies(&self) -> Vec<Grant> {
            let now = self.env().block_timestamp();
            let mut grants = self.grants.get_or_default();
            grants.iter_mut().for_each(|grant| grant.renew(now));
            grants
        }

        #[ink(message)]
        pub fn guardians(&self) -> Option<Guardians> {
            self.guardians.clone()
        }

        /// Each proposal that a guardian backs.
        #[ink(message)]
        pub fn recoveries(&self) -> Vec<Recovery> {
            self.live_proposals()
                .into_iter()
                .map(Recovery::from)
                .collect()
        }

        /// Whether enough owners signed this very hash. Never have them sign another's hash for
        /// this, since it may be an operation's: messages are for `is_valid_signature`.
        #[ink(message)]
        pub fn is_signed_by_owners(&self, hash: [u8; 32], proofs: Vec<Proof>) -> bool {
            self.owners.judge(Purpose::Operation, &hash, &proofs) == Some(true)
        }

        #[ink(message)]
        pub fn add_owner(&mut self, owner: Credential) -> Result<(), AccountError> {
            self.owners_to_change()?.add(owner)
        }

        /// Refuses to leave fewer owners than the threshold: lower that first.
        #[ink(message)]
        pub fn remove_owner(&mut self, owner: Credential) -> Result<(), AccountError> {
            self.owners_to_change()?.remove(&owner)
        }

        #[ink(message)]
        pub fn set_threshold(&mut self, threshold: u8) -> Result<(), AccountError> {
            self.owners_to_change()?.set_threshold(threshold)
        }

        #[ink(message)]
        pub fn add_session(&mut self, session: Session) -> Result<(), AccountError> {
            self.add_session_policy(session.into())
        }

        /// Like `add_session`, with a period, recipients and paymasters.
        #[ink(message)]
        pub fn add_session_policy(&mut self, policy: Policy) -> Result<(), AccountError> {
            self.only_own_operation()?;
            self.install_session(policy)
        }

        #[ink(message)]
        pub fn remove_session(&mut self, key: Credential) -> Result<(), AccountError> {
            self.only_own_operation()?;
            let mut grants = self.grants.get_or_default();
            session::remove(&mut grants, &key)?;
            self.grants.set(&grants);
            Ok(())
        }

        /// Replaces the guardians, and cancels all that the old ones proposed.
        #[ink(message)]
        pub fn set_guardians(&mut self, guardians: Option<Guardians>) -> Result<(), AccountError> {
            self.only_own_operation()?;
            self.cancel_recoveries();
            self.install_guardians(guardians)
        }

        /// A guardian backs these owners, in place of any that it backed before.
        #[ink(message)]
        pub fn approve_recovery(
            &mut self,
            owners: Vec<Credential>,
            threshold: u8,
        ) -> Result<(), AccountError> {
            let guardians = self.only_guardian()?;
            let owners = Owners::new(owners, threshold)?;
            let now = self.env().block_timestamp();
            let mut proposals = self.live_proposals();
            guardians.approve(&mut proposals, env::caller(), owners, now)?;
            self.proposals.set(&proposals);
            Ok(())
        }

        /// A guardian takes back its approval. A recovery that then has too few stops.
        #[ink(message)]
        pub fn withdraw_approval(&mut self) -> Result<(), AccountError> {
            let guardians = self.only_guardian()?;
            let mut proposals = self.live_proposals();
            let had_approved = guardians.withdraw(&mut proposals, env::caller());
            ensure(had_approved, AccountError::NotFound)?;
            self.proposals.set(&proposals);
            Ok(())
        }

        /// Drops every proposal and every approval.
        #[ink(message)]
        pub fn cancel_recovery(&mut self) -> Result<(), AccountError> {
            self.only_own_operation()?;
            ensure(self.cancel_recoveries(), AccountError::NotFound)
        }

        /// Anyone may send this once the delay is over. It also ends every session, since those
        /// may be the work of whoever took the old keys.
        #[ink(message)]
        pub fn finish_recovery(&mut self) -> Result<(), AccountError> {
            let owners = recovery::due(self.live_proposals(), self.env().block_timestamp())?;
            self.owners.replace_with(owners);
            self.proposals.set(&Vec::new());
            let grants = self.grants.get_or_default();
            if !grants.is_empty() {
                grants.into_iter().for_each(Grant::end);
                self.grants.set(&Vec::new());
            }
            if !env::caller_is_origin() {
                handover::begin();
            }
            env::emit(RecoveryFinished {});
            Ok(())
        }

        /// Replaces the account's code, and keeps its address and state.
        #[ink(message)]
        pub fn upgrade(&mut self, code_hash: [u8; 32]) -> Result<(), UpgradeError> {
            self.only_own_operation()
                .map_err(|_| UpgradeError::Unauthorized)?;
            account::upgrade(&self.entry_point, code_hash)
        }

        /// During a handover, operations must go through `execute`, which can tell whose they are.
        fn only_own_operation(&self) -> Result<(), AccountError> {
            let caller = env::caller();
            let is_own = caller == env::own_address()
                || (caller == self.entry_point && !handover::is_under_way());
            ensure(is_own, AccountError::Unauthorized)
        }

        /// What guardians approved was meant to replace the owners as they were.
        fn owners_to_change(&mut self) -> Result<&mut Owners, AccountError> {
            self.only_own_operation()?;
            self.cancel_recoveries();
            Ok(&mut self.owners)
        }

        fn live_proposals(&self) -> Vec<Proposal> {
            let mut proposals = self.proposals.get_or_default();
            recovery::drop_stale(&mut proposals, self.env().block_timestamp());
            proposals
        }

        fn only_guardian(&self) -> Result<&Guardians, AccountError> {
            let has_caller = |guardians: &&Guardians| guardians.members.contains(&env::caller());
            let guardians = self.guardians.as_ref().filter(has_caller);
            guardians.ok_or(AccountError::NotGuardian)
        }

        fn install_session(&mut self, policy: Policy) -> Result<(), AccountError> {
            let mut grants = self.grants.get_or_default();
            session::add(&mut grants, policy, &self.entry_point)?;
            self.grants.set(&grants);
            Ok(())
        }

        fn install_guardians(&mut self, guardians: Option<Guardians>) -> Result<(), AccountError> {
            guardians.as_ref().map_or(Ok(()), Guardians::check)?;
            self.guardians.clone_from(&guardians);
            recovery::announce(guardians);
            Ok(())
        }

        /// Says whether there were any.
        fn cancel_recoveries(&mut self) -> bool {
            let were_any = !self.live_proposals().is_empty();
            if were_any {
                self.proposals.set(&Vec::new());
                env::emit(RecoveryCancelled {});
            }
            were_any
        }
    }

    impl Account for ModularAccount {
        #[ink(message)]
        fn validate_user_op(
            &mut self,
            op: UserOperation,
            user_op_hash: [u8; 32],
            missing_funds: Balance,
        ) -> Result<ValidationData, Refusal> {
            only_entry_point(&self.entry_point)?;
            account::pay_prefund(&self.entry_point, missing_funds);
            let signature = Signature::of(&op)?;
            handover::admit(&op.call_data);
            if let Some(is_signed) =
                self.owners
                    .judge(Purpose::Operation, &user_op_hash, &signature.proofs)
            {
                return Ok(ValidationData::signed(is_signed));
            }
            let mut grants = self.grants.get_or_default();
            let Some(validation) = signature.judge_session(&mut grants, &op, &user_op_hash) else {
                return Ok(ValidationData::signed(false));
            };
            self.grants.set(&grants);
            validation
        }
    }

    impl Execute for ModularAccount {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            let call_data = (selector_bytes!("Execute::execute"), &calls);
            if env::caller() == self.entry_point && !handover::may_run(&call_data) {
                return Err(CallError::Unauthorized);
            }
            // One of the calls may itself finish a recovery, and the rest are then the old owners'.
            let may_change_hands =
                calls.len() > 1 && self.guardians.is_some() && !handover::is_under_way();
            account::execute_while(&self.entry_point, &calls, |index| {
                !(may_change_hands && index > 0 && handover::is_under_way())
            })
        }
    }

    impl MessageSigner for ModularAccount {
        /// Only the owners sign messages: no limit could bound what a session key's would do.
        #[ink(message)]
        fn is_valid_signature(&self, hash: [u8; 32], signature: Vec<u8>) -> bool {
            let digest = account::message_digest(&self.entry_point, &hash);
            decode_data::<Vec<Proof>>(&signature).is_ok_and(|proofs| {
                self.owners.judge(Purpose::Message, &digest, &proofs) == Some(true)
            })
        }
    }
}
