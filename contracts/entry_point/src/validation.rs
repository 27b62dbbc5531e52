//! The first pass over a bundle. Any failure here reverts all of it.

use crate::{
    events::AccountDeployed,
    ledger::Ledger,
    shield::{has_room_for, ref_time_left, Phase, Shield},
};
use aa_kit::{call::decode_ok, env};
use aa_protocol::{
    AccountId, Balance, BundleError, Code, Deployment, Failure, Hash, Limits, OpValidation,
    PaymasterValidation, Sponsorship, Timestamp, UserOperation, ValidationData, Verdict,
    MAX_BUNDLE_CONTEXT_SIZE, MAX_CONTEXT_SIZE,
};
use ink::{scale::Encode, selector_bytes};

/// What an operation did wrong.
pub struct Fault(Code, Option<Failure>);

impl Fault {
    pub fn at(self, index: u32) -> BundleError {
        BundleError::FailedOp {
            index,
            code: self.0,
            failure: self.1,
        }
    }
}

impl From<Code> for Fault {
    fn from(code: Code) -> Self {
        Self(code, None)
    }
}

pub fn require(holds: bool, code: Code) -> Result<(), Fault> {
    if holds {
        Ok(())
    } else {
        Err(code.into())
    }
}

/// An operation whose prefund has been taken and whose nonce has been used.
pub struct Prepaid<'a> {
    pub op: &'a UserOperation,
    pub index: u32,
    pub hash: Hash,
    pub prefund: Balance,
    pub answers: OpValidation,
}

impl Prepaid<'_> {
    /// Judges what the account and the paymaster answered.
    pub fn judge(&self, aggregator: Option<AccountId>, now: Timestamp) -> Result<(), Fault> {
        let account = &self.answers.account;
        let expected = aggregator.map_or(Verdict::Valid, Verdict::Aggregator);
        require(account.verdict == expected, Code::AA24)?;
        require(is_current(account, now), Code::AA22)?;
        if let Some(PaymasterValidation { validation, .. }) = &self.answers.paymaster {
            require(validation.verdict == Verdict::Valid, Code::AA34)?;
            require(is_current(validation, now), Code::AA32)?;
        }
        Ok(())
    }
}

fn is_current(data: &ValidationData, now: Timestamp) -> bool {
    (data.valid_after..=data.valid_until.unwrap_or(Timestamp::MAX)).contains(&now)
}

pub struct Validator<'a> {
    pub ledger: &'a mut Ledger,
    pub shield: &'a mut Shield,
    pub chain_id: &'a Hash,
    pub entry_deposit: Balance,
    /// The bytes of context that the bundle's paymasters have returned so far.
    pub context_size: usize,
}

