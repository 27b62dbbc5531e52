//! Validates a contract as pallet-contracts 38 does, and has wasmi translate all of it. The amounts
//! of fuel follow from the translator's register allocation, so only the translator can tell them.
//! `scripts/build-engine.ts` adds the hooks by which it tells `harness/executor/engine/fuel.ts`.

#![no_std]

use core::{
    alloc::{GlobalAlloc, Layout},
    arch::wasm32,
    slice,
};
use wasmi::{CompilationMode, Config, Engine, ExternType, Module};

const PAGE_BYTES: usize = 1 << 16;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    wasm32::unreachable()
}

extern "C" {
    static __heap_base: u8;
}

static mut TOP: usize = 0;

/// Frees nothing: each contract gets an instance.
struct Bump;

#[global_allocator]
static ALLOCATOR: Bump = Bump;

// SAFETY: blocks never overlap, and there is one thread.
unsafe impl GlobalAlloc for Bump {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let start = TOP.next_multiple_of(layout.align());
        TOP = start.checked_add(layout.size()).unwrap();
        let missing = TOP
            .div_ceil(PAGE_BYTES)
            .saturating_sub(wasm32::memory_size(0));
        assert!(missing == 0 || wasm32::memory_grow(0, missing) != usize::MAX);
        start as *mut u8
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

/// Starts the heap, and gives the place for the contract's code.
///
/// # Safety
/// It must be called first, and once.
#[no_mangle]
pub unsafe extern "C" fn reserve(length: usize) -> *mut u8 {
    TOP = &raw const __heap_base as usize;
    ALLOCATOR.alloc(Layout::array::<u8>(length).unwrap())
}

/// The settings of the pallet's `LoadedModule::new` for deterministic code.
fn engine() -> Engine {
    let mut config = Config::default();
    config
        .compilation_mode(CompilationMode::Eager)
        .consume_fuel(true)
        .floats(false)
        .wasm_bulk_memory(false)
        .wasm_extended_const(false)
        .wasm_multi_value(false)
        .wasm_mutable_global(false)
        .wasm_reference_types(false)
        .wasm_saturating_float_to_int(false)
        .wasm_sign_extension(true)
        .wasm_tail_call(false);
    Engine::new(&config)
}

/// Whether the code is valid, and exports only functions.
///
/// # Safety
/// `code` points to `length` bytes.
#[no_mangle]
pub unsafe extern "C" fn translate(code: *const u8, length: usize) -> bool {
    Module::new(&engine(), slice::from_raw_parts(code, length)).is_ok_and(|module| {
        module
            .exports()
            .all(|export| matches!(export.ty(), ExternType::Func(_)))
    })
}
