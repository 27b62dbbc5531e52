//! What the node needs to know of its runtime. A node executes only the Wasm, so the native
//! side gives just the types and the list of APIs, and FRAME need not be compiled a second time.

use pallet_transaction_payment_rpc_runtime_api::{FeeDetails, RuntimeDispatchInfo};
use sp_runtime::{
    generic,
    traits::{BlakeTwo256, Block as BlockT},
    transaction_validity::{TransactionSource, TransactionValidity},
    ApplyExtrinsicResult, ExtrinsicInclusionMode, OpaqueExtrinsic,
};
use sp_weights::Weight;

pub const WASM_BINARY: Option<&[u8]> = Some(include_bytes!("../runtime.wasm"));

pub type AccountId = sp_runtime::AccountId32;
pub type Balance = u128;
pub type Nonce = u32;
pub type Signature = sp_runtime::MultiSignature;
type Header = generic::Header<u32, BlakeTwo256>;
type Block = generic::Block<Header, OpaqueExtrinsic>;

pub mod opaque {
    pub type Block = super::Block;
}

pub struct Runtime;

sp_api::impl_runtime_apis! {
    impl sp_api::Core<Block> for Runtime {
        fn version() -> sp_version::RuntimeVersion { unreachable!() }
        fn execute_block(_: Block) { unreachable!() }
        fn initialize_block(_: &Header) -> ExtrinsicInclusionMode { unreachable!() }
    }

    impl sp_api::Metadata<Block> for Runtime {
        fn metadata() -> sp_core::OpaqueMetadata { unreachable!() }
        fn metadata_at_version(_: u32) -> Option<sp_core::OpaqueMetadata> { unreachable!() }
        fn metadata_versions() -> Vec<u32> { unreachable!() }
    }

    impl sp_block_builder::BlockBuilder<Block> for Runtime {
        fn apply_extrinsic(_: OpaqueExtrinsic) -> ApplyExtrinsicResult { unreachable!() }
        fn finalize_block() -> Header { unreachable!() }
        fn inherent_extrinsics(_: sp_inherents::InherentData) -> Vec<OpaqueExtrinsic> { unreachable!() }
        fn check_inherents(_: Block, _: sp_inherents::InherentData) -> sp_inherents::CheckInherentsResult { unreachable!() }
    }

    impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
        fn validate_transaction(_: TransactionSource, _: OpaqueExtrinsic, _: <Block as BlockT>::Hash) -> TransactionValidity { unreachable!() }
    }

    impl sp_offchain::OffchainWorkerApi<Block> for Runtime {
        fn offchain_worker(_: &Header) { unreachable!() }
    }

    impl sp_session::SessionKeys<Block> for Runtime {
        fn generate_session_keys(_: Option<Vec<u8>>) -> Vec<u8> { unreachable!() }
        fn decode_session_keys(_: Vec<u8>) -> Option<Vec<(Vec<u8>, sp_core::crypto::KeyTypeId)>> { unreachable!() }
    }

    impl frame_system_rpc_runtime_api::AccountNonceApi<Block, AccountId, Nonce> for Runtime {
        fn account_nonce(_: AccountId) -> Nonce { unreachable!() }
    }

    impl pallet_transaction_payment_rpc_runtime_api::TransactionPaymentApi<Block, Balance> for Runtime {
        fn query_info(_: OpaqueExtrinsic, _: u32) -> RuntimeDispatchInfo<Balance> { unreachable!() }
        fn query_fee_details(_: OpaqueExtrinsic, _: u32) -> FeeDetails<Balance> { unreachable!() }
        fn query_weight_to_fee(_: Weight) -> Balance { unreachable!() }
        fn query_length_to_fee(_: u32) -> Balance { unreachable!() }
    }
}
