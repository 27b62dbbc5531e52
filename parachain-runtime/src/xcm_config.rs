//! What messages may do here. The native token is the relay chain's, and it moves by teleport, as
//! between Polkadot's system chains. Any other asset has the chain that issued it as its reserve.

use crate::{
    system::FeeForTime, AccountId, AllPalletsWithSystem, Assets, Balance, Balances, ForeignAssets,
    ParachainInfo, ParachainSystem, PolkadotXcm, Runtime, RuntimeCall, RuntimeEvent, RuntimeOrigin,
    XcmpQueue,
};
use frame_support::{
    parameter_types,
    traits::{ConstU32, Contains, ContainsPair, Equals, Everything, Nothing, PalletInfoAccess},
    PalletId,
};
use frame_system::EnsureRoot;
use polkadot_parachain_primitives::primitives::Sibling;
use sp_runtime::traits::{AccountIdConversion, Identity, TryConvertInto};
use xcm::latest::{
    Asset, InteriorLocation,
    Junction::{PalletInstance, Parachain},
    Location, NetworkId, Weight,
};
use xcm_builder::{
    AccountId32Aliases, AllowExplicitUnpaidExecutionFrom, AllowKnownQueryResponses,
    AllowSubscriptionsFrom, AllowTopLevelPaidExecutionFrom, AsPrefixedGeneralIndex,
    DescribeAllTerminal, DescribeFamily, EnsureXcmOrigin, FixedWeightBounds,
    FrameTransactionalProcessor, FungibleAdapter, FungiblesAdapter, HashedDescription, IsConcrete,
    MatchedConvertedConcreteId, NoChecking, ParentAsSuperuser, ParentIsPreset, RelayChainAsNative,
    SiblingParachainAsNative, SiblingParachainConvertsVia, SignedAccountId32AsNative,
    SignedToAccountId32, SovereignSignedViaLocation, StartsWith, TakeWeightCredit,
    TrailingSetTopicAsId, UsingComponents, WithComputedOrigin, WithUniqueTopic,
};

parameter_types! {
    pub const Relay: Location = Location::parent();
    pub const Here: Location = Location::here();
    pub const AnyNetwork: Option<NetworkId> = None;
    pub const PerInstruction: Weight = Weight::from_parts(1_000_000_000, 64 << 10);
    pub RelayOrigin: RuntimeOrigin = cumulus_pallet_xcm::Origin::Relay.into();
    pub ThisChain: InteriorLocation = Parachain(ParachainInfo::parachain_id().into()).into();
    pub AssetsPallet: Location = PalletInstance(Assets::index() as u8).into();
    pub CheckingAccount: AccountId = PalletId(*b"py/xcmch").into_account_truncating();
}

/// The local account of a location. An account on a sibling gets one that is derived by a hash.
pub type AccountOf = (
    AccountId32Aliases<AnyNetwork, AccountId>,
    ParentIsPreset<AccountId>,
    SiblingParachainConvertsVia<Sibling, AccountId>,
    HashedDescription<AccountId, DescribeFamily<DescribeAllTerminal>>,
);

/// Who makes the call of a `Transact`, by its `origin_kind`.
pub type DispatchOrigin = (
    SovereignSignedViaLocation<AccountOf, RuntimeOrigin>,
    RelayChainAsNative<RelayOrigin, RuntimeOrigin>,
    SiblingParachainAsNative<cumulus_pallet_xcm::Origin, RuntimeOrigin>,
    SignedAccountId32AsNative<AnyNetwork, RuntimeOrigin>,
    ParentAsSuperuser<RuntimeOrigin>,
    pallet_xcm::XcmPassthrough<RuntimeOrigin>,
);

/// The relay chain or a sibling, but nothing inside them.
pub struct OtherChains;

impl Contains<Location> for OtherChains {
    fn contains(location: &Location) -> bool {
        matches!(location.unpack(), (1, [] | [Parachain(_)]))
    }
}

pub struct RelayTokenFromOtherChains;

impl ContainsPair<Asset, Location> for RelayTokenFromOtherChains {
    fn contains(asset: &Asset, origin: &Location) -> bool {
        asset.id.0 == Relay::get() && OtherChains::contains(origin)
    }
}

pub struct IssuedByOrigin;

impl ContainsPair<Asset, Location> for IssuedByOrigin {
    fn contains(asset: &Asset, origin: &Location) -> bool {
        OtherChains::contains(origin) && asset.id.0.chain_location() == *origin
    }
}

pub struct OnSibling;

