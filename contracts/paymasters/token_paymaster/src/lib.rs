//! Pays for operations in exchange for a PSP22 token, at a price that its owner sets. Not audited.
//!
//! Its data is an encoded `Terms`. It must be staked, since it moves its own tokens in validation
//! (STO-032) and returns a context (EREP-050). The token must move exactly what it is asked to.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

mod token;

#[aa_macros::owned(TokenPaymaster)]
#[ink::contract]
mod token_paymaster {
    use crate::token::Token;
    use aa_kit::{decode_data, env, only_entry_point, Manager};
    use aa_protocol::{
        CallError, Failure, Managed, Paymaster, PaymasterQuote, PaymasterValidation, PostOpMode,
        Refusal, StakeAction, UserOperation, ValidationData,
    };
    use aa_sponsor::Reservation;
    use ink::{prelude::vec::Vec, scale::Encode, storage::Lazy};

    /// A price is the tokens for this much of the chain's own.
    const PRICE_UNIT: Balance = 1_000_000_000_000;

    #[ink::scale_derive(Decode)]
    struct Terms {
        /// The sender signs this, so a price that rises later cannot cost it more.
        max_price: Balance,
        /// Pays after the execution, which may then be what approves the paymaster. An account that
        /// is not deployed has had no way to approve it.
        in_arrears: bool,
    }

    #[ink::scale_derive(Encode, Decode)]
    struct Context {
        sender: AccountId,
        price: Balance,
        in_arrears: bool,
        reservation: Reservation,
    }

    #[ink(event)]
    pub struct PriceSet {
        price: Balance,
    }

    #[ink(event)]
    pub struct CreditSet {
        credit: Balance,
    }

    #[ink(event)]
    pub struct Charged {
        #[ink(topic)]
        sender: AccountId,
        tokens: Balance,
        /// What those tokens paid for, in the chain's own.
        cost: Balance,
    }

    #[ink(storage)]
    pub struct TokenPaymaster {
        manager: Manager,
        token: AccountId,
        price: Balance,
        credit: Balance,
        /// The advances that no `post_op` has settled. Refunds come out of them. It has a cell of
        /// its own, since a change of the root cell voids pending operations that asked for a quote.
        advances: Lazy<Balance>,
    }

    impl TokenPaymaster {
        #[ink(constructor)]
        pub fn new(
            entry_point: AccountId,
            owner: AccountId,
            token: AccountId,
            price: Balance,
            credit: Balance,
        ) -> Self {
            let mut advances = Lazy::new();
            advances.set(&0);
            Self {
                manager: Manager { entry_point, owner },
                token,
                price,
                credit,
                advances,
            }
        }

        #[ink(message)]
        pub fn token(&self) -> AccountId {
            self.token
        }

        /// The tokens that it takes for 10^12 of the chain's own.
        #[ink(message)]
        pub fn price(&self) -> Balance {
            self.price
        }

        /// How much of its deposit it will still risk on senders that pay in arrears. Nothing can
        /// make such a sender pay, so this is the most that all of them together can cost it.
        #[ink(message)]
        pub fn credit(&self) -> Balance {
            self.credit
        }

        #[ink(message)]
        pub fn set_price(&mut self, price: Balance) -> Result<(), CallError> {
            self.manager.only_owner()?;
            self.price = price;
            self.env().emit_event(PriceSet { price });
            Ok(())
        }

        #[ink(message)]
        pub fn set_credit(&mut self, credit: Balance) -> Result<(), CallError> {
            self.manager.only_owner()?;
            self.credit = credit;
            self.env().emit_event(CreditSet { credit });
            Ok(())
        }

        /// An owner that is a contract may be acting in the middle of a bundle, so it must leave
        /// the advances. A refund that failed would undo its sender's calls, and cost it the advance.
        #[ink(message)]
        pub fn withdraw_tokens(&mut self, to: AccountId, amount: Balance) -> Result<(), CallError> {
            self.manager.only_owner()?;
            self.withdraw(&to, amount)
                .map_err(|failure| CallError::CallFailed { index: 0, failure })
        }

        /// Frees for withdrawal the advances of operations whose `post_op` failed. Anyone may send
        /// this, but only in an extrinsic of its own: then no refund can be due.
        #[ink(message)]
        pub fn release_advances(&mut self) -> Result<(), CallError> {
            if !env::caller_is_origin() {
                return Err(CallError::Unauthorized);
            }
            self.advances.set(&0);
            Ok(())
        }

        fn withdraw(&mut self, to: &AccountId, amount: Balance) -> Result<(), Failure> {
            let token = Token(&self.token);
            token.pay(to, amount)?;
            if env::caller_is_origin() {
                self.advances.set(&0);
            } else if token.balance_of(&env::own_address())? < self.advances.get_or_default() {
                return Err(Failure::TransferFailed);
            }
            Ok(())
        }

