//! An account that one key owns, and that acts on sibling parachains through XCM. It takes the
//! chain's token to be the relay chain's, which siblings accept by teleport. Not audited.

#![cfg_attr(not(feature = "std"), no_std, no_main)]
// SCALE's derive casts each variant's index, and cargo-contract denies this lint.
#![allow(clippy::cast_possible_truncation)]

#[ink::contract]
mod xcm_account {
    use aa_kit::{account, only_entry_point, Key};
    use aa_protocol::{Account, Call, CallError, Execute, Refusal, UserOperation, ValidationData};
    use ink::{
        prelude::{vec, vec::Vec},
        xcm::{
            v4::{
                Asset, Instruction, Junction, Location, MaybeErrorCode, OriginKind, Weight,
                WeightLimit, WildAsset, Xcm,
            },
            VersionedLocation, VersionedXcm,
        },
    };

    #[derive(Debug, PartialEq, Eq)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum XcmError {
        /// Only the account's own operations may send messages.
        Unauthorized,
        /// This chain could not send the message: the account lacks the amount, or there is no
        /// channel to that parachain.
        NotSent,
    }

    #[ink(storage)]
    pub struct XcmAccount {
        entry_point: AccountId,
        owner: Key,
    }

    impl XcmAccount {
        #[ink(constructor)]
        pub fn new(entry_point: AccountId, owner: Key) -> Self {
            Self { entry_point, owner }
        }

        /// Moves an amount to an account on another parachain, which takes its fee out of it.
        #[ink(message)]
        pub fn teleport(
            &mut self,
            para_id: u32,
            to: AccountId,
            amount: Balance,
        ) -> Result<(), XcmError> {
            self.authorize()?;
            let message = Xcm(vec![
                Instruction::WithdrawAsset(tokens(amount).into()),
                Instruction::InitiateTeleport {
                    assets: WildAsset::AllCounted(1).into(),
                    dest: sibling(para_id),
                    xcm: Xcm(vec![buy_execution(amount), deposit(to)]),
                },
            ]);
            self.env()
                .xcm_execute(&VersionedXcm::<()>::V4(message))
                .map_err(|_| XcmError::NotSent)
        }

        /// Makes an encoded runtime call on another parachain, from this account's address there.
        /// That address pays `max_fee`, and `refund_to` gets what is left of it.
        #[ink(message)]
        pub fn transact(
            &mut self,
            para_id: u32,
            call: Vec<u8>,
            max_weight: Weight,
            max_fee: Balance,
            refund_to: AccountId,
        ) -> Result<(), XcmError> {
            self.authorize()?;
            let message = Xcm(vec![
                Instruction::WithdrawAsset(tokens(max_fee).into()),
                buy_execution(max_fee),
                // An appendix runs even if the call fails.
                Instruction::SetAppendix(Xcm(vec![Instruction::RefundSurplus, deposit(refund_to)])),
                Instruction::Transact {
                    origin_kind: OriginKind::SovereignAccount,
                    require_weight_at_most: max_weight,
                    call: call.into(),
                },
                // Without this, the other chain reports success whatever became of the call.
                Instruction::ExpectTransactStatus(MaybeErrorCode::Success),
            ]);
            let destination = VersionedLocation::V4(sibling(para_id));
            self.env()
                .xcm_send(&destination, &VersionedXcm::V4(message))
                .map(drop)
                .map_err(|_| XcmError::NotSent)
        }

        fn authorize(&self) -> Result<(), XcmError> {
            account::is_own_operation(&self.entry_point)
                .then_some(())
                .ok_or(XcmError::Unauthorized)
        }
    }

    fn sibling(para_id: u32) -> Location {
        Location::new(1, Junction::Parachain(para_id))
    }

    fn tokens(amount: Balance) -> Asset {
        (Location::parent(), amount).into()
    }

    fn buy_execution(max_fee: Balance) -> Instruction<()> {
        Instruction::BuyExecution {
            fees: tokens(max_fee),
            weight_limit: WeightLimit::Unlimited,
        }
    }

    fn deposit(to: AccountId) -> Instruction<()> {
        let (network, id) = (None, *to.as_ref());
        Instruction::DepositAsset {
            assets: WildAsset::AllCounted(1).into(),
            beneficiary: Location::new(0, Junction::AccountId32 { network, id }),
        }
    }

    impl Account for XcmAccount {
        #[ink(message)]
        fn validate_user_op(
            &mut self,
            op: UserOperation,
            user_op_hash: [u8; 32],
            missing_funds: Balance,
        ) -> Result<ValidationData, Refusal> {
            only_entry_point(&self.entry_point)?;
            account::pay_prefund(&self.entry_point, missing_funds);
            let is_signed = self.owner.signed(&user_op_hash, &op.signature);
            Ok(ValidationData::signed(is_signed))
        }
    }

    impl Execute for XcmAccount {
        #[ink(message)]
        fn execute(&self, calls: Vec<Call>) -> Result<(), CallError> {
            account::execute(&self.entry_point, &calls)
        }
    }
}
