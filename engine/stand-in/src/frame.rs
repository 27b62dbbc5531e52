//! One run of an entry point. All its state is one block of our memory: a `Header`, the contract's
//! globals, a flag for each function that has been called, and the contract's memory.

use crate::{
    core::TrapCode,
    func::{Arguments, Trampoline},
    host,
    module::PAGE_BYTES,
    services, Error, Store,
};
use core::ptr::addr_of_mut;

/// Compiled code never polls, so it gets its fuel in portions. One is about a second's work.
const PORTION: u64 = 1 << 30;
/// The fuel between two polls, of which each host function counts for `HOST_CALL`.
const POLL_INTERVAL: u64 = 1 << 24;
const HOST_CALL: u64 = 1 << 10;

const RUNNING: u32 = 0;
const IN_HOST: u32 = 1;
/// A host function has ended the frame, and the contract's functions return at once.
const HALTED: u32 = 2;
const OUT_OF_FUEL: u32 = 3;

/// Compiled code reads and writes it: see `harness/executor/engine/frame.ts`.
#[repr(C)]
pub struct Header {
    fuel: u64,
    memory_size: u64,
    memory_limit: u64,
    status: u32,
    stack: u32,
    arguments: Arguments,
    control: *mut Control,
}

/// The part of a frame that is ours alone.
struct Control {
    store: *mut (),
    store_fuel: *mut u64,
    store_memory: *mut (*mut u8, usize),
    imports: *const Trampoline,
    memory: *mut u8,
    largest_portion: u64,
    /// The fuel that the contract's code last got.
    portion: u64,
    since_poll: u64,
    error: Option<Error>,
}

impl Control {
    unsafe fn resume(&mut self, header: *mut Header) {
        self.portion = self.largest_portion.min(*self.store_fuel);
        (*header).fuel = self.portion;
        (*header).status = RUNNING;
    }

    unsafe fn suspend(&mut self, header: *mut Header) {
        let spent = self.portion - (*header).fuel;
        *self.store_fuel -= spent;
        self.since_poll = self.since_poll.saturating_add(spent + HOST_CALL);
        (*header).status = IN_HOST;
    }
}

pub(crate) fn run<T>(store: &mut Store<T>, entry: u32) -> Result<(), Error> {
    let linked = &store.linked;
    let (code, imports, offset) = (linked.code, linked.imports.as_ptr(), linked.memory_offset);
    let size = linked.memory.initial as usize * PAGE_BYTES;
    let limit = linked.memory.maximum.expect("the pallet sets one") as usize * PAGE_BYTES;
    let store: *mut Store<T> = store;
    // SAFETY: the block is large enough for the memory at its limit, which compiled code keeps to.
    // That code sets up all that follows the header. The store is reached only through `store`.
    unsafe {
        let block = services::ext_allocator_malloc_version_1(offset as usize + limit);
        let header = block.cast::<Header>();
        let mut control = Control {
            store: store.cast(),
            store_fuel: addr_of_mut!((*store).fuel),
            store_memory: addr_of_mut!((*store).memory),
            imports,
            memory: block.add(offset as usize),
            largest_portion: if host::ext_engine_poll() {
                u64::MAX
            } else {
                PORTION
            },
            portion: 0,
            since_poll: 0,
            error: None,
        };
        let control = addr_of_mut!(control);
        (*header).memory_size = size as u64;
        (*header).memory_limit = limit as u64;
        (*header).stack = 0;
        (*header).control = control;
        (*control).resume(header);

        let trapped = host::ext_engine_run(code, entry, block);
        let status = (*header).status;
        if status == OUT_OF_FUEL && (*control).portion < (*store).fuel {
            host::ext_engine_overrun();
        }
        if status != HALTED {
            (*control).suspend(header);
        }
        services::ext_allocator_free_version_1(block);
        match (*control).error.take() {
            Some(error) => Err(error),
            None if status == OUT_OF_FUEL => Err(Error::trap(TrapCode::OutOfFuel)),
            None if trapped => Err(Error::trap(TrapCode::Other)),
            None => Ok(()),
        }
    }
}

/// Compiled code calls this for each of its imports, with the arguments in the header.
#[no_mangle]
unsafe extern "C" fn engine_host_call(header: *mut Header, import: usize) -> u64 {
    let control = &mut *(*header).control;
    control.suspend(header);
    if control.since_poll > POLL_INTERVAL {
        control.since_poll = 0;
        host::ext_engine_poll();
    }
    *control.store_memory = (control.memory, (*header).memory_size as usize);
    match (*control.imports.add(import))(control.store, &(*header).arguments) {
        Ok(result) => {
            control.resume(header);
            result
        }
        Err(error) => {
            control.error = Some(error);
            (*header).status = HALTED;
            0
        }
    }
}
