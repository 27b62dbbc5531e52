//! Messages that several contracts share.
//!
//! ink! finds only the messages that are written out in the contract's module, and its traits have
//! no default bodies. So shared ones are added to the module before ink! reads it.

use proc_macro::{Group, TokenStream, TokenTree};

/// The event is not in `aa_kit`, because ink! would list it for every contract that uses the kit.
const OWNED: &str = "
    #[ink(event)]
    pub struct OwnerChanged {
        #[ink(topic)]
        owner: AccountId,
    }

    impl aa_protocol::Owned for STORAGE {
        #[ink(message)]
        fn owner(&self) -> AccountId {
            self.manager.owner
        }

        #[ink(message)]
        fn set_owner(&mut self, owner: AccountId) -> Result<(), aa_protocol::OwnerError> {
            self.manager.set_owner(owner)?;
            self.env().emit_event(OwnerChanged { owner });
            Ok(())
        }

        #[ink(message)]
        fn withdraw_balance(
            &mut self,
            to: AccountId,
            amount: Balance,
        ) -> Result<(), aa_protocol::OwnerError> {
            self.manager.withdraw_balance(to, amount)
        }
    }
";

/// Gives a contract the messages of `aa_protocol::Owned`, and the event `OwnerChanged`.
///
/// It goes above `#[ink::contract]` and names the storage struct, which must have the field
/// `manager: aa_kit::Manager`.
#[proc_macro_attribute]
pub fn owned(storage: TokenStream, module: TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = module.into_iter().collect();
    let Some(TokenTree::Group(body)) = tokens.pop() else {
        panic!("expected a contract's module");
    };
    let added = OWNED.replace("STORAGE", &storage.to_string());
    let mut items = body.stream();
    items.extend(
        added
            .parse::<TokenStream>()
            .expect("expected a type's name"),
    );
    let mut extended = Group::new(body.delimiter(), items);
    extended.set_span(body.span());
    tokens.push(extended.into());
    tokens.into_iter().collect()
}
