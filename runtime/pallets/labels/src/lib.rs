//! Lets an account give itself a short label.
//!
//! This is the model for a pallet of your own: its storage is bounded and backed by a deposit,
//! and each call has a weight. `runtime/src/pallets.rs` configures it and `runtime/src/lib.rs`
//! gives it an index.

#![no_std]

pub mod weights;

pub use pallet::*;

#[frame_support::pallet]
pub mod pallet {
    use crate::weights::WeightInfo;
    use frame_support::{
        pallet_prelude::*,
        traits::{
            fungible::{Inspect, MutateHold},
            tokens::Precision,
        },
    };
    use frame_system::pallet_prelude::*;

    pub type BalanceOf<T> =
        <<T as Config>::Currency as Inspect<<T as frame_system::Config>::AccountId>>::Balance;
    pub type Label<T> = BoundedVec<u8, <T as Config>::MaxLength>;

    #[pallet::pallet]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config: frame_system::Config {
        type RuntimeEvent: From<Event<Self>> + IsType<<Self as frame_system::Config>::RuntimeEvent>;
        type RuntimeHoldReason: From<HoldReason>;
        type Currency: MutateHold<Self::AccountId, Reason = Self::RuntimeHoldReason>;
        type WeightInfo: WeightInfo;

        /// Held from an account for as long as it has a label.
        #[pallet::constant]
        type Deposit: Get<BalanceOf<Self>>;

        /// The longest label, in bytes.
        #[pallet::constant]
        type MaxLength: Get<u32>;
    }

    #[pallet::composite_enum]
    pub enum HoldReason {
        /// The account has a label.
        LabelDeposit,
    }

    /// Each account's label.
    #[pallet::storage]
    pub type LabelOf<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, Label<T>>;

    #[pallet::event]
    #[pallet::generate_deposit(fn deposit_event)]
    pub enum Event<T: Config> {
        /// An account set or replaced its label.
        LabelSet { who: T::AccountId, label: Label<T> },
        /// An account removed its label and got its deposit back.
        LabelCleared { who: T::AccountId },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// A label needs at least one byte.
        EmptyLabel,
        /// The account has no label.
        NoLabel,
    }

    #[pallet::call(weight(<T as Config>::WeightInfo))]
    impl<T: Config> Pallet<T> {
        /// Sets or replaces the caller's label. The first one costs a deposit.
        #[pallet::call_index(0)]
        pub fn set_label(origin: OriginFor<T>, label: Label<T>) -> DispatchResult {
            let who = ensure_signed(origin)?;
            ensure!(!label.is_empty(), Error::<T>::EmptyLabel);
            if !LabelOf::<T>::contains_key(&who) {
                T::Currency::hold(&HoldReason::LabelDeposit.into(), &who, T::Deposit::get())?;
            }
            LabelOf::<T>::insert(&who, &label);
            Self::deposit_event(Event::LabelSet { who, label });
            Ok(())
        }

        /// Removes the caller's label and releases its deposit.
        #[pallet::call_index(1)]
        pub fn clear_label(origin: OriginFor<T>) -> DispatchResult {
            let who = ensure_signed(origin)?;
            LabelOf::<T>::take(&who).ok_or(Error::<T>::NoLabel)?;
            // Whatever is held, since an upgrade may have changed `Deposit` meanwhile.
            T::Currency::release_all(
                &HoldReason::LabelDeposit.into(),
                &who,
                Precision::BestEffort,
            )?;
            Self::deposit_event(Event::LabelCleared { who });
            Ok(())
        }
    }
}
