//! pallet-contracts' limits and prices. They equal the standalone runtime's, with XCM added.

use crate::{
    AccountId, Balance, Balances, PolkadotXcm, RandomnessCollectiveFlip, Runtime, RuntimeCall,
    RuntimeEvent, RuntimeHoldReason, Timestamp, TransactionPayment, UNIT,
};
use frame_support::{
    parameter_types,
    traits::{ConstBool, ConstU128, ConstU32, Contains},
};
use frame_system::EnsureSigned;
use pallet_contracts::{weights::SubstrateWeight, DefaultAddressGenerator, Frame, Schedule};
use sp_runtime::Perbill;

const KIB: u32 = 1 << 10;
const MIB: u32 = 1 << 20;
const GIB: u32 = 1 << 30;

const PER_ITEM: Balance = UNIT / 10;
const PER_BYTE: Balance = 5_000_000;

parameter_types! {
    pub const NoLockUp: Perbill = Perbill::zero();
    pub RoomySchedule: Schedule<Runtime> = {
        // 24 frames of 256 KiB code need more memory than the default limits admit.
        let mut schedule = Schedule::default();
        schedule.limits.runtime_memory = GIB;
        schedule.limits.validator_runtime_memory = 2 * GIB;
        schedule
    };
}

/// What a contract may dispatch through `call_runtime`.
pub struct OnlyTransfers;

impl Contains<RuntimeCall> for OnlyTransfers {
    fn contains(call: &RuntimeCall) -> bool {
        use pallet_balances::Call::transfer_allow_death;
        matches!(call, RuntimeCall::Balances(transfer_allow_death { .. }))
    }
}

impl pallet_contracts::Config for Runtime {
    type AddressGenerator = DefaultAddressGenerator;
    type ApiVersion = ();
    type CallFilter = OnlyTransfers;
    type CallStack = [Frame<Self>; 23];
    type ChainExtension = ();
    type CodeHashLockupDepositPercent = NoLockUp;
    type Currency = Balances;
    type Debug = ();
    type DefaultDepositLimit = ConstU128<{ 1024 * PER_ITEM + MIB as Balance * PER_BYTE }>;
    type DepositPerByte = ConstU128<PER_BYTE>;
    type DepositPerItem = ConstU128<PER_ITEM>;
    type Environment = ();
    type InstantiateOrigin = EnsureSigned<AccountId>;
    type MaxCodeLen = ConstU32<{ 256 * KIB }>;
    type MaxDebugBufferLen = ConstU32<{ 2 * MIB }>;
    type MaxDelegateDependencies = ConstU32<32>;
    type MaxStorageKeyLen = ConstU32<128>;
    type MaxTransientStorageSize = ConstU32<MIB>;
    type Migrations = ();
    type Randomness = RandomnessCollectiveFlip;
    type RuntimeCall = RuntimeCall;
    type RuntimeEvent = RuntimeEvent;
    type RuntimeHoldReason = RuntimeHoldReason;
    type Schedule = RoomySchedule;
    type Time = Timestamp;
    type UnsafeUnstableInterface = ConstBool<true>;
    type UploadOrigin = EnsureSigned<AccountId>;
    type WeightInfo = SubstrateWeight<Self>;
    type WeightPrice = TransactionPayment;
    type Xcm = PolkadotXcm;
}
