// The functions that a node, or the embedded chain, calls. Part of `lib.rs`: see there.

use frame_support::{genesis_builder_helper, weights::Weight};
use pallet_contracts::{
    Code, CodeUploadResult, CollectEvents, ContractExecResult, ContractInstantiateResult,
    DebugInfo, Determinism, GetStorageResult,
};
use pallet_transaction_payment::{FeeDetails, RuntimeDispatchInfo};
use pallet_transaction_payment_rpc_runtime_api as payment_api;
use sp_consensus_aura::{sr25519::AuthorityId, SlotDuration};
use sp_core::OpaqueMetadata;
use sp_genesis_builder::PresetId;
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
    transaction_validity::{TransactionSource, TransactionValidity},
    ApplyExtrinsicResult, ExtrinsicInclusionMode,
};
use xcm::{VersionedLocation, VersionedXcm};
use xcm_runtime_apis::{conversions, dry_run};

type Executive = frame_executive::Executive<
    Runtime,
    Block,
    frame_system::ChainContext<Runtime>,
    Runtime,
    AllPalletsWithSystem,
>;
type EventRecord = frame_system::EventRecord<RuntimeEvent, Hash>;

const DEVELOPMENT: &str = "development";
/// Alice is the only author.
const DEVELOPMENT_GENESIS: &str = r#"{
    "aura": { "authorities": ["5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY"] },
    "parachainInfo": { "parachainId": 1000 }
}"#;

fn or_whole_block(limit: Option<Weight>) -> Weight {
    limit.unwrap_or_else(|| system::Weights::get().max_block)
}

