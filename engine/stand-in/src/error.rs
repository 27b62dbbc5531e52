use alloc::boxed::Box;
use core::any::Any;

pub trait HostError: Any {}

#[derive(Clone, Copy, Debug)]
pub enum TrapCode {
    OutOfFuel,
    /// The pallet treats all other traps alike.
    Other,
}

#[derive(Debug)]
pub enum FuelError {
    OutOfFuel,
}

#[derive(Debug)]
pub struct LinkerError;

#[derive(Debug)]
pub enum ErrorKind {
    Fuel(FuelError),
    Host(Box<dyn Any>),
    Trap(TrapCode),
}

#[derive(Debug)]
pub struct Error(ErrorKind);

impl Error {
    pub fn host(reason: impl HostError) -> Self {
        Self(ErrorKind::Host(Box::new(reason)))
    }

    pub(crate) fn trap(code: TrapCode) -> Self {
        Self(ErrorKind::Trap(code))
    }

    pub fn kind(&self) -> &ErrorKind {
        &self.0
    }

    pub fn as_trap_code(&self) -> Option<TrapCode> {
        match self.0 {
            ErrorKind::Trap(code) => Some(code),
            _ => None,
        }
    }

    pub fn downcast_ref<Reason: HostError>(&self) -> Option<&Reason> {
        match &self.0 {
            ErrorKind::Host(reason) => reason.downcast_ref(),
            _ => None,
        }
    }
}
