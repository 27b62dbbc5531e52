//! The second pass over a bundle. Nothing that an operation does here can stop the others.

use crate::{
    events::{
        PostOpRevertReason, UserOperationEvent, UserOperationPrefundTooLow,
        UserOperationRevertReason,
    },
    ledger::Ledger,
    shield::{has_room_for, ref_time_left, InnerError, Phase, Shield},
    validation::{require, Fault, Prepaid},
};
use aa_kit::env;
use aa_protocol::{gas_of, AccountId, Balance, Code, Failure, Limits, PostOpMode};
use ink::{
    prelude::vec::Vec,
    scale::{Decode, Encode},
    selector_bytes,
};

/// Weight that was reserved but not used crowded others out of the bundle; a tenth of it is charged.
const PENALTY_DIVISOR: u64 = 10;

/// A running total. It saturates, and is capped by the prefund in the end.
#[derive(Clone, Copy)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Bill {
    gas: u64,
    fee_per_gas: Balance,
    storage_deposit: Balance,
}

impl Bill {
    fn add_ref_time(&mut self, ref_time: u64) {
        self.gas = self.gas.saturating_add(gas_of(ref_time));
    }

    /// For a phase that took effect. The prefund shows that the sum cannot overflow.
    fn add_storage(&mut self, limits: &Limits) {
        self.storage_deposit = self.storage_deposit.saturating_add(limits.storage_deposit);
    }

    fn total(&self) -> Balance {
        self.fee_per_gas
            .saturating_mul(self.gas.into())
            .saturating_add(self.storage_deposit)
    }
}

/// A call and its `post_op`, which must be undone together and so share a frame.
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct CallWithPostOp {
    index: u32,
    sender: AccountId,
    call_limits: Limits,
    paymaster: AccountId,
    post_op_limits: Limits,
    bill: Bill,
    /// The `ref_time` that was left when the execution began. Handing a large call to the inner
    /// frame takes a good part of it, and a paymaster that was not told would sell that too cheaply.
    start: u64,
}

impl CallWithPostOp {
    /// Runs in the inner frame. Gives the call's failure, if any; `Err` is that of `post_op`.
    #[inline(never)]
    pub fn run(mut self, context: &[u8], input: &[u8]) -> Result<Option<Failure>, InnerError> {
        let mut shield = Shield::new(input.len());
        shield.message().extend_from_slice(input);
        let failure = call_sender(&mut shield, self.index, &self.sender, &self.call_limits);
        let mode = if failure.is_some() {
            PostOpMode::OpReverted
        } else {
            self.bill.add_storage(&self.call_limits);
            PostOpMode::OpSucceeded
        };
        let used = self.start.saturating_sub(ref_time_left());
        self.bill.add_ref_time(used);

        let selector = selector_bytes!("Paymaster::post_op");
        let (cost, fee_per_gas) = (self.bill.total(), self.bill.fee_per_gas);
        (selector, mode, context, cost, fee_per_gas).encode_to(shield.message());
        shield
            .call(
                self.index,
                Phase::PostOp,
                &self.paymaster,
                &self.post_op_limits,
            )
            .map_err(InnerError::Failed)?;
        Ok(failure)
    }
}

fn call_sender(
    shield: &mut Shield,
    index: u32,
    sender: &AccountId,
    limits: &Limits,
) -> Option<Failure> {
    if !shield.has_message() {
        return None;
    }
    shield.call(index, Phase::Execution, sender, limits).err()
}

/// How an execution ended: with the call's failure, if any, or else with that of `post_op`.
type Outcome = Result<Option<Failure>, Failure>;

pub struct Executor<'a> {
    pub ledger: &'a mut Ledger,
    pub shield: &'a mut Shield,
    pub base_fee_per_gas: Balance,
}

