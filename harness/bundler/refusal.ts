import { formatUnits } from '../base/amount';
import { DeadlineError, DevnetError } from '../base/errors';
import type { Sandbox } from '../chain/chain';
import type { RawOutcome } from '../contract/outcome';
import type { CallRequest } from '../contract/request';
import { BUNDLER_CODES, type BundlerCode } from '../protocol/bundler-codes';
import type { Failure } from '../protocol/codecs';
import { requiredPrefund } from '../protocol/cost';
import { describeBundleError, type AaCode, type BundleError } from '../protocol/entry-point';
import type { UserOperation } from '../protocol/operation';
import type { StepLocation } from '../trace/frame';
import type { BundlerConfig } from './config';
import { entitiesOf, type Entity, type Role } from './entities';
import { RULE_CODES, type RuleId } from './rules';

/** Why an operation was refused or dropped. */
export interface Refusal {
  readonly message: string;
  readonly rpcCode: BundlerCode;
  readonly code?: AaCode | undefined;
  readonly rule?: RuleId | undefined;
  /** The entity at fault. */
  readonly entity?: Entity | undefined;
  /** What to change. */
  readonly hint?: string | undefined;
  /** How the contract's call failed, with its revert data. */
  readonly failure?: Failure | undefined;
  /** The host call that broke the rule, in the trace of the evidence. */
  readonly hostCall?: StepLocation | undefined;
  /** The figures involved, such as `validUntil`, `minimumStake` or `hostFunction`. */
  readonly details?: Readonly<Record<string, string | bigint | undefined>> | undefined;
}

/** The dry run that showed a refusal. Tracing it shows why. */
export interface Evidence {
  readonly state: Sandbox;
  readonly request: CallRequest;
}

/** The bundler will not take, or cannot estimate, an operation. */
export class RefusedError extends DevnetError {
  constructor(
    readonly refusal: Refusal,
    public evidence?: Evidence,
  ) {
    super(refusal.message, { hint: refusal.hint });
  }
}

export function ruleRefusal(
  rule: RuleId,
  problem: string,
  more: Pick<Refusal, 'entity' | 'details' | 'hostCall'> & { hint: string },
): Refusal {
  return { message: `${rule}: ${problem}`, rpcCode: RULE_CODES[rule], rule, ...more };
}

/** The start of a hint that advises a stake, and the thresholds. */
export function stakeAdvice(
  { minStake, minUnstakeDelay }: BundlerConfig,
  whom = 'it',
): { hint: string; details: Refusal['details'] } {
  return {
    hint: `Stake ${whom} with ${formatUnits(minStake)} for ${minUnstakeDelay / 1000} s or more`,
    details: { minimumStake: minStake, minimumUnstakeDelay: BigInt(minUnstakeDelay) },
  };
}

/** ERC-4337 gives each entity ten codes: AA1x, AA2x and AA3x. AA9x is the bundler's own fault. */
const ROLES: Record<string, Role> = { AA1: 'factory', AA2: 'account', AA3: 'paymaster' };

const RPC_CODES: Partial<Record<AaCode, BundlerCode>> = {
  AA22: BUNDLER_CODES.outsideWindow,
  AA32: BUNDLER_CODES.outsideWindow,
  AA24: BUNDLER_CODES.badSignature,
  AA34: BUNDLER_CODES.badSignature,
  AA94: BUNDLER_CODES.invalidFields,
};

const HINTS: Partial<Record<AaCode, string>> = {
  AA10: 'Leave the factory out once the account exists.',
  AA13: 'Check factoryData, and that factoryGasLimit covers the deployment and its storage deposit.',
  AA14: 'Set sender to the address that the factory gives for this factoryData.',
  AA20: 'Name a factory in the first operation, or deploy the account before.',
  AA24: 'Sign the hash of the final operation, for this EntryPoint and chain, with a key of the account.',
  AA25: 'Use the next nonce of this key, or another key.',
  AA26: "Raise verificationGasLimit.storageDeposit: it also pays for the EntryPoint's new entries.",
  AA34: 'Ask the paymaster for its data once limits and fees are final.',
  AA36: 'Raise paymasterVerificationGasLimit.storageDeposit.',
};