impl Validator<'_> {
    pub fn validate<'op>(
        &mut self,
        index: u32,
        op: &'op UserOperation,
    ) -> Result<Prepaid<'op>, Fault> {
        let start = ref_time_left();
        let hash = op.hash(&env::own_address(), self.chain_id);
        let prefund = op.prefund().ok_or(Code::AA94)?;
        let account = self.validate_sender(index, op, &hash, prefund)?;
        let paymaster = op
            .paymaster
            .as_ref()
            .map(|paymaster| self.validate_paymaster(index, op, paymaster, &hash, prefund))
            .transpose()?;
        Ok(Prepaid {
            op,
            index,
            hash,
            prefund,
            answers: OpValidation {
                account,
                paymaster,
                ref_time: start.saturating_sub(ref_time_left()),
            },
        })
    }

    fn validate_sender(
        &mut self,
        index: u32,
        op: &UserOperation,
        hash: &Hash,
        prefund: Balance,
    ) -> Result<ValidationData, Fault> {
        // The bundler pays the deposit for the sender's new entries, so the operation must too.
        let entries = self.ledger.new_entries(&op.sender, &op.nonce);
        let entries_cost = self.entry_deposit.saturating_mul(entries.into());
        let budget = op.verification_limits.storage_deposit;
        let limits = Limits {
            storage_deposit: budget.saturating_sub(entries_cost),
            ..op.verification_limits
        };

        let meter = op.paymaster.is_none().then(|| self.ledger.transfer_meter());
        if let Some(factory) = &op.factory {
            self.deploy(index, op, factory, hash)?;
        }
        let missing_funds = meter.map_or(0, |_| {
            prefund.saturating_sub(self.ledger.deposit(&op.sender))
        });

        require(has_room_for(&[&limits]), Code::AA95)?;
        let selector = selector_bytes!("Account::validate_user_op");
        (selector, op, hash, missing_funds).encode_to(self.shield.message());
        let answer = self
            .shield
            .call(index, Phase::Validation, &op.sender, &limits)
            .and_then(decode_ok)
            .map_err(|failure| match failure {
                Failure::NotAContract => Code::AA20.into(),
                Failure::LimitExceeded => Fault(Code::AA26, Some(failure)),
                _ => Fault(Code::AA23, Some(failure)),
            })?;

        let (paid, due) = meter.map_or((0, 0), |reading| {
            (self.ledger.transferred_since(reading), prefund)
        });
        let nonce = self
            .ledger
            .use_nonce(&op.sender, op.nonce.key, paid, due)
            .ok_or(Code::AA21)?;
        require(nonce == op.nonce, Code::AA25)?;
        require(entries_cost <= budget, Code::AA26)?;
        Ok(answer)
    }

    /// The selector is fixed, so an operation cannot have the EntryPoint send a message of its
    /// choice. That is why factories need no go-between.
    #[inline(never)]
    fn deploy(
        &mut self,
        index: u32,
        op: &UserOperation,
        factory: &Deployment,
        hash: &Hash,
    ) -> Result<(), Fault> {
        require(!env::is_contract(&op.sender), Code::AA10)?;
        require(has_room_for(&[&factory.limits]), Code::AA95)?;
        let selector = selector_bytes!("AccountFactory::create_account");
        (selector, &factory.data).encode_to(self.shield.message());
        let created: AccountId = self
            .shield
            .call(index, Phase::Deployment, &factory.address, &factory.limits)
            .and_then(decode_ok)
            .map_err(|failure| Fault(Code::AA13, Some(failure)))?;
        require(created == op.sender, Code::AA14)?;
        require(env::is_contract(&op.sender), Code::AA15)?;
        env::emit(AccountDeployed {
            user_op_hash: *hash,
            sender: op.sender,
            factory: factory.address,
            paymaster: op.paymaster.as_ref().map(|paymaster| paymaster.address),
        });
        Ok(())
    }

    fn validate_paymaster(
        &mut self,
        index: u32,
        op: &UserOperation,
        paymaster: &Sponsorship,
        hash: &Hash,
        prefund: Balance,
    ) -> Result<PaymasterValidation, Fault> {
        let Sponsorship {
            address,
            verification_limits: limits,
            ..
        } = paymaster;
        require(env::is_contract(address), Code::AA30)?;
        self.ledger.adjust(address, 0, prefund).ok_or(Code::AA31)?;

        require(has_room_for(&[limits]), Code::AA95)?;
        let selector = selector_bytes!("Paymaster::validate_paymaster_user_op");
        (selector, op, hash, prefund).encode_to(self.shield.message());
        let answer: PaymasterValidation = self
            .shield
            .call(index, Phase::Paymaster, address, limits)
            .and_then(decode_ok)
            .map_err(|failure| match failure {
                Failure::MalformedOutput => Code::AA35.into(),
                Failure::LimitExceeded => Fault(Code::AA36, Some(failure)),
                _ => Fault(Code::AA33, Some(failure)),
            })?;

        self.context_size = self.context_size.saturating_add(answer.context.len());
        require(answer.context.len() <= MAX_CONTEXT_SIZE, Code::AA35)?;
        require(self.context_size <= MAX_BUNDLE_CONTEXT_SIZE, Code::AA35)?;
        Ok(answer)
    }
}