impl Contains<Location> for OnSibling {
    fn contains(location: &Location) -> bool {
        matches!(location.unpack(), (1, [Parachain(_), ..]))
    }
}

type Native<Id> = FungibleAdapter<Balances, IsConcrete<Id>, AccountOf, AccountId, ()>;

type Held<Pallet, Id, Which, ToId> = FungiblesAdapter<
    Pallet,
    MatchedConvertedConcreteId<Id, Balance, Which, ToId, TryConvertInto>,
    AccountOf,
    AccountId,
    NoChecking,
    CheckingAccount,
>;

type ByIndex = AsPrefixedGeneralIndex<AssetsPallet, u32, TryConvertInto>;

type Barrier = TrailingSetTopicAsId<(
    TakeWeightCredit,
    AllowKnownQueryResponses<PolkadotXcm>,
    WithComputedOrigin<
        (
            AllowTopLevelPaidExecutionFrom<Everything>,
            AllowExplicitUnpaidExecutionFrom<Equals<Relay>>,
            AllowSubscriptionsFrom<OtherChains>,
        ),
        ThisChain,
        ConstU32<8>,
    >,
)>;

type Weigher = FixedWeightBounds<PerInstruction, RuntimeCall, ConstU32<100>>;
type AnyAccount =
    EnsureXcmOrigin<RuntimeOrigin, SignedToAccountId32<RuntimeOrigin, AccountId, AnyNetwork>>;

pub type Router = WithUniqueTopic<(
    cumulus_primitives_utility::ParentAsUmp<ParachainSystem, (), ()>,
    XcmpQueue,
)>;
pub type Executor = xcm_executor::XcmExecutor<Settings>;

pub struct Settings;

impl xcm_executor::Config for Settings {
    type Aliasers = Nothing;
    type AssetClaims = PolkadotXcm;
    type AssetExchanger = ();
    type AssetLocker = ();
    type AssetTransactor = (
        Native<Relay>,
        Native<Here>,
        Held<Assets, u32, StartsWith<AssetsPallet>, ByIndex>,
        Held<ForeignAssets, Location, OnSibling, Identity>,
    );
    type AssetTrap = PolkadotXcm;
    type Barrier = Barrier;
    type CallDispatcher = RuntimeCall;
    type FeeManager = ();
    type HrmpChannelAcceptedHandler = ();
    type HrmpChannelClosingHandler = ();
    type HrmpNewChannelOpenRequestHandler = ();
    type IsReserve = IssuedByOrigin;
    type IsTeleporter = RelayTokenFromOtherChains;
    type MaxAssetsIntoHolding = ConstU32<64>;
    type MessageExporter = ();
    type OriginConverter = DispatchOrigin;
    type PalletInstancesInfo = AllPalletsWithSystem;
    type ResponseHandler = PolkadotXcm;
    type RuntimeCall = RuntimeCall;
    type SafeCallFilter = Everything;
    type SubscriptionService = PolkadotXcm;
    type Trader = UsingComponents<FeeForTime, Relay, AccountId, Balances, ()>;
    type TransactionalProcessor = FrameTransactionalProcessor;
    type UniversalAliases = Nothing;
    type UniversalLocation = ThisChain;
    type Weigher = Weigher;
    type XcmRecorder = PolkadotXcm;
    type XcmSender = Router;
}

impl pallet_xcm::Config for Runtime {
    const VERSION_DISCOVERY_QUEUE_SIZE: u32 = 100;

    type AdminOrigin = EnsureRoot<AccountId>;
    type AdvertisedXcmVersion = pallet_xcm::CurrentXcmVersion;
    type Currency = Balances;
    type CurrencyMatcher = ();
    type ExecuteXcmOrigin = AnyAccount;
    type MaxLockers = ConstU32<8>;
    type MaxRemoteLockConsumers = ConstU32<0>;
    type RemoteLockConsumerIdentifier = ();
    type RuntimeCall = RuntimeCall;
    type RuntimeEvent = RuntimeEvent;
    type RuntimeOrigin = RuntimeOrigin;
    type SendXcmOrigin = AnyAccount;
    type SovereignAccountOf = AccountOf;
    type TrustedLockers = ();
    type UniversalLocation = ThisChain;
    type Weigher = Weigher;
    type WeightInfo = pallet_xcm::TestWeightInfo;
    type XcmExecuteFilter = Everything;
    type XcmExecutor = Executor;
    type XcmReserveTransferFilter = Everything;
    type XcmRouter = Router;
    type XcmTeleportFilter = Everything;
}

impl cumulus_pallet_xcm::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type XcmExecutor = Executor;
}
