//! Calls to other contracts, each from a frame of its own.
//!
//! A callee that exceeds its storage deposit limit, or returns too much, traps its *caller*. So the
//! EntryPoint first calls itself, with no limits, and only that inner frame is lost.

use aa_kit::{
    call::{output_buffer, RawCall},
    env,
};
use aa_protocol::{
    AccountId, Code, Failure, Limits, MAX_CONTEXT_SIZE, PHASE_OVERHEAD_GAS, REF_TIME_PER_GAS,
};
use ink::{
    env::{CallFlags, DefaultEnvironment},
    prelude::{vec, vec::Vec},
    scale::{Compact, Decode, Encode},
    selector_bytes,
};

/// Room for the longest context or revert data, and all that is wrapped around it.
const MAX_RELAYED_SIZE: usize = MAX_CONTEXT_SIZE + 512;

/// What a call is for. The EntryPoint does not need it; it lets traces name their frames.
#[derive(Clone, Copy)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Phase {
    Deployment,
    Validation,
    Paymaster,
    Execution,
    PostOp,
    Aggregation,
}

#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[repr(u8)]
pub enum InnerError {
    /// Encoded as in `BundleError`, so that AA92 reads like the other codes.
    FailedBundle { code: Code } = 1,
    /// The contract that was called failed.
    Failed(Failure) = 255,
}

pub const NOT_SELF: InnerError = InnerError::FailedBundle { code: Code::AA92 };

pub fn only_self() -> Result<(), InnerError> {
    if env::caller() == env::own_address() {
        Ok(())
    } else {
        Err(NOT_SELF)
    }
}

pub fn ref_time_left() -> u64 {
    ink::env::gas_left::<DefaultEnvironment>()
}

/// Whether these phases would get all their `ref_time`. The pallet lowers a limit to what is left
/// without a word, which would let a bundler starve an operation and still charge for it.
pub fn has_room_for(phases: &[&Limits]) -> bool {
    let needed = phases.iter().fold(0u64, |sum, limits| {
        sum.saturating_add(limits.ref_time)
            .saturating_add(PHASE_OVERHEAD_GAS * REF_TIME_PER_GAS)
    });
    needed <= ref_time_left()
}

/// The inner frame's side of [`Shield::call`].
pub fn relay(to: &AccountId, limits: &Limits, input: &[u8]) -> Result<Vec<u8>, InnerError> {
    let call = RawCall {
        to,
        value: 0,
        input,
        limits: Some(limits),
        // Accounts and paymasters may reach their deposits and nonces.
        flags: CallFlags::ALLOW_REENTRY,
    };
    let mut output = output_buffer();
    let size = call.send(&mut output).map_err(InnerError::Failed)?.len();
    // An output that is cut here is too long to be valid anyway.
    output.truncate(size.min(MAX_RELAYED_SIZE - 16));
    Ok(output)
}

/// The outer frame's side. It reuses its buffers, because ink!'s allocator never frees.
pub struct Shield {
    address: AccountId,
    message: Vec<u8>,
    input: Vec<u8>,
    output: Vec<u8>,
}

impl Shield {
    /// `op_size` is the encoded size of the largest operation.
    pub fn new(op_size: usize) -> Self {
        Self {
            address: env::own_address(),
            message: Vec::with_capacity(op_size.saturating_add(MAX_RELAYED_SIZE)),
            input: Vec::with_capacity(op_size.saturating_add(MAX_RELAYED_SIZE)),
            output: vec![0; MAX_RELAYED_SIZE],
        }
    }

    /// An empty buffer for the input of the next call.
    pub fn message(&mut self) -> &mut Vec<u8> {
        self.message.clear();
        &mut self.message
    }

    pub fn has_message(&self) -> bool {
        !self.message.is_empty()
    }

    /// Sends what was written to [`Self::message`], and gives the callee's output.
    pub fn call(
        &mut self,
        index: u32,
        phase: Phase,
        to: &AccountId,
        limits: &Limits,
    ) -> Result<&[u8], Failure> {
        let header = (selector_bytes!("inner_call"), index, phase, to, limits);
        let mut output = self.call_self(&header)?;
        Compact::<u32>::decode(&mut output).map_err(|_| Failure::MalformedOutput)?;
        Ok(output)
    }

    /// Calls an inner message whose last argument is what was written to [`Self::message`], and
    /// gives the encoding of its `Ok` value.
    pub fn call_self(&mut self, header: &impl Encode) -> Result<&[u8], Failure> {
        self.input.clear();
        (header, &self.message).encode_to(&mut self.input);
        self.send()
    }

    fn send(&mut self) -> Result<&[u8], Failure> {
        let call = RawCall {
            to: &self.address,
            value: 0,
            input: &self.input,
            limits: None,
            flags: CallFlags::ALLOW_REENTRY,
        };
        match call.send_raw(&mut self.output) {
            (Ok(()), [0, 0, value @ ..]) => Ok(value),
            (Err(ink::env::ReturnErrorCode::CalleeReverted), [0, 1, 255, failure @ ..]) => {
                Err(Failure::decode(&mut &*failure).unwrap_or(Failure::MalformedOutput))
            }
            _ => Err(Failure::LimitExceeded),
        }
    }
}