        fn lend(
            &mut self,
            sender: &AccountId,
            cost: Balance,
            tokens: Balance,
        ) -> Result<(), Refusal> {
            let balance = Token(&self.token).balance_of(sender);
            if !balance.is_ok_and(|balance| balance >= tokens) {
                return Err(refusal("the sender has too few tokens"));
            }
            let left = self.credit.checked_sub(cost);
            self.credit = left.ok_or_else(|| refusal("the paymaster has too little credit"))?;
            Ok(())
        }

        fn collect(&self, sender: &AccountId, tokens: Balance) -> Result<(), Refusal> {
            Token(&self.token)
                .collect(sender, tokens)
                .map_err(|_| refusal("the sender's token balance or allowance is too low"))
        }
    }

    /// Rounds up, in the paymaster's favour.
    fn tokens_for(cost: Balance, price: Balance) -> Result<Balance, Refusal> {
        let scaled = cost.checked_mul(price);
        let scaled = scaled.ok_or_else(|| refusal("the cost in tokens overflows"))?;
        Ok(scaled.div_ceil(PRICE_UNIT))
    }

    /// One token more than the worst case. There is then always a refund, so an estimate of
    /// `post_op` holds whatever the amounts.
    fn advance_for(max_cost: Balance, price: Balance) -> Result<Balance, Refusal> {
        Ok(tokens_for(max_cost, price)?.saturating_add(1))
    }

    fn refusal(reason: &str) -> Refusal {
        Refusal::Custom(reason.into())
    }

    impl Paymaster for TokenPaymaster {
        /// Takes the worst case in advance, so that no execution can get out of paying.
        #[ink(message)]
        fn validate_paymaster_user_op(
            &mut self,
            op: UserOperation,
            _user_op_hash: [u8; 32],
            max_cost: Balance,
        ) -> Result<PaymasterValidation, Refusal> {
            only_entry_point(&self.manager.entry_point)?;
            let sponsorship = op.paymaster.as_ref().ok_or(Refusal::MalformedData)?;
            let terms: Terms = decode_data(&sponsorship.data)?;
            if self.price > terms.max_price {
                return Err(refusal("the price is above the sender's maximum"));
            }
            let tokens = advance_for(max_cost, self.price)?;
            if terms.in_arrears {
                self.lend(&op.sender, max_cost, tokens)?;
            } else {
                self.collect(&op.sender, tokens)?;
                self.advances
                    .set(&self.advances.get_or_default().saturating_add(tokens));
            }
            let context = Context {
                sender: op.sender,
                price: self.price,
                in_arrears: terms.in_arrears,
                reservation: Reservation::new(&op, sponsorship, max_cost),
            };
            Ok(PaymasterValidation {
                validation: ValidationData::signed(true),
                context: context.encode(),
            })
        }

        /// Refunds what was not used, or collects the arrears. If that fails, the EntryPoint undoes
        /// the execution, so a sender that does not pay gets nothing done.
        #[ink(message)]
        fn post_op(
            &mut self,
            _mode: PostOpMode,
            context: Vec<u8>,
            actual_cost: Balance,
            fee_per_gas: Balance,
        ) -> Result<(), Refusal> {
            only_entry_point(&self.manager.entry_point)?;
            let Context {
                sender,
                price,
                in_arrears,
                reservation,
            } = decode_data(&context)?;
            let cost = reservation.final_cost(actual_cost, fee_per_gas);
            let tokens = tokens_for(cost, price)?;
            if in_arrears {
                self.collect(&sender, tokens)?;
                self.credit = self.credit.saturating_add(reservation.max_cost());
            } else {
                let advance = advance_for(reservation.max_cost(), price)?;
                self.advances
                    .set(&self.advances.get_or_default().saturating_sub(advance));
                Token(&self.token)
                    .pay(&sender, advance.saturating_sub(tokens))
                    .map_err(|_| refusal("the refund failed"))?;
            }
            self.env().emit_event(Charged {
                sender,
                tokens,
                cost,
            });
            Ok(())
        }
    }

    impl PaymasterQuote for TokenPaymaster {
        /// The whole advance, which a sender whose `post_op` fails does not get back.
        #[ink(message)]
        fn max_charge(&self, max_cost: Balance) -> Balance {
            advance_for(max_cost, self.price).unwrap_or(Balance::MAX)
        }
    }

    impl Managed for TokenPaymaster {
        #[ink(message, payable)]
        fn manage(&mut self, action: StakeAction) -> Result<(), CallError> {
            self.manager.manage(action)
        }
    }
}
