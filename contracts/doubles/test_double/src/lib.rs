//! An account, factory, paymaster and aggregator that does what a script says. For tests only: it
//! checks no caller and no signature. `docs/reference/doubles.md` describes it.
//!
//! In each role it first plays the script that it stores, and then the one that the operation
//! carries for it, if any: the input of `run`, at the start of the signature, the factory's data
//! or the paymaster's data.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

mod host;
mod player;
mod script;
mod sys;

#[ink::contract]
mod test_double {
    use crate::{
        host,
        player::{take_script, Player},
        script::{Action, Note},
    };
    use aa_kit::{account, call::instantiate, Manager};
    use aa_protocol::{
        blake2_256, Account, AccountFactory, Aggregator, Call, CallError, Execute, ExecuteUserOp,
        Managed, Paymaster, PaymasterQuote, PaymasterValidation, PostOpMode, Refusal, StakeAction,
        UserOperation, ValidationData,
    };
    use ink::prelude::vec::Vec;

    /// What `post_op` was told.
    #[ink(event)]
    pub struct PostOpCalled {
        mode: PostOpMode,
        actual_cost: Balance,
        fee_per_gas: Balance,
    }

    /// What `execute_user_op` was told.
    #[ink(event)]
    pub struct UserOpExecuted {
        user_op_hash: [u8; 32],
        sequence: u64,
    }

    /// What `validate_signatures` was told.
    #[ink(event)]
    pub struct GroupValidated {
        user_op_hashes: Vec<[u8; 32]>,
    }

    /// The script is in the root cell, so that reading it breaks no storage rule.
    #[ink(storage)]
    pub struct TestDouble {
        manager: Manager,
        script: Vec<Action>,
        account_code_hash: Option<[u8; 32]>,
    }

    impl TestDouble {
        /// `on_deploy` is played here. As a factory it deploys `account_code_hash`, or else doubles.
        #[ink(constructor)]
        pub fn new(
            entry_point: AccountId,
            owner: AccountId,
            script: Vec<Action>,
            on_deploy: Vec<Action>,
            account_code_hash: Option<[u8; 32]>,
        ) -> Result<Self, Refusal> {
            let manager = Manager { entry_point, owner };
            Player::new(manager).play(&on_deploy)?;
            Ok(Self {
                manager,
                script,
                account_code_hash,
            })
        }

        /// Plays a script, without the stored one, and returns what it saw.
        #[ink(message, payable)]
        pub fn run(&self, script: Vec<Action>) -> Result<Vec<Note>, Refusal> {
            Ok(Player::new(self.manager).play(&script)?.notes)
        }

        /// Replaces the stored script.
        #[ink(message)]
        pub fn set_script(&mut self, script: Vec<Action>) {
            self.script = script;
        }

        fn play_both(&self, data: &mut &[u8]) -> Result<Player, Refusal> {
            Player::new(self.manager)
                .play(&self.script)?
                .play(&take_script(data)?)
        }
    }

    fn check_aggregated(op: &UserOperation) -> Result<(), Refusal> {
        let script = take_script(&mut &op.signature[..])?;
        if script
            .iter()
            .any(|action| matches!(action, Action::BadSignature))
        {
            return Err(Refusal::Custom("bad signature".into()));
        }
        Ok(())
    }

    impl Account for TestDouble {
        #[ink(message)]
        fn validate_user_op(
            &mut self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
            missing_funds: Balance,
        ) -> Result<ValidationData, Refusal> {
            let player = self.play_both(&mut &op.signature[..])?;
            if player.pays_prefund {
                account::pay_prefund(&self.manager.entry_point, missing_funds);
            }
            Ok(player.validation)
        }
    }

    impl Execute for TestDouble {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            account::execute(&self.manager.entry_point, &calls)
        }
    }

    impl ExecuteUserOp for TestDouble {
        #[ink(message)]
        fn execute_user_op(
            &self,
            op: UserOperation,
            user_op_hash: [u8; 32],
        ) -> Result<(), CallError> {
            self.env().emit_event(UserOpExecuted {
                user_op_hash,
                sequence: op.nonce.sequence,
            });
            Ok(())
        }
    }

    impl AccountFactory for TestDouble {
        /// After the script, if any, the data is as `account_factory` reads it.
        #[ink(message)]
        fn create_account(&mut self, data: Vec<u8>) -> Result<AccountId, Refusal> {
            let mut data = &data[..];
            let player = self.play_both(&mut data)?;
            let (salt, input) = data.split_at_checked(32).ok_or(Refusal::MalformedData)?;
            let code_hash = self.account_code_hash.unwrap_or_else(host::own_code_hash);
            if player.deploys {
                instantiate(&code_hash, input, salt)
                    .map_err(|_| Refusal::Custom("the account's constructor failed".into()))?;
            }
            let factory = self.env().account_id();
            let address = blake2_256(&(b"contract_addr_v1", factory, code_hash, input, salt));
            Ok(player.address.unwrap_or(address.into()))
        }
    }

    impl Paymaster for TestDouble {
        #[ink(message)]
        fn validate_paymaster_user_op(
            &mut self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
            _max_cost: Balance,
        ) -> Result<PaymasterValidation, Refusal> {
            let data = op.paymaster.ok_or(Refusal::MalformedData)?.data;
            let player = self.play_both(&mut &data[..])?;
            Ok(PaymasterValidation {
                validation: player.validation,
                context: player.context,
            })
        }

        #[ink(message)]
        fn post_op(
            &mut self,
            mode: PostOpMode,
            context: Vec<u8>,
            actual_cost: Balance,
            fee_per_gas: Balance,
        ) -> Result<(), Refusal> {
            self.env().emit_event(PostOpCalled {
                mode,
                actual_cost,
                fee_per_gas,
            });
            self.run(take_script(&mut &context[..])?).map(drop)
        }
    }

    impl Aggregator for TestDouble {
        #[ink(message)]
        fn validate_signatures(
            &self,
            ops: Vec<UserOperation>,
            user_op_hashes: Vec<[u8; 32]>,
            signature: Vec<u8>,
        ) -> Result<(), Refusal> {
            self.play_both(&mut &signature[..])?;
            self.env().emit_event(GroupValidated { user_op_hashes });
            ops.iter().try_for_each(check_aggregated)
        }

        #[ink(message)]
        fn validate_user_op_signature(
            &self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
        ) -> Result<Vec<u8>, Refusal> {
            check_aggregated(&op)?;
            Ok(op.signature)
        }

        #[ink(message)]
        fn aggregate_signatures(&self, _ops: Vec<UserOperation>) -> Result<Vec<u8>, Refusal> {
            Ok(Vec::new())
        }
    }

    impl PaymasterQuote for TestDouble {
        #[ink(message)]
        fn max_charge(&self, _max_cost: Balance) -> Balance {
            0
        }
    }

    impl Managed for TestDouble {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
