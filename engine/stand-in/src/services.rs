//! Host functions that are called so often that the twin has its own. The linker takes these in
//! place of the imports of the same names.

use core::{arch::wasm32, ptr, slice};

const HEADER: usize = 8;
const SMALLEST_ORDER: u32 = 3;
/// A node refuses more than 32 MiB at once too.
const LARGEST_ORDER: u32 = 25;
const ORDERS: usize = LARGEST_ORDER as usize + 1;

// The host restores static data after each call, which frees everything.
static mut FREE_LISTS: [*mut u8; ORDERS] = [ptr::null_mut(); ORDERS];
static mut USED: usize = 0;

extern "C" {
    static mut __heap_base: u8;
}

/// Blocks are powers of two. A block's header holds its order, or the next free block.
#[no_mangle]
pub unsafe extern "C" fn ext_allocator_malloc_version_1(size: usize) -> *mut u8 {
    if size > 1 << LARGEST_ORDER {
        wasm32::unreachable();
    }
    let order = size
        .next_power_of_two()
        .trailing_zeros()
        .max(SMALLEST_ORDER) as usize;
    let mut block = FREE_LISTS[order];
    if block.is_null() {
        block = (&raw mut __heap_base).wrapping_add(USED + HEADER);
        USED += HEADER + (1 << order);
        if block as usize + (1 << order) > wasm32::memory_size(0) * crate::module::PAGE_BYTES {
            wasm32::unreachable();
        }
    } else {
        FREE_LISTS[order] = *block.sub(HEADER).cast();
    }
    *block.sub(HEADER).cast() = order;
    block
}

#[no_mangle]
pub unsafe extern "C" fn ext_allocator_free_version_1(block: *mut u8) {
    let order: usize = *block.sub(HEADER).cast();
    *block.sub(HEADER).cast() = FREE_LISTS[order];
    FREE_LISTS[order] = block;
}

macro_rules! hashers {
    ($($name:ident => $hash:ident),*) => {$(
        /// The slice has its address below and its length above.
        #[no_mangle]
        unsafe extern "C" fn $name(data: u64) -> *mut u8 {
            let data = slice::from_raw_parts(data as usize as *const u8, (data >> 32) as usize);
            let hash = sp_crypto_hashing::$hash(data);
            let block = ext_allocator_malloc_version_1(hash.len());
            block.copy_from_nonoverlapping(hash.as_ptr(), hash.len());
            block
        }
    )*};
}

hashers! {
    ext_hashing_blake2_128_version_1 => blake2_128,
    ext_hashing_twox_64_version_1 => twox_64,
    ext_hashing_twox_128_version_1 => twox_128
}
