//! Pays for operations that its signer approved off chain. Not audited.
//!
//! Its data is `valid_after: u64` and `valid_until: Option<u64>`, followed by the bare signature.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[aa_macros::owned(VerifyingPaymaster)]
#[ink::contract]
mod verifying_paymaster {
    use aa_kit::{env::skip_write_back, only_entry_point, Key, Manager};
    use aa_protocol::{
        blake2_256, CallError, Managed, Paymaster, PaymasterQuote, PaymasterValidation, PostOpMode,
        Refusal, Sponsorship, StakeAction, UserOperation, ValidationData,
    };
    use ink::{prelude::vec::Vec, scale::Decode};

    const HASH_DOMAIN: &[u8; 21] = b"VerifyingPaymaster/v1";

    type Window = (Timestamp, Option<Timestamp>);

    #[ink(storage)]
    pub struct VerifyingPaymaster {
        manager: Manager,
        chain_id: [u8; 32],
        signer: Key,
    }

    impl VerifyingPaymaster {
        #[ink(constructor)]
        pub fn new(
            entry_point: AccountId,
            owner: AccountId,
            chain_id: [u8; 32],
            signer: Key,
        ) -> Self {
            Self {
                manager: Manager { entry_point, owner },
                chain_id,
                signer,
            }
        }

        /// Replaces the signer, which voids every approval that is still out.
        #[ink(message)]
        pub fn set_signer(&mut self, signer: Key) -> Result<(), CallError> {
            self.manager.only_owner()?;
            self.signer = signer;
            Ok(())
        }

        /// What the signer signs. The operation's own hash will not do, for it covers that
        /// signature. The sender's nonce is in here, so an approval is good for one operation.
        fn approval(&self, op: &UserOperation, terms: &Sponsorship, window: &Window) -> [u8; 32] {
            blake2_256(&(
                HASH_DOMAIN,
                &self.chain_id,
                &self.manager.entry_point,
                op.intent(),
                &terms.address,
                &terms.verification_limits,
                &terms.post_op_limits,
                window,
            ))
        }
    }

    impl Paymaster for VerifyingPaymaster {
        #[ink(message)]
        fn validate_paymaster_user_op(
            &mut self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
            _max_cost: Balance,
        ) -> Result<PaymasterValidation, Refusal> {
            only_entry_point(&self.manager.entry_point)?;
            let terms = op.paymaster.as_ref().ok_or(Refusal::MalformedData)?;
            let mut data = terms.data.as_slice();
            let window = Window::decode(&mut data).map_err(|_| Refusal::MalformedData)?;
            let is_signed = self
                .signer
                .signed(&self.approval(&op, terms, &window), data);
            skip_write_back(PaymasterValidation {
                validation: ValidationData::signed(is_signed).between(window.0, window.1),
                context: Vec::new(),
            })
        }

        /// Never called, since validation returns no context.
        #[ink(message)]
        fn post_op(
            &mut self,
            _mode: PostOpMode,
            _context: Vec<u8>,
            _actual_cost: Balance,
            _fee_per_gas: Balance,
        ) -> Result<(), Refusal> {
            only_entry_point(&self.manager.entry_point)
        }
    }

    impl PaymasterQuote for VerifyingPaymaster {
        #[ink(message)]
        fn max_charge(&self, _max_cost: Balance) -> Balance {
            0
        }
    }

    impl Managed for VerifyingPaymaster {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
