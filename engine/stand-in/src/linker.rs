use crate::{
    error::LinkerError, func::HostFunc, module::ENTRY_POINTS, Engine, Error, Func, Memory, Module,
    Store,
};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// More than the pallet defines.
const EXPECTED_FUNCTIONS: usize = 128;

struct Definition {
    module: &'static str,
    name: &'static str,
    function: HostFunc,
}

/// Something that a contract can import.
pub trait Import {
    fn function(self) -> Option<HostFunc>;
}

impl Import for HostFunc {
    fn function(self) -> Option<HostFunc> {
        Some(self)
    }
}

impl Import for Memory {
    fn function(self) -> Option<HostFunc> {
        None
    }
}

pub struct Linker<T> {
    functions: Vec<Definition>,
    data: PhantomData<fn() -> T>,
}

impl<T> Linker<T> {
    pub fn new(_: &Engine) -> Self {
        Self {
            functions: Vec::with_capacity(EXPECTED_FUNCTIONS),
            data: PhantomData,
        }
    }

    pub fn define(
        &mut self,
        module: &'static str,
        name: &'static str,
        import: impl Import,
    ) -> Result<&mut Self, LinkerError> {
        if let Some(function) = import.function() {
            self.functions.push(Definition {
                module,
                name,
                function,
            });
        }
        Ok(self)
    }

    pub fn instantiate(
        &self,
        store: &mut Store<T>,
        contract: &Module,
    ) -> Result<InstancePre, LinkerError> {
        let linked = &mut store.linked;
        linked.code = contract.description().id;
        linked.memory_offset = contract.description().memory_offset;
        linked.imports.reserve_exact(contract.functions().len());
        for (module, name, signature) in contract.functions() {
            let found = self.functions.iter().find(|defined| {
                defined.function.signature == signature
                    && defined.name.len() == name.len()
                    // Most names start alike, and all end differently.
                    && defined.name.as_bytes().last() == name.as_bytes().last()
                    && defined.name == name
                    && defined.module == module
            });
            linked
                .imports
                .push(found.ok_or(LinkerError)?.function.trampoline);
        }
        Ok(InstancePre)
    }
}

pub struct InstancePre;

impl InstancePre {
    /// The host compiles no code that has a start function.
    pub fn start<T>(self, _: &mut Store<T>) -> Result<Instance, Error> {
        Ok(Instance)
    }
}

pub struct Instance;

impl Instance {
    pub fn get_export<T>(&self, _: &Store<T>, name: &str) -> Option<Func> {
        let entry = ENTRY_POINTS.iter().position(|&known| known == name)?;
        Some(Func(entry as u32))
    }
}