impl Executor<'_> {
    /// Runs an operation, refunds what is left of its prefund, and gives what it cost.
    pub fn execute(&mut self, prepaid: &Prepaid) -> Result<Balance, Fault> {
        let start = ref_time_left();
        let op = prepaid.op;
        let mut bill = self.validation_bill(prepaid);
        let outcome = self.run(prepaid, &mut bill, start)?;
        let success = report(prepaid, outcome);

        let used = start.saturating_sub(ref_time_left());
        let post_op = op.paymaster.as_ref().map(|it| it.post_op_limits.ref_time);
        let reserved = op.call_limits.ref_time.saturating_add(post_op.unwrap_or(0));
        let penalty = reserved.saturating_sub(used) / PENALTY_DIVISOR;
        bill.add_ref_time(used.saturating_add(penalty));
        Ok(self.settle(prepaid, &bill, success))
    }

    fn validation_bill(&self, Prepaid { op, answers, .. }: &Prepaid) -> Bill {
        let offer = op
            .max_priority_fee_per_gas
            .saturating_add(self.base_fee_per_gas);
        let mut bill = Bill {
            gas: op.pre_verification_gas,
            fee_per_gas: offer.min(op.max_fee_per_gas),
            storage_deposit: op.verification_limits.storage_deposit,
        };
        bill.add_ref_time(answers.ref_time);
        if let Some(factory) = &op.factory {
            bill.add_storage(&factory.limits);
        }
        if let Some(paymaster) = &op.paymaster {
            bill.add_storage(&paymaster.verification_limits);
        }
        bill
    }

    fn run(&mut self, prepaid: &Prepaid, bill: &mut Bill, start: u64) -> Result<Outcome, Fault> {
        let Prepaid { op, index, .. } = *prepaid;
        write_call(prepaid, self.shield.message());
        let mut call_limits = op.call_limits;
        if op.call_data.is_empty() {
            call_limits.storage_deposit = 0;
        }
        let post_op = Option::zip(op.paymaster.as_ref(), prepaid.answers.paymaster.as_ref())
            .filter(|(_, answer)| !answer.context.is_empty());

        let outcome = if let Some((paymaster, answer)) = post_op {
            let limits = &paymaster.post_op_limits;
            require(has_room_for(&[&call_limits, limits]), Code::AA95)?;
            let call = CallWithPostOp {
                index,
                sender: op.sender,
                call_limits,
                paymaster: paymaster.address,
                post_op_limits: *limits,
                bill: *bill,
                start,
            };
            self.shield
                .call_self(&(selector_bytes!("inner_execute"), call, &answer.context))
                .map(|mut failure| Decode::decode(&mut failure).unwrap_or_default())
                .inspect(|_| bill.add_storage(limits))
        } else {
            require(has_room_for(&[&call_limits]), Code::AA95)?;
            Ok(call_sender(self.shield, index, &op.sender, &call_limits))
        };
        if matches!(outcome, Ok(None)) {
            bill.add_storage(&call_limits);
        }
        Ok(outcome)
    }

    fn settle(&mut self, prepaid: &Prepaid, bill: &Bill, success: bool) -> Balance {
        let Prepaid {
            op, hash, prefund, ..
        } = *prepaid;
        if bill.total() > prefund {
            env::emit(UserOperationPrefundTooLow {
                user_op_hash: hash,
                sender: op.sender,
                nonce: op.nonce,
            });
        }
        let cost = bill.total().min(prefund);
        let paymaster = op.paymaster.as_ref().map(|paymaster| paymaster.address);
        let payer = paymaster.unwrap_or(op.sender);
        self.ledger.adjust(&payer, prefund.saturating_sub(cost), 0);
        env::emit(UserOperationEvent {
            user_op_hash: hash,
            sender: op.sender,
            paymaster,
            nonce: op.nonce,
            success,
            actual_gas_cost: cost,
            actual_gas_used: bill.gas,
        });
        cost
    }
}

fn write_call(Prepaid { op, hash, .. }: &Prepaid, input: &mut Vec<u8>) {
    let selector = selector_bytes!("ExecuteUserOp::execute_user_op");
    if op.call_data.starts_with(&selector) {
        (selector, op, hash).encode_to(input);
    } else {
        input.extend_from_slice(&op.call_data);
    }
}

/// Says why an execution failed, and returns whether it succeeded.
fn report(prepaid: &Prepaid, outcome: Outcome) -> bool {
    let (user_op_hash, sender, nonce) = (prepaid.hash, prepaid.op.sender, prepaid.op.nonce);
    match outcome {
        Ok(None) => return true,
        Ok(Some(revert_reason)) => env::emit(UserOperationRevertReason {
            user_op_hash,
            sender,
            nonce,
            revert_reason,
        }),
        Err(revert_reason) => env::emit(PostOpRevertReason {
            user_op_hash,
            sender,
            nonce,
            revert_reason,
        }),
    }
    false
}
