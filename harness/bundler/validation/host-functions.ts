import type { Frame } from '../../trace/frame';
import { stakeAdvice } from '../refusal';
import type { RuleId } from '../rules';
import { isEntityStaked, type Violation, type Scope } from './scope';

/** Their answers depend only on the call, the call path and the code. */
export const HARMLESS_FUNCTIONS: ReadonlySet<string> = new Set([
  'input',
  'seal_return',
  'value_transferred',
  'caller',
  'address',
  'own_code_hash',
  'minimum_balance',
  'hash_sha2_256',
  'hash_keccak_256',
  'hash_blake2_256',
  'hash_blake2_128',
  'ecdsa_recover',
  'ecdsa_to_eth_address',
  'sr25519_verify',
  'deposit_event',
  'debug_message',
]);

const USE_A_WINDOW = 'Return valid_after and valid_until instead, and let the EntryPoint compare.';
const MOVE_IT = 'Move it to the execution, or to post_op.';

/** Any function that is not named here or above is forbidden by OP-011. */
const FORBIDDEN: Record<string, { rule?: RuleId; hint: string }> = {
  now: { hint: USE_A_WINDOW },
  block_number: { hint: USE_A_WINDOW },
  weight_to_fee: { hint: "Use the operation's fee fields, which cannot change." },
  caller_is_origin: { hint: 'Compare the caller with the EntryPoint instead.' },
  caller_is_root: { hint: 'Compare the caller with the EntryPoint instead.' },
  gas_left: { rule: 'OP-012', hint: 'To pass on all weight, give the call a limit of zero.' },
  call_chain_extension: { rule: 'OP-062', hint: MOVE_IT },
};

/** Checks a host function whose arguments do not matter. */
export function hostFunctionViolation(
  name: string,
  frame: Frame,
  scope: Scope,
): Violation | undefined {
  if (HARMLESS_FUNCTIONS.has(name)) return undefined;
  const act = `calls the host function ${name}`;
  if (name === 'balance') {
    if (isEntityStaked(scope)) return undefined;
    const { hint, details } = stakeAdvice(scope.config);
    return {
      rule: 'OP-080',
      act,
      hint: `${hint}, or do without the balance: anyone can change it.`,
      details: { ...details, hostFunction: name },
    };
  }
  // A proxy account must keep the code that it delegates to from being removed.
  const isOwnDeployment = scope.entity.role === 'factory' && frame.address === scope.op.sender;
  if (name === 'lock_delegate_dependency' && isOwnDeployment) return undefined;
  const { rule = 'OP-011', hint = MOVE_IT } = FORBIDDEN[name] ?? {};
  return { rule, act, hint, details: { hostFunction: name } };
}
