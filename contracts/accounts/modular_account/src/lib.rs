//! An account whose owners are keys and passkeys, of which some number must sign. It may also have
//! session keys and guardians. Not audited.
//!
//! Its signature is an encoded `Vec<Proof>`. A message that returns an error is reverted, so its
//! changes need no undoing.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

mod credential;
mod error;
mod events;
mod owners;
mod recovery;
mod session;

#[ink::contract]
mod modular_account {
    use crate::{
        credential::{Credential, Proof},
        error::{ensure, AccountError},
        events::{RecoveryCancelled, RecoveryFinished},
        owners::Owners,
        recovery::{self, Guardians, Recovery},
        session::{self, Session},
    };
    use aa_kit::{
        account::{self, UpgradeError},
        decode_data, env, only_entry_point,
    };
    use aa_protocol::{Account, Call, CallError, Execute, Refusal, UserOperation, ValidationData};
    use ink::{prelude::vec::Vec, storage::Lazy};

    #[ink(storage)]
    pub struct ModularAccount {
        entry_point: AccountId,
        owners: Owners,
        guardians: Option<Guardians>,
        // A cell costs a deposit, so these two are written only once they are needed.
        sessions: Lazy<Vec<Session>>,
        recoveries: Lazy<Vec<Recovery>>,
    }

    impl ModularAccount {
        #[ink(constructor)]
        pub fn new(
            entry_point: AccountId,
            owners: Vec<Credential>,
            threshold: u8,
            guardians: Option<Guardians>,
            sessions: Vec<Session>,
        ) -> Result<Self, AccountError> {
            let mut account = Self {
                entry_point,
                owners: Owners::new(owners, threshold)?,
                guardians: None,
                sessions: Lazy::new(),
                recoveries: Lazy::new(),
            };
            account.owners.announce();
            if guardians.is_some() {
                account.install_guardians(guardians)?;
            }
            for session in sessions {
                account.install_session(session)?;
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
            self.sessions.get_or_default()
        }

        #[ink(message)]
        pub fn guardians(&self) -> Option<Guardians> {
            self.guardians.clone()
        }

        /// Each proposal that a guardian backs.
        #[ink(message)]
        pub fn recoveries(&self) -> Vec<Recovery> {
            self.recoveries.get_or_default()
        }

        /// Whether enough owners signed this hash. They may own other accounts too, so a caller
        /// that acts on the answer must put this account's address and the chain into the hash.
        #[ink(message)]
        pub fn is_signed_by_owners(&self, hash: [u8; 32], proofs: Vec<Proof>) -> bool {
            self.owners.judge(&hash, &proofs) == Some(true)
        }

        #[ink(message)]
        pub fn add_owner(&mut self, owner: Credential) -> Result<(), AccountError> {
            self.only_own_operation()?;
            self.owners.add(owner)
        }

        /// Refuses to leave fewer owners than the threshold: lower that first.
        #[ink(message)]
        pub fn remove_owner(&mut self, owner: Credential) -> Result<(), AccountError> {
            self.only_own_operation()?;
            self.owners.remove(&owner)
        }

        #[ink(message)]
        pub fn set_threshold(&mut self, threshold: u8) -> Result<(), AccountError> {
            self.only_own_operation()?;
            self.owners.set_threshold(threshold)
        }

        #[ink(message)]
        pub fn add_session(&mut self, session: Session) -> Result<(), AccountError> {
            self.only_own_operation()?;
            self.install_session(session)
        }

        #[ink(message)]
        pub fn remove_session(&mut self, key: Credential) -> Result<(), AccountError> {
            self.only_own_operation()?;
            let mut sessions = self.sessions();
            session::remove(&mut sessions, &key)?;
            self.sessions.set(&sessions);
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
            let mut recoveries = self.recoveries();
            guardians.approve(&mut recoveries, env::caller(), owners, now)?;
            self.recoveries.set(&recoveries);
            Ok(())
        }

        /// A guardian takes back its approval. A recovery that then has too few stops.
        #[ink(message)]
        pub fn withdraw_approval(&mut self) -> Result<(), AccountError> {
            let guardians = self.only_guardian()?;
            let mut recoveries = self.recoveries();
            let had_approved = guardians.withdraw(&mut recoveries, env::caller());
            ensure(had_approved, AccountError::NotFound)?;
            self.recoveries.set(&recoveries);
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
            let owners = recovery::due(self.recoveries(), self.env().block_timestamp())?;
            self.owners.replace_with(owners);
            self.recoveries.set(&Vec::new());
            let sessions = self.sessions();
            if !sessions.is_empty() {
                sessions.into_iter().for_each(Session::end);
                self.sessions.set(&Vec::new());
            }
            env::emit(RecoveryFinished {});
            Ok(())
        }

        /// Replaces the account's code, and keeps its address and state.
        #[ink(message)]
        pub fn upgrade(&mut self, code_hash: [u8; 32]) -> Result<(), UpgradeError> {
            account::upgrade(&self.entry_point, code_hash)
        }

        fn only_own_operation(&self) -> Result<(), AccountError> {
            let is_own = account::is_own_operation(&self.entry_point);
            ensure(is_own, AccountError::Unauthorized)
        }

        fn only_guardian(&self) -> Result<&Guardians, AccountError> {
            let has_caller = |guardians: &&Guardians| guardians.members.contains(&env::caller());
            let guardians = self.guardians.as_ref().filter(has_caller);
            guardians.ok_or(AccountError::NotGuardian)
        }

        fn install_session(&mut self, session: Session) -> Result<(), AccountError> {
            let mut sessions = self.sessions();
            session::add(&mut sessions, session)?;
            self.sessions.set(&sessions);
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
            let were_any = !self.recoveries().is_empty();
            if were_any {
                self.recoveries.set(&Vec::new());
                env::emit(RecoveryCancelled {});
            }
            were_any
        }

        /// A session key signs alone.
        fn validate_session(
            &mut self,
            op: &UserOperation,
            hash: &[u8; 32],
            proofs: &[Proof],
        ) -> Result<ValidationData, Refusal> {
            let [proof] = proofs else {
                return Ok(ValidationData::signed(false));
            };
            let mut sessions = self.sessions();
            let is_named = |it: &&mut Session| it.key.public_key() == proof.public_key;
            let Some(session) = sessions.iter_mut().find(is_named) else {
                return Ok(ValidationData::signed(false));
            };
            let validation = session.authorize(op, hash, proof)?;
            self.sessions.set(&sessions);
            Ok(validation)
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
            let proofs: Vec<Proof> = decode_data(&op.signature)?;
            match self.owners.judge(&user_op_hash, &proofs) {
                Some(is_signed) => Ok(ValidationData::signed(is_signed)),
                None => self.validate_session(&op, &user_op_hash, &proofs),
            }
        }
    }

    impl Execute for ModularAccount {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            account::execute(&self.entry_point, &calls)
        }
    }
}
