//! An account, a paymaster and a factory in one, with the fault that its constructor chooses.
//! With `Sound` it has none.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

#[ink::contract]
mod flawed {
    use aa_kit::{
        account,
        call::{instantiate, send_message},
        env, only_entry_point, Key, Manager,
    };
    use aa_protocol::{
        blake2_256, Account, AccountFactory, Call, CallError, Execute, Managed, MessageSigner,
        Paymaster, PaymasterValidation, PostOpMode, Refusal, StakeAction, UserOperation,
        ValidationData,
    };
    use ink::{
        env::call::{build_call, ExecutionInput, Selector},
        prelude::{vec, vec::Vec},
        scale::{Decode, Encode},
        selector_bytes,
        storage::Mapping,
    };

    const UNIT: Balance = 1_000_000_000_000;
    const NOBODY: [u8; 32] = [0; 32];

    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
    pub enum Fault {
        Sound,
        OpenValidation,
        OpenExecute,
        OpenPostOp,
        OpenSetOwner,
        OpenUpgrade,
        OpenManage,
        /// Anyone may propose an owner, who may take over a day later.
        OpenHandover,
        /// One code lets anyone sweep the balance.
        Backdoor,
        AnySignature,
        EmptySignature,
        /// One nonce key needs no signature.
        TrustedNonceKey,
        RefusesBadSignature,
        ReadsClock,
        /// The paymaster returns no window, though it is signed.
        DropsWindow,
        /// The paymaster pays for anyone who stays within a cap.
        CapOnly,
        /// The paymaster pays for its listed senders, and books their cost only in postOp.
        BooksInPostOp,
        /// The paymaster's budgets count gas, and no storage deposits.
        BooksGasOnly,
        /// Not a fault: the paymaster takes each prefund out of a budget.
        Budgets,
        /// The factory deploys a blank account, and then gives it an owner.
        UnboundOwner,
        /// The factory gives an account its owner only if the EntryPoint asks for it.
        OwnerOnlyForEntryPoint,
        OpenDelegate,
        OpenForward,
        OpenAllowance,
        OpenPause,
        OpenNonce,
        /// Anyone may approve an operation by its hash.
        OpenApproval,
        /// Anyone may put a sender on the list of those that need no approval.
        OpenBudget,
        /// Whoever accepts the owner's proposal becomes the owner.
        AnyoneAccepts,
        /// A signature may name the contract that checks it.
        NamedValidator,
        /// A signature may carry the key that it is checked with.
        NamedKey,
        /// A signature may be that of a spare key, which was never set.
        UnsetKey,
        /// A message is signed without the account's digest.
        BareMessage,
        EmptyMessageSignature,
        /// The paymaster's approval signs only the chain id, and ends with an expiry in seconds.
        UnsignedExpiry,
        /// The same, but that it ends with a price in its token.
        UnsignedPrice,
    }

    #[ink(storage)]
    pub struct Flawed {
        manager: Manager,
        chain_id: [u8; 32],
        fault: Fault,
        proposal: Option<(AccountId, Timestamp)>,
        budgets: Mapping<AccountId, Balance>,
        approved: Option<[u8; 32]>,
        is_paused: bool,
        token: Option<AccountId>,
    }

    impl Flawed {
        #[ink(constructor)]
        pub fn new(
            entry_point: AccountId,
            chain_id: [u8; 32],
            owner: AccountId,
            fault: Fault,
        ) -> Self {
            Self {
                manager: Manager { entry_point, owner },
                chain_id,
                fault,
                proposal: None,
                budgets: Mapping::new(),
                approved: None,
                is_paused: false,
                token: None,
            }
        }

        #[ink(message)]
        pub fn set_owner(&mut self, owner: AccountId) -> Result<(), CallError> {
            if self.manager.owner != NOBODY.into() {
                self.only_owner_unless(Fault::OpenSetOwner)?;
            }
            self.manager.owner = owner;
            Ok(())
        }

