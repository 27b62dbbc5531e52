use crate::{frame, Caller, Error, Store};
use core::{mem::size_of, ptr};

pub(crate) const MAX_PARAMETERS: usize = 14;
pub(crate) type Arguments = [u64; MAX_PARAMETERS];

/// Calls a host function with the `Store` of the type that it was defined for.
pub(crate) type Trampoline = unsafe fn(*mut (), &Arguments) -> Result<u64, Error>;

#[derive(Clone, Copy)]
pub struct HostFunc {
    /// The digits of its parameters and then of its result, in base 3.
    pub(crate) signature: u32,
    pub(crate) trampoline: Trampoline,
}

/// An entry point of a contract.
pub struct Func(pub(crate) u32);

impl Func {
    pub fn wrap<T, Parameters, F: IntoFunc<T, Parameters>>(_: &mut Store<T>, _: F) -> HostFunc {
        const { assert!(size_of::<F>() == 0, "a host function may capture nothing") };
        HostFunc {
            signature: F::SIGNATURE,
            trampoline: F::trampoline,
        }
    }

    pub fn into_func(self) -> Option<Self> {
        Some(self)
    }

    pub fn call<T>(&self, store: &mut Store<T>, _: &[()], _: &mut [()]) -> Result<(), Error> {
        frame::run(store, self.0)
    }
}

pub trait Value {
    const DIGIT: u32;
    fn from_word(word: u64) -> Self;
    fn into_word(self) -> u64;
}

impl Value for () {
    const DIGIT: u32 = 0;
    fn from_word(_: u64) {}
    fn into_word(self) -> u64 {
        0
    }
}

impl Value for u32 {
    const DIGIT: u32 = 1;
    fn from_word(word: u64) -> u32 {
        word as u32
    }
    fn into_word(self) -> u64 {
        self.into()
    }
}

impl Value for u64 {
    const DIGIT: u32 = 2;
    fn from_word(word: u64) -> u64 {
        word
    }
    fn into_word(self) -> u64 {
        self
    }
}

pub trait IntoFunc<T, Parameters> {
    const SIGNATURE: u32;
    unsafe fn trampoline(store: *mut (), arguments: &Arguments) -> Result<u64, Error>;
}

const fn signature(digits: &[u32]) -> u32 {
    match digits {
        [] => 0,
        [earlier @ .., last] => 3 * signature(earlier) + *last,
    }
}

macro_rules! into_func {
    () => { into_func!(@for); };
    ($first:ident $($rest:ident)*) => {
        into_func!(@for $first $($rest)*);
        into_func!($($rest)*);
    };
    (@for $($parameter:ident)*) => {
        impl<T, Closure, Output: Value, $($parameter: Value),*> IntoFunc<T, (Output, $($parameter),*)> for Closure
        where
            Closure: Fn(Caller<T>, $($parameter),*) -> Result<Output, Error>,
        {
            const SIGNATURE: u32 = signature(&[$($parameter::DIGIT,)* Output::DIGIT]);

            #[allow(unused_mut, unused_variables)]
            unsafe fn trampoline(store: *mut (), arguments: &Arguments) -> Result<u64, Error> {
                // `Func::wrap` was given such a closure, and it has no size.
                let closure = &*ptr::dangling::<Closure>();
                let mut words = arguments.iter().copied();
                let caller = Caller(&mut *store.cast::<Store<T>>());
                closure(caller, $($parameter::from_word(words.next().unwrap_or(0))),*).map(Value::into_word)
            }
        }
    };
}

into_func!(A B C D E F G H I J K L M N);