sp_api::impl_runtime_apis! {
    impl pallet_contracts::ContractsApi<Block, AccountId, Balance, BlockNumber, Hash, EventRecord> for Runtime {
        fn call(
            origin: AccountId,
            dest: AccountId,
            value: Balance,
            gas_limit: Option<Weight>,
            storage_deposit_limit: Option<Balance>,
            input_data: Vec<u8>,
        ) -> ContractExecResult<Balance, EventRecord> {
            Contracts::bare_call(
                origin, dest, value, or_whole_block(gas_limit), storage_deposit_limit, input_data,
                DebugInfo::UnsafeDebug, CollectEvents::UnsafeCollect, Determinism::Enforced,
            )
        }

        fn instantiate(
            origin: AccountId,
            value: Balance,
            gas_limit: Option<Weight>,
            storage_deposit_limit: Option<Balance>,
            code: Code<Hash>,
            data: Vec<u8>,
            salt: Vec<u8>,
        ) -> ContractInstantiateResult<AccountId, Balance, EventRecord> {
            Contracts::bare_instantiate(
                origin, value, or_whole_block(gas_limit), storage_deposit_limit, code, data, salt,
                DebugInfo::UnsafeDebug, CollectEvents::UnsafeCollect,
            )
        }

        fn upload_code(
            origin: AccountId,
            code: Vec<u8>,
            storage_deposit_limit: Option<Balance>,
            determinism: Determinism,
        ) -> CodeUploadResult<Hash, Balance> {
            Contracts::bare_upload_code(origin, code, storage_deposit_limit, determinism)
        }

        fn get_storage(address: AccountId, key: Vec<u8>) -> GetStorageResult {
            Contracts::get_storage(address, key)
        }
    }

    impl sp_api::Core<Block> for Runtime {
        fn version() -> RuntimeVersion { VERSION }
        fn execute_block(block: Block) { Executive::execute_block(block) }
        fn initialize_block(header: &Header) -> ExtrinsicInclusionMode { Executive::initialize_block(header) }
    }

    impl sp_api::Metadata<Block> for Runtime {
        fn metadata() -> OpaqueMetadata { OpaqueMetadata::new(Runtime::metadata().into()) }
        fn metadata_at_version(version: u32) -> Option<OpaqueMetadata> { Runtime::metadata_at_version(version) }
        fn metadata_versions() -> Vec<u32> { Runtime::metadata_versions() }
    }

    impl sp_block_builder::BlockBuilder<Block> for Runtime {
        fn apply_extrinsic(extrinsic: UncheckedExtrinsic) -> ApplyExtrinsicResult { Executive::apply_extrinsic(extrinsic) }
        fn finalize_block() -> Header { Executive::finalize_block() }
        fn inherent_extrinsics(data: InherentData) -> Vec<UncheckedExtrinsic> { data.create_extrinsics() }
        fn check_inherents(block: Block, data: InherentData) -> CheckInherentsResult { data.check_extrinsics(&block) }
    }

    impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
        fn validate_transaction(source: TransactionSource, tx: UncheckedExtrinsic, block_hash: Hash) -> TransactionValidity {
            Executive::validate_transaction(source, tx, block_hash)
        }
    }

    impl sp_genesis_builder::GenesisBuilder<Block> for Runtime {
        fn build_state(json: Vec<u8>) -> sp_genesis_builder::Result {
            genesis_builder_helper::build_state::<RuntimeGenesisConfig>(json)
        }
        fn get_preset(id: &Option<PresetId>) -> Option<Vec<u8>> {
            genesis_builder_helper::get_preset::<RuntimeGenesisConfig>(id, |name| {
                (*name == PresetId::from(DEVELOPMENT)).then(|| DEVELOPMENT_GENESIS.into())
            })
        }
        fn preset_names() -> Vec<PresetId> { alloc::vec![DEVELOPMENT.into()] }
    }

    impl frame_system_rpc_runtime_api::AccountNonceApi<Block, AccountId, Nonce> for Runtime {
        fn account_nonce(account: AccountId) -> Nonce { System::account_nonce(account) }
    }

    impl payment_api::TransactionPaymentApi<Block, Balance> for Runtime {
        fn query_info(uxt: UncheckedExtrinsic, len: u32) -> RuntimeDispatchInfo<Balance> { TransactionPayment::query_info(uxt, len) }
        fn query_fee_details(uxt: UncheckedExtrinsic, len: u32) -> FeeDetails<Balance> { TransactionPayment::query_fee_details(uxt, len) }
        fn query_weight_to_fee(weight: Weight) -> Balance { TransactionPayment::weight_to_fee(weight) }
        fn query_length_to_fee(length: u32) -> Balance { TransactionPayment::length_to_fee(length) }
    }

    impl payment_api::TransactionPaymentCallApi<Block, Balance, RuntimeCall> for Runtime {
        fn query_call_info(call: RuntimeCall, len: u32) -> RuntimeDispatchInfo<Balance> { TransactionPayment::query_call_info(call, len) }
        fn query_call_fee_details(call: RuntimeCall, len: u32) -> FeeDetails<Balance> { TransactionPayment::query_call_fee_details(call, len) }
        fn query_weight_to_fee(weight: Weight) -> Balance { TransactionPayment::weight_to_fee(weight) }
        fn query_length_to_fee(length: u32) -> Balance { TransactionPayment::length_to_fee(length) }
    }

    impl sp_consensus_aura::AuraApi<Block, AuthorityId> for Runtime {
        fn slot_duration() -> SlotDuration { SlotDuration::from_millis(Aura::slot_duration()) }
        fn authorities() -> Vec<AuthorityId> { pallet_aura::Authorities::<Runtime>::get().into_inner() }
    }

    impl cumulus_primitives_core::CollectCollationInfo<Block> for Runtime {
        fn collect_collation_info(header: &Header) -> cumulus_primitives_core::CollationInfo {
            ParachainSystem::collect_collation_info(header)
        }
    }

    // No event says why a message failed, so the devnet runs it again through these two.
    impl dry_run::DryRunApi<Block, RuntimeCall, RuntimeEvent, OriginCaller> for Runtime {
        fn dry_run_call(origin: OriginCaller, call: RuntimeCall) -> Result<dry_run::CallDryRunEffects<RuntimeEvent>, dry_run::Error> {
            PolkadotXcm::dry_run_call::<Runtime, xcm_config::Router, OriginCaller, RuntimeCall>(origin, call)
        }
        fn dry_run_xcm(origin_location: VersionedLocation, xcm: VersionedXcm<RuntimeCall>) -> Result<dry_run::XcmDryRunEffects<RuntimeEvent>, dry_run::Error> {
            PolkadotXcm::dry_run_xcm::<Runtime, xcm_config::Router, RuntimeCall, xcm_config::Settings>(origin_location, xcm)
        }
    }

    impl conversions::LocationToAccountApi<Block, AccountId> for Runtime {
        fn convert_location(location: VersionedLocation) -> Result<AccountId, conversions::Error> {
            conversions::LocationToAccountHelper::<AccountId, xcm_config::AccountOf>::convert_location(location)
        }
    }
}
