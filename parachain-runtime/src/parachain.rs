//! What ties the chain to a relay chain: slots, and the queues that messages pass through.

use crate::{
    system::{BLOCK_WEIGHT, SLOT_MS},
    xcm_config::{DispatchOrigin, Executor},
    AccountId, MessageQueue, ParachainInfo, ParachainSystem, Runtime, RuntimeCall, RuntimeEvent,
    XcmpQueue,
};
use cumulus_pallet_aura_ext::FixedVelocityConsensusHook;
use cumulus_pallet_parachain_system::RelayNumberStrictlyIncreases;
use cumulus_primitives_core::{AggregateMessageOrigin as Sender, ParaId};
use frame_support::{
    parameter_types,
    traits::{ConstBool, ConstU32, EnqueueWithOrigin, QueuePausedQuery, TransformOrigin},
    weights::Weight,
};
use frame_system::EnsureRoot;
use pallet_message_queue::OnQueueChanged;
use polkadot_runtime_common::xcm_sender::NoPriceForMessageDelivery;
use sp_runtime::{traits::Convert, Perbill};

const PAGE_BYTES: u32 = 64 << 10;
const BLOCKS_PER_SLOT: u32 = 1;
const UNINCLUDED_BLOCKS: u32 = 3;

parameter_types! {
    pub const QuarterBlock: Weight = BLOCK_WEIGHT.saturating_div(4);
    pub const Relay: Sender = Sender::Parent;
    pub MessageShare: Weight = Perbill::from_percent(35) * BLOCK_WEIGHT;
}

impl cumulus_pallet_parachain_system::Config for Runtime {
    type CheckAssociatedRelayNumber = RelayNumberStrictlyIncreases;
    type ConsensusHook =
        FixedVelocityConsensusHook<Self, SLOT_MS, BLOCKS_PER_SLOT, UNINCLUDED_BLOCKS>;
    type DmpQueue = EnqueueWithOrigin<MessageQueue, Relay>;
    type OnSystemEvent = ();
    type OutboundXcmpMessageSource = XcmpQueue;
    type ReservedDmpWeight = QuarterBlock;
    type ReservedXcmpWeight = QuarterBlock;
    type RuntimeEvent = RuntimeEvent;
    type SelfParaId = ParachainInfo;
    type WeightInfo = ();
    type XcmpMessageHandler = XcmpQueue;
}

impl parachain_info::Config for Runtime {}

impl pallet_aura::Config for Runtime {
    type AllowMultipleBlocksPerSlot = ConstBool<false>;
    type AuthorityId = sp_consensus_aura::sr25519::AuthorityId;
    type DisabledValidators = ();
    type MaxAuthorities = ConstU32<100_000>;
    type SlotDuration = pallet_aura::MinimumPeriodTimesTwo<Self>;
}

impl cumulus_pallet_aura_ext::Config for Runtime {}

/// Translates between the message queue, which knows every sender, and XCMP, which knows siblings.
pub struct Siblings;

impl Convert<ParaId, Sender> for Siblings {
    fn convert(id: ParaId) -> Sender {
        Sender::Sibling(id)
    }
}

impl QueuePausedQuery<Sender> for Siblings {
    fn is_paused(sender: &Sender) -> bool {
        matches!(sender, Sender::Sibling(id) if XcmpQueue::is_paused(id))
    }
}

impl OnQueueChanged<Sender> for Siblings {
    fn on_queue_changed(sender: Sender, footprint: frame_support::traits::QueueFootprint) {
        if let Sender::Sibling(id) = sender {
            XcmpQueue::on_queue_changed(id, footprint);
        }
    }
}

impl pallet_message_queue::Config for Runtime {
    type HeapSize = ConstU32<PAGE_BYTES>;
    type IdleMaxServiceWeight = ();
    type MaxStale = ConstU32<8>;
    type MessageProcessor = xcm_builder::ProcessXcmMessage<Sender, Executor, RuntimeCall>;
    type QueueChangeHandler = Siblings;
    type QueuePausedQuery = Siblings;
    type RuntimeEvent = RuntimeEvent;
    type ServiceWeight = MessageShare;
    type Size = u32;
    type WeightInfo = ();
}

impl cumulus_pallet_xcmp_queue::Config for Runtime {
    type ChannelInfo = ParachainSystem;
    type ControllerOrigin = EnsureRoot<AccountId>;
    type ControllerOriginConverter = DispatchOrigin;
    type MaxActiveOutboundChannels = ConstU32<128>;
    type MaxInboundSuspended = ConstU32<1000>;
    type MaxPageSize = ConstU32<PAGE_BYTES>;
    type PriceForSiblingDelivery = NoPriceForMessageDelivery<ParaId>;
    type RuntimeEvent = RuntimeEvent;
    type VersionWrapper = ();
    type WeightInfo = ();
    type XcmpQueue = TransformOrigin<MessageQueue, Sender, ParaId, Siblings>;
}
