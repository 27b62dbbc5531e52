//! What a paymaster needs in order to settle in `post_op`.
//!
//! This code has not been audited.

#![cfg_attr(not(feature = "std"), no_std)]

use aa_protocol::{gas_of, Balance, Sponsorship, UserOperation, PHASE_OVERHEAD_GAS};

/// The EntryPoint charges a tenth of the weight that an execution reserves and does not use.
const PENALTY_DIVISOR: u64 = 10;

/// Goes into a paymaster's context. `post_op` is told the cost so far, which lacks `post_op` itself
/// and the penalty; a paymaster that passed on only that would lose money on every operation.
#[ink::scale_derive(Encode, Decode)]
pub struct Reservation {
    max_cost: Balance,
    unreported_gas: u64,
    unreported_deposit: Balance,
}

impl Reservation {
    pub fn new(op: &UserOperation, terms: &Sponsorship, max_cost: Balance) -> Self {
        let penalty = gas_of(op.call_limits.ref_time).div_ceil(PENALTY_DIVISOR);
        Self {
            max_cost,
            unreported_gas: gas_of(terms.post_op_limits.ref_time)
                .saturating_add(PHASE_OVERHEAD_GAS)
                .saturating_add(penalty),
            unreported_deposit: terms.post_op_limits.storage_deposit,
        }
    }

    pub fn max_cost(&self) -> Balance {
        self.max_cost
    }

    /// No less than the paymaster will be charged, and no more than was reserved.
    pub fn final_cost(&self, actual_cost: Balance, fee_per_gas: Balance) -> Balance {
        fee_per_gas
            .saturating_mul(self.unreported_gas.into())
            .saturating_add(self.unreported_deposit)
            .saturating_add(actual_cost)
            .min(self.max_cost)
    }
}
