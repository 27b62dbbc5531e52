use crate::{call::send_message, env};
use aa_protocol::{AccountId, Balance, CallError, OwnerError, StakeAction};
use ink::{scale::Encode, selector_bytes};

/// What every factory, paymaster and aggregator stores: its EntryPoint, and who owns its stake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
#[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
pub struct Manager {
    pub entry_point: AccountId,
    pub owner: AccountId,
}

impl Manager {
    pub fn only_owner(&self) -> Result<(), CallError> {
        if env::caller() == self.owner {
            Ok(())
        } else {
            Err(CallError::Unauthorized)
        }
    }

    /// The body of [`aa_protocol::Owned::set_owner`].
    pub fn set_owner(&mut self, owner: AccountId) -> Result<(), OwnerError> {
        self.may_hand_to(&owner)?;
        self.owner = owner;
        Ok(())
    }

    /// The body of [`aa_protocol::Owned::withdraw_balance`].
    pub fn withdraw_balance(&self, to: AccountId, amount: Balance) -> Result<(), OwnerError> {
        self.may_hand_to(&to)?;
        let is_paid = env::transfer(to, amount);
        is_paid.then_some(()).ok_or(OwnerError::TransferFailed)
    }

    fn may_hand_to(&self, to: &AccountId) -> Result<(), OwnerError> {
        self.only_owner().map_err(|_| OwnerError::Unauthorized)?;
        if env::is_dead_end(to) || *to == self.entry_point {
            return Err(OwnerError::InvalidAddress);
        }
        Ok(())
    }

    /// The body of [`aa_protocol::Managed::manage`].
    pub fn manage(&self, action: StakeAction) -> Result<(), CallError> {
        self.only_owner()?;
        let selector = match action {
            StakeAction::AddStake { .. } => selector_bytes!("StakeManager::add_stake"),
            StakeAction::UnlockStake => selector_bytes!("StakeManager::unlock_stake"),
            StakeAction::WithdrawStake { .. } => selector_bytes!("StakeManager::withdraw_stake"),
            StakeAction::WithdrawDeposit { .. } => selector_bytes!("StakeManager::withdraw_to"),
        };
        // After its variant's index, an action is encoded as its message's arguments.
        let action = action.encode();
        let message = (selector, Raw(&action[1..]));
        send_message(&self.entry_point, env::transferred_value(), &message)
            .map_err(|failure| CallError::CallFailed { index: 0, failure })
    }
}

/// Bytes that are already encoded.
struct Raw<'a>(&'a [u8]);

impl Encode for Raw<'_> {
    fn encode_to<T: ink::scale::Output + ?Sized>(&self, output: &mut T) {
        output.write(self.0);
    }
}
