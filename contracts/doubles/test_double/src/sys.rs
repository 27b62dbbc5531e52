//! Host functions as the pallet exports them, since ink! exposes only some.
//!
//! Left out are the deprecated ones and `call_chain_extension`: a chain refuses code that imports
//! them, the last unless it has an extension.

macro_rules! import {
    ($module:literal: $($name:ident($($arg:ty),*) $(-> $result:ty)?;)*) => {
        #[cfg(target_arch = "wasm32")]
        #[link(wasm_import_module = $module)]
        extern "C" {
            $(pub fn $name($(_: $arg),*) $(-> $result)?;)*
        }
        $(
            #[cfg(not(target_arch = "wasm32"))]
            #[allow(clippy::too_many_arguments)]
            pub unsafe fn $name($(_: $arg),*) $(-> $result)? {
                unimplemented!("a host function exists only on chain")
            }
        )*
    };
}

type In = *const u8;
type Out = *mut u8;
type Length = *mut usize;

pub mod v0 {
    use super::{In, Length, Out};

    import! { "seal0":
        account_reentrance_count(In) -> u32;
        address(Out, Length);
        balance(Out, Length);
        block_number(Out, Length);
        call_runtime(In, usize) -> u32;
        caller(Out, Length);
        caller_is_origin() -> u32;
        caller_is_root() -> u32;
        clear_transient_storage(In, usize) -> u32;
        code_hash(In, Out, Length) -> u32;
        contains_transient_storage(In, usize) -> u32;
        debug_message(In, usize) -> u32;
        delegate_call(u32, In, In, usize, Out, Length) -> u32;
        ecdsa_recover(In, In, Out) -> u32;
        ecdsa_to_eth_address(In, Out) -> u32;
        gas_left(Out, Length);
        get_storage(In, Out, Length) -> u32;
        get_transient_storage(In, usize, Out, Length) -> u32;
        hash_blake2_128(In, usize, Out);
        hash_blake2_256(In, usize, Out);
        hash_keccak_256(In, usize, Out);
        hash_sha2_256(In, usize, Out);
        instantiation_nonce() -> u64;
        lock_delegate_dependency(In);
        minimum_balance(Out, Length);
        now(Out, Length);
        own_code_hash(Out, Length);
        reentrance_count() -> u32;
        seal_return(u32, In, usize) -> !;
        set_code_hash(In) -> u32;
        set_transient_storage(In, usize, In, usize) -> u32;
        sr25519_verify(In, In, usize, In) -> u32;
        take_storage(In, usize, Out, Length) -> u32;
        take_transient_storage(In, usize, Out, Length) -> u32;
        unlock_delegate_dependency(In);
        value_transferred(Out, Length);
        weight_to_fee(u64, Out, Length);
        xcm_execute(In, usize) -> u32;
        xcm_send(In, In, usize, Out) -> u32;
    }
}

pub mod v1 {
    use super::{In, Length, Out};

    import! { "seal1":
        clear_storage(In, usize) -> u32;
        contains_storage(In, usize) -> u32;
        gas_left(Out, Length);
        get_storage(In, usize, Out, Length) -> u32;
        terminate(In) -> !;
    }
}

pub mod v2 {
    use super::{In, Length, Out};

    import! { "seal2":
        call(u32, In, u64, u64, In, In, In, usize, Out, Length) -> u32;
        set_storage(In, usize, In, usize) -> u32;
    }
}
