//! Messages to the token. None of them lets it call back.

use aa_kit::{
    call::{decode_ok, output_buffer, RawCall},
    env,
};
use aa_protocol::{AccountId, Balance, Failure};
use ink::{
    env::CallFlags,
    scale::{DecodeAll, Encode},
    selector_bytes,
};

const NO_DATA: &[u8] = &[];

pub struct Token<'a>(pub &'a AccountId);

impl Token<'_> {
    pub fn balance_of(&self, owner: &AccountId) -> Result<Balance, Failure> {
        self.send(&(selector_bytes!("PSP22::balance_of"), owner), |output| {
            // Only ink!'s own `Ok` is around this value.
            let balance = <Result<Balance, ()>>::decode_all(&mut &*output).ok();
            balance.and_then(Result::ok).ok_or(Failure::MalformedOutput)
        })
    }

    pub fn pay(&self, to: &AccountId, amount: Balance) -> Result<(), Failure> {
        let selector = selector_bytes!("PSP22::transfer");
        self.send(&(selector, to, amount, NO_DATA), decode_ok)
    }

    pub fn collect(&self, from: &AccountId, amount: Balance) -> Result<(), Failure> {
        let selector = selector_bytes!("PSP22::transfer_from");
        let message = (selector, from, env::own_address(), amount, NO_DATA);
        self.send(&message, decode_ok)
    }

    /// The output is read too, in case a token returns an error without reverting.
    fn send<T>(
        &self,
        message: &impl Encode,
        read: fn(&[u8]) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let call = RawCall {
            to: self.0,
            value: 0,
            input: &message.encode(),
            limits: None,
            flags: CallFlags::empty(),
        };
        call.send(&mut output_buffer()).and_then(read)
    }
}
