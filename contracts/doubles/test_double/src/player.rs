//! Plays scripts.

use crate::{
    host::{self, Access, Terms},
    script::{Action, Note, Script, Slot},
};
use aa_kit::{call, env, Manager};
use aa_protocol::{AccountId, Balance, Failure, Hash, Limits, Refusal, ValidationData, Verdict};
use core::hint::black_box;
use ink::{
    env::{
        call::{build_call, ExecutionInput, Selector},
        DefaultEnvironment,
    },
    prelude::{string::String, vec, vec::Vec},
    scale::{Decode, Encode},
    selector_bytes,
};

const RUN: [u8; 4] = selector_bytes!("run");

#[ink::event]
pub struct Marked {
    pub tag: u32,
}

/// Takes a script off the front of some data, if that starts with the input of `run`.
pub fn take_script(data: &mut &[u8]) -> Result<Script, Refusal> {
    let Some(rest) = data.strip_prefix(&RUN) else {
        return Ok(Script::new());
    };
    *data = rest;
    Script::decode(data).map_err(|_| Refusal::MalformedData)
}

enum Stop {
    Refused(String),
    Failed(Failure),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// The state of one message: what it has seen, and what it will answer.
pub struct Player {
    manager: Manager,
    buffer: Vec<u8>,
    pub notes: Vec<Note>,
    pub validation: ValidationData,
    pub context: Vec<u8>,
    pub pays_prefund: bool,
    pub deploys: bool,
    pub address: Option<AccountId>,
}

impl Player {
    pub fn new(manager: Manager) -> Self {
        Self {
            manager,
            buffer: call::output_buffer(),
            notes: Vec::new(),
            validation: ValidationData::signed(true),
            context: Vec::new(),
            pays_prefund: true,
            deploys: true,
            address: None,
        }
    }

    pub fn play(mut self, script: &[Action]) -> Result<Self, Refusal> {
        let terms = Terms {
            limits: Limits::default(),
            allows_reentry: true,
        };
        match self.all(script, terms) {
            Ok(()) => Ok(self),
            Err(Stop::Refused(reason)) => Err(Refusal::Custom(reason)),
            Err(Stop::Failed(_)) => Err(Refusal::Custom("a call in the script failed".into())),
        }
    }

    fn all(&mut self, script: &[Action], terms: Terms) -> Result<(), Stop> {
        script.iter().try_for_each(|action| self.one(action, terms))
    }

