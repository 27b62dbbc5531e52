//! A bundle from start to end: group signatures, every validation, every execution, the payment.

use crate::{
    events::{BeforeExecution, SignatureAggregatorChanged},
    execution::Executor,
    ledger::Ledger,
    shield::{Phase, Shield},
    validation::{Prepaid, Validator},
};
use aa_kit::{call::decode_ok, env};
use aa_protocol::{
    AccountId, Balance, BundleError, Code, Hash, Limits, OpGroup, OpValidation, Timestamp,
    UserOperation, MAX_BUNDLE_OPS, REF_TIME_PER_GAS,
};
use ink::{env::DefaultEnvironment, prelude::vec::Vec, scale::Encode, selector_bytes};

/// An aggregator gets what weight is left, at the bundler's expense, and may store nothing.
const AGGREGATOR_LIMITS: Limits = Limits {
    ref_time: u64::MAX,
    proof_size: u64::MAX,
    storage_deposit: 0,
};

pub fn base_fee_per_gas() -> Balance {
    // The pallet rounds down, which would leave the bundler short.
    ink::env::weight_to_fee::<DefaultEnvironment>(REF_TIME_PER_GAS).saturating_add(1)
}

/// Operations that keep their own signatures.
pub fn plain_group(ops: Vec<UserOperation>) -> [OpGroup; 1] {
    [OpGroup {
        ops,
        aggregator: None,
        signature: Vec::new(),
    }]
}

pub struct Bundle<'a> {
    groups: &'a [OpGroup],
    op_count: usize,
    ledger: &'a mut Ledger,
    chain_id: &'a Hash,
    entry_deposit: Balance,
    shield: Shield,
}

impl<'a> Bundle<'a> {
    pub fn new(
        groups: &'a [OpGroup],
        ledger: &'a mut Ledger,
        chain_id: &'a Hash,
        entry_deposit: Balance,
    ) -> Result<Self, BundleError> {
        // This is the reentry guard: whatever an operation calls is a contract.
        if !ink::env::caller_is_origin::<DefaultEnvironment>() {
            return Err(BundleError::CallerIsContract);
        }
        let (mut op_count, mut op_size) = (0usize, 0);
        for group in groups {
            op_count = op_count.saturating_add(group.ops.len());
            op_size = group
                .ops
                .iter()
                .map(Encode::size_hint)
                .fold(op_size, usize::max);
        }
        if op_count > MAX_BUNDLE_OPS {
            return Err(BundleError::TooManyOps);
        }
        Ok(Self {
            groups,
            op_count,
            ledger,
            chain_id,
            entry_deposit,
            shield: Shield::new(op_size),
        })
    }

    #[inline(never)]
    pub fn simulate(mut self) -> Result<Vec<OpValidation>, BundleError> {
        let prepaid = self.validate(None)?;
        Ok(prepaid.into_iter().map(|op| op.answers).collect())
    }

    pub fn handle(mut self, beneficiary: AccountId, is_grouped: bool) -> Result<(), BundleError> {
        if env::is_dead_end(&beneficiary) {
            return Err(BundleError::FailedBundle { code: Code::AA90 });
        }
        self.check_group_signatures()?;
        let prepaid = self.validate(Some(ink::env::block_timestamp::<DefaultEnvironment>()))?;
        env::emit(BeforeExecution {});
        let collected = self.execute(&prepaid, is_grouped)?;
        if env::transfer(beneficiary, collected) {
            Ok(())
        } else {
            Err(BundleError::FailedBundle { code: Code::AA91 })
        }
    }

    #[inline(never)]
    fn check_group_signatures(&mut self) -> Result<(), BundleError> {
        let mut index: u32 = 0;
        for group in self.groups {
            if let Some(aggregator) = group.aggregator {
                let entry_point = env::own_address();
                let hash = |op: &UserOperation| op.hash(&entry_point, self.chain_id);
                let hashes: Vec<Hash> = group.ops.iter().map(hash).collect();
                let selector = selector_bytes!("Aggregator::validate_signatures");
                (selector, &group.ops, hashes, &group.signature).encode_to(self.shield.message());
                self.shield
                    .call(index, Phase::Aggregation, &aggregator, &AGGREGATOR_LIMITS)
                    .and_then(decode_ok::<()>)
                    .map_err(|failure| BundleError::SignatureValidationFailed {
                        aggregator,
                        failure,
                    })?;
            }
            index = index.saturating_add(group.ops.len() as u32);
        }
        Ok(())
    }

    /// Without a time, signatures and windows are not judged.
    fn validate(&mut self, now: Option<Timestamp>) -> Result<Vec<Prepaid<'a>>, BundleError> {
        let mut validator = Validator {
            ledger: self.ledger,
            shield: &mut self.shield,
            chain_id: self.chain_id,
            entry_deposit: self.entry_deposit,
            context_size: 0,
        };
        let mut all = Vec::with_capacity(self.op_count);
        for group in self.groups {
            for op in &group.ops {
                let index = all.len() as u32;
                let prepaid = validator.validate(index, op).map_err(|it| it.at(index))?;
                if let Some(now) = now {
                    prepaid
                        .judge(group.aggregator, now)
                        .map_err(|it| it.at(index))?;
                }
                all.push(prepaid);
            }
        }
        Ok(all)
    }

    fn execute(&mut self, prepaid: &[Prepaid], is_grouped: bool) -> Result<Balance, BundleError> {
        let announce = |aggregator| {
            if is_grouped {
                env::emit(SignatureAggregatorChanged { aggregator });
            }
        };
        let mut executor = Executor {
            ledger: self.ledger,
            shield: &mut self.shield,
            base_fee_per_gas: base_fee_per_gas(),
        };
        let mut collected: Balance = 0;
        let mut remaining = prepaid.iter();
        for group in self.groups {
            announce(group.aggregator);
            for op in remaining.by_ref().take(group.ops.len()) {
                let cost = executor.execute(op).map_err(|it| it.at(op.index))?;
                collected = collected.saturating_add(cost);
            }
        }
        announce(None);
        Ok(collected)
    }
}
