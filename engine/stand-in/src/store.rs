use crate::{func::Trampoline, Engine, MemoryType};
use alloc::vec::Vec;
use core::{convert::Infallible, slice};

pub struct Store<T> {
    pub(crate) data: T,
    pub(crate) linked: Linked,
    /// What is left, whenever the contract's own code is not running.
    pub(crate) fuel: u64,
    /// The contract's memory, during a host function.
    pub(crate) memory: (*mut u8, usize),
}

/// What a frame is made from.
#[derive(Default)]
pub(crate) struct Linked {
    pub code: u32,
    pub memory_offset: u32,
    pub memory: MemoryType,
    pub imports: Vec<Trampoline>,
}

impl<T> Store<T> {
    pub fn new(_: &Engine, data: T) -> Self {
        Self {
            data,
            linked: Linked::default(),
            fuel: 0,
            memory: (core::ptr::dangling_mut(), 0),
        }
    }

    pub fn data_mut(&mut self) -> &mut T {
        &mut self.data
    }

    pub fn into_data(self) -> T {
        self.data
    }

    pub fn get_fuel(&self) -> Result<u64, Infallible> {
        Ok(self.fuel)
    }

    pub fn set_fuel(&mut self, fuel: u64) -> Result<(), Infallible> {
        self.fuel = fuel;
        Ok(())
    }
}

pub struct Caller<'a, T>(pub(crate) &'a mut Store<T>);

impl<T> Caller<'_, T> {
    pub fn data(&self) -> &T {
        &self.0.data
    }

    pub fn data_mut(&mut self) -> &mut T {
        &mut self.0.data
    }

    pub fn get_fuel(&self) -> Result<u64, Infallible> {
        self.0.get_fuel()
    }

    pub fn set_fuel(&mut self, fuel: u64) -> Result<(), Infallible> {
        self.0.set_fuel(fuel)
    }
}

/// A store has only one.
#[derive(Clone, Copy)]
pub struct Memory;

impl Memory {
    pub fn new<T>(store: &mut Store<T>, ty: MemoryType) -> Result<Self, Infallible> {
        store.linked.memory = ty;
        Ok(Self)
    }

    pub fn data_and_store_mut<'a, T>(
        &self,
        caller: &'a mut Caller<T>,
    ) -> (&'a mut [u8], &'a mut T) {
        let (start, length) = caller.0.memory;
        // SAFETY: a caller exists only while its frame does, and the contract's code is waiting.
        (
            unsafe { slice::from_raw_parts_mut(start, length) },
            &mut caller.0.data,
        )
    }
}
