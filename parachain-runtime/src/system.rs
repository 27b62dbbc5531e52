//! Blocks, time, balances and fees.

use crate::{
    AccountId, Aura, Balance, Balances, Block, Hash, Nonce, PalletInfo, Runtime, RuntimeCall,
    RuntimeEvent, RuntimeFreezeReason, RuntimeHoldReason, RuntimeOrigin, RuntimeTask, System, UNIT,
    VERSION,
};
use cumulus_primitives_core::relay_chain::MAX_POV_SIZE;
use frame_support::{
    derive_impl,
    dispatch::DispatchClass,
    parameter_types,
    traits::{ConstU128, ConstU16, ConstU32, ConstU64, ConstU8},
    weights::{
        constants::{RocksDbWeight, WEIGHT_REF_TIME_PER_MICROS, WEIGHT_REF_TIME_PER_SECOND},
        ConstantMultiplier, Weight, WeightToFee,
    },
};
use frame_system::limits::{BlockLength, BlockWeights};
use pallet_transaction_payment::FungibleAdapter;
use polkadot_runtime_common::{BlockHashCount, SlowAdjustingFeeUpdate};
use sp_runtime::Perbill;
use sp_version::RuntimeVersion;

pub const SLOT_MS: u32 = 6000;
pub const BLOCK_WEIGHT: Weight =
    Weight::from_parts(2 * WEIGHT_REF_TIME_PER_SECOND, MAX_POV_SIZE as u64);
const NORMAL_SHARE: Perbill = Perbill::from_percent(75);

const fn micros(count: u64) -> Weight {
    Weight::from_parts(count * WEIGHT_REF_TIME_PER_MICROS, 0)
}

/// FRAME's usual split of a block, with 5% kept for its initialisation.
fn block_weights() -> BlockWeights {
    let usual = BlockWeights::with_sensible_defaults(BLOCK_WEIGHT, NORMAL_SHARE);
    let start = BlockWeights::builder()
        .base_block(micros(5000))
        .avg_block_initialization(Perbill::from_percent(5));
    DispatchClass::all()
        .iter()
        .fold(start, |builder, &class| {
            builder.for_class(class, |limits| {
                limits.base_extrinsic = micros(125);
                limits.max_total = usual.get(class).max_total;
                limits.reserved = usual.get(class).reserved;
            })
        })
        .build_or_panic()
}

parameter_types! {
    pub const Version: RuntimeVersion = VERSION;
    pub Weights: BlockWeights = block_weights();
    pub Length: BlockLength = BlockLength::max_with_normal_ratio(5 << 20, NORMAL_SHARE);
}

#[derive_impl(frame_system::config_preludes::ParaChainDefaultConfig)]
impl frame_system::Config for Runtime {
    type AccountData = pallet_balances::AccountData<Balance>;
    type AccountId = AccountId;
    type Block = Block;
    type BlockHashCount = BlockHashCount;
    type BlockLength = Length;
    type BlockWeights = Weights;
    type DbWeight = RocksDbWeight;
    type Hash = Hash;
    type MaxConsumers = ConstU32<16>;
    type Nonce = Nonce;
    type OnSetCode = cumulus_pallet_parachain_system::ParachainSetCode<Self>;
    type SS58Prefix = ConstU16<42>;
    type Version = Version;
}

impl pallet_timestamp::Config for Runtime {
    type MinimumPeriod = ConstU64<{ SLOT_MS as u64 / 2 }>;
    type Moment = u64;
    type OnTimestampSet = Aura;
    type WeightInfo = ();
}

impl pallet_balances::Config for Runtime {
    type AccountStore = System;
    type Balance = Balance;
    type DustRemoval = ();
    type ExistentialDeposit = ConstU128<{ UNIT / 1000 }>;
    type FreezeIdentifier = ();
    type MaxFreezes = ConstU32<50>;
    type MaxLocks = ConstU32<50>;
    type MaxReserves = ConstU32<50>;
    type ReserveIdentifier = [u8; 8];
    type RuntimeEvent = RuntimeEvent;
    type RuntimeFreezeReason = RuntimeFreezeReason;
    type RuntimeHoldReason = RuntimeHoldReason;
    type WeightInfo = pallet_balances::weights::SubstrateWeight<Self>;
}

/// An empty extrinsic costs a millionth of a UNIT. Proof size is limited, but free.
pub struct FeeForTime;

impl WeightToFee for FeeForTime {
    type Balance = Balance;

    fn weight_to_fee(weight: &Weight) -> Balance {
        Perbill::from_parts(8_000_000) * Balance::from(weight.ref_time())
    }
}

impl pallet_transaction_payment::Config for Runtime {
    type FeeMultiplierUpdate = SlowAdjustingFeeUpdate<Self>;
    type LengthToFee = ConstantMultiplier<Balance, ConstU128<{ UNIT / 100_000 }>>;
    type OnChargeTransaction = FungibleAdapter<Balances, ()>;
    type OperationalFeeMultiplier = ConstU8<5>;
    type RuntimeEvent = RuntimeEvent;
    type WeightToFee = FeeForTime;
}
