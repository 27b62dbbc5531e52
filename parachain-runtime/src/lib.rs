//! The devnet's parachain runtime. It has the limits, fees and pallet indices of the parachain of
//! substrate-contracts-node 0.42, and an XCM configuration under which siblings trust each other.

#![no_std]
#![recursion_limit = "256"]

extern crate alloc;

mod contracts;
mod pallets;
mod parachain;
mod system;
mod xcm_config;

use alloc::vec::Vec;
use sp_runtime::{create_runtime_str, generic, traits::BlakeTwo256, MultiAddress, MultiSignature};
use sp_version::RuntimeVersion;

pub type AccountId = sp_runtime::AccountId32;
pub type Balance = u128;
pub type BlockNumber = u32;
pub type Hash = sp_core::H256;
pub type Nonce = u32;

pub const UNIT: Balance = 1_000_000_000_000;

type SignedExtensions = (
    frame_system::CheckNonZeroSender<Runtime>,
    frame_system::CheckSpecVersion<Runtime>,
    frame_system::CheckTxVersion<Runtime>,
    frame_system::CheckGenesis<Runtime>,
    frame_system::CheckEra<Runtime>,
    frame_system::CheckNonce<Runtime>,
    frame_system::CheckWeight<Runtime>,
    pallet_transaction_payment::ChargeTransactionPayment<Runtime>,
);

pub type UncheckedExtrinsic = generic::UncheckedExtrinsic<
    MultiAddress<AccountId, ()>,
    RuntimeCall,
    MultiSignature,
    SignedExtensions,
>;
pub type Header = generic::Header<BlockNumber, BlakeTwo256>;
pub type Block = generic::Block<Header, UncheckedExtrinsic>;

#[sp_version::runtime_version]
pub const VERSION: RuntimeVersion = RuntimeVersion {
    spec_name: create_runtime_str!("aa-devnet-parachain"),
    impl_name: create_runtime_str!("aa-devnet-parachain"),
    authoring_version: 1,
    spec_version: 100,
    impl_version: 1,
    apis: RUNTIME_API_VERSIONS,
    transaction_version: 1,
    state_version: 1,
};

#[frame_support::runtime]
mod runtime {
    #[runtime::runtime]
    #[runtime::derive(
        RuntimeCall,
        RuntimeError,
        RuntimeEvent,
        RuntimeFreezeReason,
        RuntimeHoldReason,
        RuntimeOrigin,
        RuntimeTask
    )]
    pub struct Runtime;

    #[runtime::pallet_index(0)]
    pub type System = frame_system;
    #[runtime::pallet_index(1)]
    pub type RandomnessCollectiveFlip = pallet_insecure_randomness_collective_flip;
    #[runtime::pallet_index(2)]
    pub type Utility = pallet_utility;
    #[runtime::pallet_index(3)]
    pub type Timestamp = pallet_timestamp;
    #[runtime::pallet_index(4)]
    pub type Balances = pallet_balances;
    #[runtime::pallet_index(5)]
    pub type Authorship = pallet_authorship;
    #[runtime::pallet_index(6)]
    pub type TransactionPayment = pallet_transaction_payment;
    #[runtime::pallet_index(7)]
    pub type Sudo = pallet_sudo;
    #[runtime::pallet_index(8)]
    pub type Contracts = pallet_contracts;
    // Index 9 stays free: the node has Revive there.
    #[runtime::pallet_index(10)]
    pub type Assets = pallet_assets;
    #[runtime::pallet_index(11)]
    pub type ParachainSystem = cumulus_pallet_parachain_system;
    #[runtime::pallet_index(12)]
    pub type ParachainInfo = parachain_info;
    // 13 and 14 stay free: the node chooses its collators there, and the embedded chain has none.
    #[runtime::pallet_index(15)]
    pub type Aura = pallet_aura;
    #[runtime::pallet_index(16)]
    pub type AuraExt = cumulus_pallet_aura_ext;
    #[runtime::pallet_index(17)]
    pub type XcmpQueue = cumulus_pallet_xcmp_queue;
    #[runtime::pallet_index(18)]
    pub type PolkadotXcm = pallet_xcm;
    #[runtime::pallet_index(19)]
    pub type CumulusXcm = cumulus_pallet_xcm;
    #[runtime::pallet_index(20)]
    pub type MessageQueue = pallet_message_queue;
    #[runtime::pallet_index(21)]
    pub type ForeignAssets = pallet_assets<Instance2>;

    #[runtime::pallet_index(50)]
    pub type Labels = pallet_labels;
}

// Not a module: the metadata lists the APIs only if both macros expand in the same one.
include!("apis.rs");