function adviceOn(
  op: UserOperation,
  code: AaCode,
  failure: Failure | undefined,
): Pick<Refusal, 'hint' | 'details'> {
  if (code === 'AA21' || code === 'AA31') {
    const prefund = requiredPrefund(op);
    const remedy =
      code === 'AA21'
        ? 'Fund the account or its deposit in the EntryPoint, or name a paymaster.'
        : "Add to the paymaster's deposit in the EntryPoint.";
    return { hint: `The prefund is ${formatUnits(prefund)}. ${remedy}`, details: { prefund } };
  }
  if (failure?.tag === 'Trapped' && (code === 'AA23' || code === 'AA33')) {
    const field = code === 'AA23' ? 'verificationGasLimit' : 'paymasterVerificationGasLimit';
    return { hint: `If it ran out of weight, raise ${field}.` };
  }
  return { hint: HINTS[code] };
}

/** The refusal for one of the EntryPoint's AAxx codes. */
export function codeRefusal(op: UserOperation, code: AaCode, failure?: Failure): Refusal {
  const role = ROLES[code.slice(0, 3)];
  const byRole =
    role === 'paymaster' ? BUNDLER_CODES.paymasterRefused : BUNDLER_CODES.accountRefused;
  return {
    message: describeBundleError({ tag: 'FailedOp', value: { index: 0, code, failure } }),
    rpcCode: RPC_CODES[code] ?? byRole,
    code,
    entity: entitiesOf(op).find((entity) => entity.role === role),
    ...adviceOn(op, code, failure),
    failure,
  };
}

/** The same, with a detail that the EntryPoint does not report. */
export function detailedRefusal(op: UserOperation, code: AaCode, detail: string): Refusal {
  const refusal = codeRefusal(op, code);
  return { ...refusal, message: `${refusal.message}: ${detail}` };
}

/** A refusal that takes an AAxx code and words it differently. */
export function withAaCode(code: AaCode, problem: string): Pick<Refusal, 'code' | 'message'> {
  return { code, message: `${code} ${problem}` };
}

/** The refusal for the error that a bundle was reverted with, given the operation at fault. */
export function bundleRefusal(op: UserOperation, error: BundleError): Refusal {
  if (error.tag === 'FailedOp') return codeRefusal(op, error.value.code, error.value.failure);
  const message = describeBundleError(error);
  if (error.tag === 'SignatureValidationFailed') {
    const { aggregator: address, failure } = error.value;
    const entity = { role: 'aggregator', address } as const;
    return { message, rpcCode: BUNDLER_CODES.badSignature, entity, failure };
  }
  return { message, rpcCode: BUNDLER_CODES.accountRefused, code: error.value?.code };
}

/** For a field that is well-formed, and that this bundler still cannot take. */
export function invalidFields(
  message: string,
  hint: string,
  details?: Refusal['details'],
): RefusedError {
  return new RefusedError({ message, hint, details, rpcCode: BUNDLER_CODES.invalidFields });
}

/** The `RefusedError` that `work` throws, if it does. Any other error passes. */
export async function catchRefusal<Result>(
  work: () => Promise<Result> | Result,
): Promise<Result | RefusedError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof RefusedError) return error;
    throw error;
  }
}

/** How the EntryPoint would report a call that ended like this dry run. */
export function failureOf({ error, reverted, output }: RawOutcome): Failure | undefined {
  if (!error) return reverted ? { tag: 'Reverted', value: output } : undefined;
  if (error.name === 'Contracts.ContractNotFound') return { tag: 'NotAContract', value: undefined };
  const isDeposit = error.name === 'Contracts.StorageDepositLimitExhausted';
  return { tag: isDeposit ? 'LimitExceeded' : 'Trapped', value: undefined };
}

/** Refuses an operation that hit the wall-clock deadline, as a loop that uses no weight does. */
export function refuseOnDeadline(error: unknown): never {
  if (!(error instanceof DeadlineError)) throw error;
  throw new RefusedError({
    message: `The operation runs too long: ${error.message}`,
    rpcCode: BUNDLER_CODES.accountRefused,
    hint: 'Look for a loop, such as one that repeats a call which runs out of weight.',
  });
}