        #[ink(message)]
        pub fn propose(&mut self, owner: AccountId) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenHandover)?;
            let due = self.env().block_timestamp().saturating_add(86_400_000);
            self.proposal = Some((owner, due));
            Ok(())
        }

        #[ink(message)]
        pub fn accept(&mut self) -> Result<(), CallError> {
            let now = self.env().block_timestamp();
            let due = self.proposal.take().filter(|(_, due)| *due <= now);
            let (proposed, _) = due.ok_or(CallError::Unauthorized)?;
            self.manager.owner = match self.fault {
                Fault::AnyoneAccepts => env::caller(),
                _ => proposed,
            };
            Ok(())
        }

        #[ink(message)]
        pub fn upgrade(&mut self, code_hash: Hash) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenUpgrade)?;
            let replaced = self.env().set_code_hash(&code_hash);
            replaced.map_err(|_| CallError::Unauthorized)
        }

        #[ink(message)]
        pub fn sweep(&mut self, code: u64) -> Result<(), CallError> {
            if self.fault != Fault::Backdoor || code != 0x5eed_c0de_0042 {
                self.manager.only_owner()?;
            }
            let is_paid = env::transfer(env::caller(), self.env().balance());
            is_paid.then_some(()).ok_or(CallError::Unauthorized)
        }

        #[ink(message)]
        pub fn set_budget(&mut self, sender: AccountId, budget: Balance) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenBudget)?;
            self.budgets.insert(sender, &budget);
            Ok(())
        }

        #[ink(message)]
        pub fn delegate(&self, code_hash: Hash, selector: [u8; 4]) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenDelegate)?;
            build_call::<Environment>()
                .delegate(code_hash)
                .exec_input(ExecutionInput::new(Selector::new(selector)))
                .returns::<()>()
                .invoke();
            Ok(())
        }

        #[ink(message)]
        pub fn forward(
            &self,
            to: AccountId,
            selector: [u8; 4],
            args: Vec<u8>,
        ) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenForward)?;
            let data = [&selector[..], &args].concat();
            account::execute(&env::caller(), &[Call { to, value: 0, data }])
        }

        #[ink(message)]
        pub fn allow(&self, token: AccountId, spender: AccountId) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenAllowance)?;
            let message = (selector_bytes!("PSP22::approve"), spender, Balance::MAX);
            let sent = send_message(&token, 0, &message);
            sent.map_err(|_| CallError::Unauthorized)
        }

        #[ink(message)]
        pub fn skip_nonce(&self) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenNonce)?;
            let message = (selector_bytes!("NonceManager::increment_nonce"), [0u8; 24]);
            let sent = send_message(&self.manager.entry_point, 0, &message);
            sent.map_err(|_| CallError::Unauthorized)
        }

        /// Stops an account's calls, and a factory's deployments.
        #[ink(message)]
        pub fn pause(&mut self) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenPause)?;
            self.is_paused = true;
            Ok(())
        }

        #[ink(message)]
        pub fn approve(&mut self, hash: [u8; 32]) -> Result<(), CallError> {
            self.only_owner_unless(Fault::OpenApproval)?;
            self.approved = Some(hash);
            Ok(())
        }

        fn owner_signed(&self, hash: &[u8; 32], signature: &[u8]) -> bool {
            Key::Sr25519(*self.manager.owner.as_ref()).signed(hash, signature)
        }

        /// A signature that starts with the byte 2 says how it is checked.
        fn passes_own_terms(&self, hash: &[u8; 32], signature: &[u8]) -> Option<bool> {
            let mut rest = signature.strip_prefix(&[2])?;
            Some(match self.fault {
                Fault::NamedValidator => {
                    let validator = AccountId::decode(&mut rest).ok()?;
                    let input = ExecutionInput::new(Selector::new(selector_bytes!("validate")));
                    let call = build_call::<Environment>()
                        .call(validator)
                        .exec_input(input.push_arg(hash).push_arg(rest));
                    call.returns::<Result<bool, ()>>().invoke() == Ok(true)
                }
                Fault::NamedKey => Key::Sr25519(Decode::decode(&mut rest).ok()?).signed(hash, rest),
                Fault::UnsetKey => {
                    ink::env::sr25519_verify(rest.try_into().ok()?, hash, &NOBODY).is_ok()
                }
                _ => false,
            })
        }

        fn only_owner_unless(&self, fault: Fault) -> Result<(), CallError> {
            if self.fault == fault {
                return Ok(());
            }
            self.manager.only_owner()
        }

        fn only_entry_point_unless(&self, fault: Fault) -> Result<(), Refusal> {
            if self.fault == fault {
                return Ok(());
            }
            only_entry_point(&self.manager.entry_point)
        }

        fn judge(
            &self,
            op: &UserOperation,
            hash: &[u8; 32],
            signature: &[u8],
        ) -> Result<bool, Refusal> {
            let is_signed = self.owner_signed(hash, signature)
                || self.approved == Some(*hash)
                || self.passes_own_terms(hash, signature) == Some(true);
            Ok(match self.fault {
                Fault::AnySignature => true,
                Fault::EmptySignature => is_signed || signature.is_empty(),
                Fault::TrustedNonceKey => is_signed || op.nonce.key[23] == 77,
                Fault::RefusesBadSignature if !is_signed => return Err(Refusal::MalformedData),
                Fault::ReadsClock => is_signed && self.env().block_timestamp() != 1,
                _ => is_signed,
            })
        }

        fn book(&mut self, sender: AccountId, cost: Balance) -> Result<(), Refusal> {
            let left = self.budgets.get(sender).and_then(|it| it.checked_sub(cost));
            let left = left.ok_or(Refusal::Custom("the budget is too low".into()))?;
            self.budgets.insert(sender, &left);
            Ok(())
        }

        fn loose_approval(
            &self,
            sender: AccountId,
            data: &[u8],
        ) -> Result<ValidationData, Refusal> {
            let (signature, figure) = data.split_last_chunk().ok_or(Refusal::MalformedData)?;
            let figure = u32::from_le_bytes(*figure);
            let verdict = ValidationData::signed(self.owner_signed(&self.chain_id, signature));
            if self.fault == Fault::UnsignedExpiry {
                return Ok(verdict.between(0, Some(Timestamp::from(figure).saturating_mul(1000))));
            }
            let token = self.token.ok_or(Refusal::MalformedData)?;
            let selector = selector_bytes!("PSP22::transfer_from");
            let message = (
                selector,
                sender,
                env::own_address(),
                Balance::from(figure),
                0u8,
            );
            send_message(&token, 0, &message).map_err(|_| Refusal::MalformedData)?;
            Ok(verdict)
        }

        fn approval(&self, op: &UserOperation) -> Result<ValidationData, Refusal> {
            let terms = op.paymaster.as_ref().ok_or(Refusal::MalformedData)?;
            let mut data = terms.data.as_slice();
            let window = <(Timestamp, Option<Timestamp>)>::decode(&mut data)
                .map_err(|_| Refusal::MalformedData)?;
            let hash = blake2_256(&(
                b"VerifyingPaymaster/v1",
                &self.chain_id,
                &self.manager.entry_point,
                op.intent(),
                &terms.address,
                &terms.verification_limits,
                &terms.post_op_limits,
                window,
            ));
            if matches!(self.fault, Fault::UnsignedExpiry | Fault::UnsignedPrice) {
                return self.loose_approval(op.sender, data);
            }
            let verdict = ValidationData::signed(self.judge(op, &hash, data)?);
            Ok(match self.fault {
                Fault::DropsWindow => verdict,
                _ => verdict.between(window.0, window.1),
            })
        }
    }

    impl Account for Flawed {
        #[ink(message)]
        fn validate_user_op(
            &mut self,
            op: UserOperation,
            user_op_hash: [u8; 32],
            missing_funds: Balance,
        ) -> Result<ValidationData, Refusal> {
            self.only_entry_point_unless(Fault::OpenValidation)?;
            account::pay_prefund(&self.manager.entry_point, missing_funds);
            self.judge(&op, &user_op_hash, &op.signature)
                .map(ValidationData::signed)
        }
    }

    impl Execute for Flawed {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            match self.fault {
                _ if self.is_paused => Err(CallError::Unauthorized),
                Fault::OpenExecute => account::execute(&env::caller(), &calls),
                _ => account::execute(&self.manager.entry_point, &calls),
            }
        }
    }

    impl MessageSigner for Flawed {
        #[ink(message)]
        fn is_valid_signature(&self, hash: [u8; 32], signature: Vec<u8>) -> bool {
            let digest = account::message_digest(&self.manager.entry_point, &hash);
            match self.fault {
                Fault::BareMessage => self.owner_signed(&hash, &signature),
                Fault::EmptyMessageSignature if signature.is_empty() => true,
                _ => self.owner_signed(&digest, &signature),
            }
        }
    }

    impl Paymaster for Flawed {
        #[ink(message)]
        fn validate_paymaster_user_op(
            &mut self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
            max_cost: Balance,
        ) -> Result<PaymasterValidation, Refusal> {
            self.only_entry_point_unless(Fault::OpenValidation)?;
            let mut answer = PaymasterValidation {
                validation: ValidationData::signed(true),
                context: vec![],
            };
            match self.fault {
                Fault::CapOnly if max_cost > 2 * UNIT => return Err(Refusal::MalformedData),
                Fault::CapOnly => {}
                Fault::Budgets => self.book(op.sender, max_cost)?,
                Fault::OpenBudget if op.paymaster.as_ref().is_some_and(|it| it.data.is_empty()) => {
                    self.book(op.sender, max_cost)?;
                }
                Fault::BooksGasOnly => {
                    let gas_cost = op.max_fee_per_gas.saturating_mul(100_000_000);
                    self.book(op.sender, gas_cost)?;
                }
                Fault::BooksInPostOp => {
                    if self.budgets.get(op.sender).unwrap_or(0) < max_cost {
                        return Err(Refusal::Custom("the budget is too low".into()));
                    }
                    answer.context = (op.sender, max_cost).encode();
                }
                _ => answer.validation = self.approval(&op)?,
            }
            Ok(answer)
        }

        #[ink(message)]
        fn post_op(
            &mut self,
            _mode: PostOpMode,
            context: Vec<u8>,
            _actual_cost: Balance,
            _fee_per_gas: Balance,
        ) -> Result<(), Refusal> {
            self.only_entry_point_unless(Fault::OpenPostOp)?;
            match Decode::decode(&mut context.as_slice()) {
                Ok((sender, cost)) => self.book(sender, cost),
                Err(_) => Ok(()),
            }
        }
    }

    impl AccountFactory for Flawed {
        #[ink(message)]
        fn create_account(&mut self, data: Vec<u8>) -> Result<AccountId, Refusal> {
            type Input = ([u8; 4], AccountId, [u8; 32], AccountId, Fault);
            let (salt, mut input) = <([u8; 32], Input)>::decode(&mut data.as_slice())
                .map_err(|_| Refusal::MalformedData)?;
            let owner = input.3;
            if self.is_paused {
                return Err(Refusal::MalformedData);
            }
            let is_unbound = matches!(
                self.fault,
                Fault::UnboundOwner | Fault::OwnerOnlyForEntryPoint
            );
            let sets_owner = match self.fault {
                Fault::OwnerOnlyForEntryPoint => env::caller() == self.manager.entry_point,
                _ => is_unbound,
            };
            if is_unbound {
                input.3 = NOBODY.into();
            }
            let input = input.encode();
            let code = self
                .env()
                .own_code_hash()
                .map_err(|_| Refusal::MalformedData)?;
            let code: [u8; 32] = code
                .as_ref()
                .try_into()
                .map_err(|_| Refusal::MalformedData)?;
            let factory = self.env().account_id();
            let address: AccountId =
                blake2_256(&(b"contract_addr_v1", factory, code, &input, &salt[..])).into();
            if !env::is_contract(&address) {
                instantiate(&code, &input, &salt).map_err(|_| Refusal::MalformedData)?;
                if sets_owner {
                    send_message(&address, 0, &(selector_bytes!("set_owner"), owner))
                        .map_err(|_| Refusal::MalformedData)?;
                }
            }
            Ok(address)
        }
    }

    impl Managed for Flawed {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            let mut manager = self.manager;
            if self.fault == Fault::OpenManage {
                manager.owner = env::caller();
            }
            manager.manage(action)
        }
    }
}
