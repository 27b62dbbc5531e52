import type { Hex } from '../base/bytes';
import { selectorOf } from './codecs';

/** The selectors of the protocol's messages that we send or look for. */
export const SELECTORS = {
  handleOps: selectorOf('EntryPoint::handle_ops'),
  handleAggregatedOps: selectorOf('EntryPoint::handle_aggregated_ops'),
  simulateValidation: selectorOf('EntryPoint::simulate_validation'),
  baseFeePerGas: selectorOf('EntryPoint::base_fee_per_gas'),
  innerCall: selectorOf('inner_call'),
  incrementNonce: selectorOf('NonceManager::increment_nonce'),
  depositTo: selectorOf('StakeManager::deposit_to'),
  withdrawTo: selectorOf('StakeManager::withdraw_to'),
  createAccount: selectorOf('AccountFactory::create_account'),
  validateUserOp: selectorOf('Account::validate_user_op'),
  execute: selectorOf('Execute::execute'),
  executeUserOp: selectorOf('ExecuteUserOp::execute_user_op'),
  validatePaymasterUserOp: selectorOf('Paymaster::validate_paymaster_user_op'),
  postOp: selectorOf('Paymaster::post_op'),
  validateUserOpSignature: selectorOf('Aggregator::validate_user_op_signature'),
  aggregateSignatures: selectorOf('Aggregator::aggregate_signatures'),
  manage: selectorOf('Managed::manage'),
} as const satisfies Record<string, Hex>;
