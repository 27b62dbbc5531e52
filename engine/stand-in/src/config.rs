//! The pallet's settings are fixed, and `engine/fuel` validates code by the same ones. So they are
//! taken and not read.

use core::convert::Infallible;

pub enum CompilationMode {
    Eager,
    Lazy,
}

#[derive(Clone, Copy, Default)]
pub struct StackLimits;

impl StackLimits {
    pub fn new(_initial: usize, _maximum: usize, _depth: usize) -> Result<Self, Infallible> {
        Ok(Self)
    }
}

#[derive(Default)]
pub struct Config;

macro_rules! settings {
    ($($name:ident: $value:ty),* $(,)?) => {
        impl Config {
            $(pub fn $name(&mut self, _: $value) -> &mut Self { self })*
        }
    };
}

settings! {
    compilation_mode: CompilationMode,
    consume_fuel: bool,
    floats: bool,
    set_stack_limits: StackLimits,
    wasm_bulk_memory: bool,
    wasm_extended_const: bool,
    wasm_multi_value: bool,
    wasm_mutable_global: bool,
    wasm_reference_types: bool,
    wasm_saturating_float_to_int: bool,
    wasm_sign_extension: bool,
    wasm_tail_call: bool,
}

pub struct Engine;

impl Engine {
    pub fn new(_: &Config) -> Self {
        Self
    }
}