    fn one(&mut self, action: &Action, terms: Terms) -> Result<(), Stop> {
        use Action::*;
        let entry_point = self.manager.entry_point;
        match action {
            Refuse(reason) => return Err(Stop::Refused(reason.clone())),
            RevertWith(output) => host::finish(true, output),
            RevertZeros(size) => host::finish(true, &zeros(*size)),
            ReturnWith(output) => host::finish(false, output),
            ReturnZeros(size) => host::finish(false, &zeros(*size)),
            Trap => panic!("the script says to trap"),
            Spin(rounds) => (0..*rounds).for_each(|round| _ = black_box(round)),
            Loop => loop {
                black_box(());
            },
            Mark(tag) => env::emit(Marked { tag: *tag }),

            Host(function) => self.note(host::ask(*function)),
            IsContract(account) => self.note(env::is_contract(account)),
            CodeHash(account) => self.note(host::code_hash(account)),
            Transfer { to, value } => {
                if !env::transfer(*to, *value) {
                    return Err(Failure::TransferFailed.into());
                }
            }
            RuntimeTransfer { to, value } => self.note(host::runtime_transfer(to, *value)),
            Instantiate(salt) => {
                let no_scripts = (Script::new(), Script::new(), None::<Hash>);
                let input = (selector_bytes!("new"), self.manager, no_scripts).encode();
                call::instantiate(&host::own_code_hash(), &input, &salt.to_le_bytes())
                    .map_err(|_| Failure::Trapped)?;
            }
            Terminate(beneficiary) => host::terminate(beneficiary),
            SetCodeHash(hash) => self.note(host::set_code_hash(hash)),
            LockDependency(hash) => host::lock_dependency(hash),
            UnlockDependency(hash) => host::unlock_dependency(hash),

            Read(slot) => self.note(host::touch(slot, Access::Read, false)),
            Contains(slot) => self.note(host::touch(slot, Access::Contains, false)),
            Write(slot) => self.note(host::touch(slot, Access::Write, false)),
            Clear(slot) => self.note(host::touch(slot, Access::Clear, false)),
            Take(slot) => self.note(host::touch(slot, Access::Take, false)),
            ReadTransient(slot) => self.note(host::touch(slot, Access::Read, true)),
            ContainsTransient(slot) => self.note(host::touch(slot, Access::Contains, true)),
            WriteTransient(slot) => self.note(host::touch(slot, Access::Write, true)),
            ClearTransient(slot) => self.note(host::touch(slot, Access::Clear, true)),
            TakeTransient(slot) => self.note(host::touch(slot, Access::Take, true)),
            ReadFixed(key) => self.note(host::read_fixed(key)),
            Fill(items) => fill(*items),
            RequireEmpty(slot) => {
                if host::touch(slot, Access::Contains, false) {
                    return Err(Stop::Refused("the slot is not empty".into()));
                }
            }

            Call { to, script } => self.call(to, 0, &(RUN, script).encode(), terms)?,
            CallRaw { to, value, input } => self.call(to, *value, input, terms)?,
            CallByBuilder { to, script } => self.note(call_by_builder(*to, script)),
            Delegate(script) => self.delegate(&host::own_code_hash(), &(RUN, script).encode())?,
            DelegateTo(hash) => self.delegate(hash, &[])?,
            Limited { limits, script } => {
                let limits = *limits;
                self.all(script, Terms { limits, ..terms })?;
            }
            NoReentry(script) => {
                let allows_reentry = false;
                self.all(
                    script,
                    Terms {
                        allows_reentry,
                        ..terms
                    },
                )?;
            }
            Try(script) => match self.all(script, terms) {
                Err(Stop::Failed(failure)) => self.notes.push(Note::Caught(failure)),
                other => other?,
            },
            Repeat { times, script } => (0..*times).try_for_each(|_| self.all(script, terms))?,

            DepositTo { account, value } => {
                let input = (selector_bytes!("StakeManager::deposit_to"), account).encode();
                self.call(&entry_point, *value, &input, terms)?;
            }
            WithdrawTo { to, amount } => {
                let input = (selector_bytes!("StakeManager::withdraw_to"), to, amount).encode();
                self.call(&entry_point, 0, &input, terms)?;
            }
            IncrementNonce(key) => {
                let selector = selector_bytes!("NonceManager::increment_nonce");
                self.call(&entry_point, 0, &(selector, [0u8; 23], key).encode(), terms)?;
            }
            Reenter => {
                let selector = selector_bytes!("EntryPoint::handle_ops");
                let input = (selector, Script::new(), env::own_address()).encode();
                self.call(&entry_point, 0, &input, terms)?;
            }

            BadSignature => self.validation.verdict = Verdict::BadSignature,
            Aggregator(aggregator) => self.validation.verdict = Verdict::Aggregator(*aggregator),
            ValidAfter(time) => self.validation.valid_after = *time,
            ValidUntil(time) => self.validation.valid_until = Some(*time),
            SkipPrefund => self.pays_prefund = false,
            Context(size) => self.context = zeros(*size),
            PostOp(script) => self.context = (RUN, script).encode(),
            SkipDeployment => self.deploys = false,
            ReturnAddress(address) => self.address = Some(*address),
        }
        Ok(())
    }

    fn note(&mut self, answer: impl Into<u128>) {
        self.notes.push(Note::Answer(answer.into()));
    }

    fn call(
        &mut self,
        to: &AccountId,
        value: Balance,
        input: &[u8],
        terms: Terms,
    ) -> Result<(), Stop> {
        let output = host::call(to, value, input, terms, &mut self.buffer)?;
        self.notes.push(Note::Output(output));
        Ok(())
    }

    fn delegate(&mut self, code_hash: &Hash, input: &[u8]) -> Result<(), Stop> {
        let output = host::delegate(code_hash, input, &mut self.buffer)?;
        self.notes.push(Note::Output(output));
        Ok(())
    }
}

fn call_by_builder(to: AccountId, script: &Script) -> bool {
    let call = build_call::<DefaultEnvironment>()
        .call(to)
        .exec_input(ExecutionInput::new(Selector::new(RUN)).push_arg(script))
        .returns::<Result<u8, u8>>();
    matches!(call.try_invoke(), Ok(Ok(Ok(_))))
}

fn zeros(size: u32) -> Vec<u8> {
    vec![0; size as usize]
}

/// Goes past the items of earlier runs, so that each run costs a new deposit.
fn fill(items: u32) {
    (0u32..)
        .filter(|index| !host::touch(&Slot::Raw((b"fill", index).encode()), Access::Write, false))
        .take(items as usize)
        .for_each(drop);
}
