//! The part of wasmi's interface that pallet-contracts 38 uses. Contracts are compiled and run by
//! the host: see `harness/executor/engine`. With this crate in wasmi's place, `runtime/` builds to
//! its twin.

#![no_std]
// The unsafe items are wasmi's, whose documentation holds.
#![allow(clippy::missing_safety_doc)]

extern crate alloc;

mod config;
mod error;
mod frame;
mod func;
mod host;
mod linker;
mod module;
mod services;
mod store;

pub use config::{CompilationMode, Config, Engine, StackLimits};
pub use error::Error;
pub use func::Func;
pub use linker::{InstancePre, Linker};
pub use module::{ExternType, MemoryType, Module};
pub use store::{Caller, Memory, Store};

pub mod core {
    pub use crate::error::{HostError, TrapCode};
    pub use crate::module::ValType;
}

pub mod errors {
    pub use crate::error::{ErrorKind, FuelError, LinkerError};
}
