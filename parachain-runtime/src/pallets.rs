//! The remaining pallets.

use crate::{
    AccountId, Balance, Balances, OriginCaller, Runtime, RuntimeCall, RuntimeEvent,
    RuntimeHoldReason, UNIT,
};
use frame_support::traits::{AsEnsureOriginWithArg, ConstU128, ConstU32};
use frame_system::{EnsureNever, EnsureRoot, EnsureSigned};
use xcm::latest::Location;

impl pallet_labels::Config for Runtime {
    type Currency = Balances;
    type Deposit = ConstU128<{ UNIT / 10 }>;
    type MaxLength = ConstU32<64>;
    type RuntimeEvent = RuntimeEvent;
    type RuntimeHoldReason = RuntimeHoldReason;
    type WeightInfo = pallet_labels::weights::CountedWeight<Self>;
}

impl pallet_assets::Config for Runtime {
    type ApprovalDeposit = ConstU128<{ 100 * UNIT }>;
    type AssetAccountDeposit = ConstU128<{ 100 * UNIT }>;
    type AssetDeposit = ConstU128<{ 10_000 * UNIT }>;
    type AssetId = u32;
    type AssetIdParameter = codec::Compact<u32>;
    type Balance = Balance;
    type CallbackHandle = ();
    type CreateOrigin = AsEnsureOriginWithArg<EnsureSigned<AccountId>>;
    type Currency = Balances;
    type Extra = ();
    type ForceOrigin = EnsureRoot<AccountId>;
    type Freezer = ();
    type MetadataDepositBase = ConstU128<{ 1_000 * UNIT }>;
    type MetadataDepositPerByte = ConstU128<{ 100 * UNIT }>;
    type RemoveItemsLimit = ConstU32<1000>;
    type RuntimeEvent = RuntimeEvent;
    type StringLimit = ConstU32<50>;
    type WeightInfo = pallet_assets::weights::SubstrateWeight<Self>;
}

/// Other chains' assets, each known by its location. Only `force_create` makes one.
impl pallet_assets::Config<pallet_assets::Instance2> for Runtime {
    type ApprovalDeposit = ConstU128<UNIT>;
    type AssetAccountDeposit = ConstU128<UNIT>;
    type AssetDeposit = ();
    type AssetId = Location;
    type AssetIdParameter = Location;
    type Balance = Balance;
    type CallbackHandle = ();
    type CreateOrigin = AsEnsureOriginWithArg<EnsureNever<AccountId>>;
    type Currency = Balances;
    type Extra = ();
    type ForceOrigin = EnsureRoot<AccountId>;
    type Freezer = ();
    type MetadataDepositBase = ();
    type MetadataDepositPerByte = ();
    type RemoveItemsLimit = ConstU32<1000>;
    type RuntimeEvent = RuntimeEvent;
    type StringLimit = ConstU32<50>;
    type WeightInfo = pallet_assets::weights::SubstrateWeight<Self>;
}

impl pallet_authorship::Config for Runtime {
    type EventHandler = ();
    type FindAuthor = ();
}

impl pallet_insecure_randomness_collective_flip::Config for Runtime {}

impl pallet_sudo::Config for Runtime {
    type RuntimeCall = RuntimeCall;
    type RuntimeEvent = RuntimeEvent;
    type WeightInfo = pallet_sudo::weights::SubstrateWeight<Self>;
}

impl pallet_utility::Config for Runtime {
    type PalletsOrigin = OriginCaller;
    type RuntimeCall = RuntimeCall;
    type RuntimeEvent = RuntimeEvent;
    type WeightInfo = pallet_utility::weights::SubstrateWeight<Self>;
}
