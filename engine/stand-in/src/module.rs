use crate::{host, services, Engine, Error};
use core::{convert::Infallible, mem::size_of, slice, str};

pub(crate) const PAGE_BYTES: usize = 1 << 16;
const NO_MAXIMUM: u32 = u32::MAX;

/// The entry points, by the numbers that the host knows. It compiles only code that exports
/// exactly these, without parameters or results, and imports `env.memory`.
pub(crate) const ENTRY_POINTS: [&str; 2] = ["deploy", "call"];

/// Written by `harness/executor/engine/description.ts`. The imported functions follow it, and then
/// their names.
#[repr(C)]
pub(crate) struct Description {
    pub id: u32,
    /// The bytes of a frame that come before the contract's memory.
    pub memory_offset: u32,
    initial_pages: u32,
    maximum_pages: u32,
    function_count: u32,
}

#[repr(C)]
struct FunctionImport {
    signature: u32,
    /// From the start of the description. The function's name follows the module's.
    names_at: u32,
    module_length: u32,
    name_length: u32,
}

pub struct Module(*const Description);

impl Drop for Module {
    fn drop(&mut self) {
        // SAFETY: the host allocated it for us, and borrows of it end with `self`.
        unsafe { services::ext_allocator_free_version_1(self.0 as *mut u8) }
    }
}

impl Module {
    /// The host has wasmi validate all code, so both ways to load it are one.
    pub fn new(_: &Engine, code: &[u8]) -> Result<Self, Error> {
        // SAFETY: the host only reads the slice.
        let description = unsafe { host::ext_engine_load(code.as_ptr(), code.len()) };
        Ok(Self(description.cast()))
    }

    pub unsafe fn new_unchecked(engine: &Engine, code: &[u8]) -> Result<Self, Error> {
        Self::new(engine, code)
    }

    pub(crate) fn description(&self) -> &Description {
        // SAFETY: it lives as long as `self`.
        unsafe { &*self.0 }
    }

    /// Each one's module, name and signature.
    pub(crate) fn functions(&self) -> impl ExactSizeIterator<Item = (&str, &str, u32)> {
        let start = self.0.cast::<u8>();
        let count = self.description().function_count as usize;
        // SAFETY: the host lays the description out so, with names that wasmi found to be UTF-8.
        let text = move |at: u32, length: u32| unsafe {
            str::from_utf8_unchecked(slice::from_raw_parts(
                start.add(at as usize),
                length as usize,
            ))
        };
        // SAFETY: as above.
        let imports: &[FunctionImport] =
            unsafe { slice::from_raw_parts(start.add(size_of::<Description>()).cast(), count) };
        imports.iter().map(move |import| {
            let module = text(import.names_at, import.module_length);
            let name = text(import.names_at + import.module_length, import.name_length);
            (module, name, import.signature)
        })
    }

    /// Functions come first, as in wasmi.
    pub fn imports(&self) -> impl Iterator<Item = Item<'_>> {
        let description = self.description();
        let maximum = Some(description.maximum_pages).filter(|&pages| pages != NO_MAXIMUM);
        let ty = ExternType::Memory(MemoryType {
            initial: description.initial_pages,
            maximum,
        });
        self.functions()
            .map(|(module, name, _)| Item {
                module,
                name,
                ty: ExternType::Func(FuncType),
            })
            .chain([Item {
                module: "env",
                name: "memory",
                ty,
            }])
    }

    pub fn exports(&self) -> impl Iterator<Item = Item<'_>> {
        let ty = ExternType::Func(FuncType);
        ENTRY_POINTS.into_iter().map(move |name| Item {
            module: "",
            name,
            ty,
        })
    }
}

/// An import or an export.
pub struct Item<'a> {
    module: &'a str,
    name: &'a str,
    ty: ExternType,
}

impl<'a> Item<'a> {
    pub fn module(&self) -> &'a str {
        self.module
    }

    pub fn name(&self) -> &'a str {
        self.name
    }

    pub fn ty(&self) -> &ExternType {
        &self.ty
    }
}

#[derive(Clone, Copy)]
pub enum ExternType {
    Func(FuncType),
    Global(()),
    Memory(MemoryType),
    Table(()),
}

impl ExternType {
    pub fn func(&self) -> Option<&FuncType> {
        match self {
            Self::Func(ty) => Some(ty),
            _ => None,
        }
    }
}

#[derive(PartialEq)]
pub enum ValType {
    I32,
}

/// The pallet looks only at the types of entry points.
#[derive(Clone, Copy)]
pub struct FuncType;

impl FuncType {
    pub fn params(&self) -> &[ValType] {
        &[]
    }

    pub fn results(&self) -> &[ValType] {
        &[]
    }
}

#[derive(Clone, Copy)]
pub struct Pages(u32);

impl Pages {
    pub fn to_bytes(self) -> Option<usize> {
        (self.0 as usize).checked_mul(PAGE_BYTES)
    }
}

#[derive(Clone, Copy, Default)]
pub struct MemoryType {
    pub(crate) initial: u32,
    pub(crate) maximum: Option<u32>,
}

impl MemoryType {
    pub fn new(initial: u32, maximum: Option<u32>) -> Result<Self, Infallible> {
        Ok(Self { initial, maximum })
    }

    pub fn initial_pages(self) -> Pages {
        Pages(self.initial)
    }

    pub fn maximum_pages(self) -> Option<Pages> {
        self.maximum.map(Pages)
    }
}
