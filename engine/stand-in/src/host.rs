//! What `harness/executor/engine/twin.ts` provides.

extern "C" {
    /// Compiles the code, and gives its description (see `module.rs`) in a block that we free. If
    /// the host cannot promise wasmi's results for it, the call is dropped and interpreted.
    pub fn ext_engine_load(code: *const u8, length: usize) -> *mut u8;

    /// Runs an entry point in a frame, and tells whether it trapped.
    pub fn ext_engine_run(code: u32, entry: u32, frame: *mut u8) -> bool;

    /// Lets the host check its deadline. Tells whether it can also stop code that never polls.
    pub fn ext_engine_poll() -> bool;

    /// Drops the call, to run it again in a way that the host can stop.
    pub fn ext_engine_overrun() -> !;
}
