import { Enum, Option, Struct, Vector, _void, enhanceCodec, u8 } from 'scale-ts';
import type { Address } from '../base/address';
import {
  address,
  bytes,
  decodeOutput,
  decodeWith,
  failure,
  messageInput,
  u128,
  u32,
  u64,
} from './codecs';
import type { Failure } from './codecs';
import { userOpCodec, type UserOperation } from './operation';
import { SELECTORS } from './selectors';
import {
  describeRefusal,
  paymasterValidationCodec,
  validationDataCodec,
  type PaymasterValidation,
  type ValidationData,
} from './validation';

export const MAX_BUNDLE_OPS = 128;
/** The most bytes of input that the EntryPoint can read. */
export const MAX_BUNDLE_SIZE = 65_536;
/** The most bytes of context that it takes from a bundle's paymasters. */
export const MAX_BUNDLE_CONTEXT_SIZE = 65_536;

/** Every code that the EntryPoint raises. AA1x blames the factory, AA2x the account, AA3x the paymaster. */
export const AA_CODES = {
  AA10: 'sender already deployed',
  AA13: 'factory failed',
  AA14: 'factory returned another address than the sender',
  AA15: 'factory did not deploy the sender',
  AA20: 'account not deployed',
  AA21: 'account did not pay the prefund',
  AA22: 'account expired or not due',
  AA23: 'account validation failed',
  AA24: 'bad account signature',
  AA25: 'invalid account nonce',
  AA26: 'account validation over its limit',
  AA30: 'paymaster not deployed',
  AA31: 'paymaster deposit too low',
  AA32: 'paymaster expired or not due',
  AA33: 'paymaster validation failed',
  AA34: 'bad paymaster signature',
  AA35: 'malformed paymaster output',
  AA36: 'paymaster validation over its limit',
  AA90: 'invalid beneficiary',
  AA91: 'beneficiary could not be paid',
  AA92: 'inner call from outside',
  AA94: 'prefund overflows',
  AA95: 'bundle has too little weight',
} as const;
export type AaCode = keyof typeof AA_CODES;

/** Why a whole bundle was reverted. An index counts through the bundle, across its groups. */
export type BundleError =
  | { tag: 'FailedOp'; value: { index: number; code: AaCode; failure: Failure | undefined } }
  | { tag: 'FailedBundle'; value: { code: AaCode } }
  | { tag: 'SignatureValidationFailed'; value: { aggregator: Address; failure: Failure } }
  | { tag: 'CallerIsContract' | 'TooManyOps'; value: undefined };

/** Operations that share one signature. Without an aggregator, each keeps its own. */
export interface OpGroup {
  readonly ops: readonly UserOperation[];
  readonly aggregator: Address | undefined;
  readonly signature: Uint8Array;
}

export interface OpValidation {
  readonly account: ValidationData;
  readonly paymaster: PaymasterValidation | undefined;
  /** What validation took, the EntryPoint's own work included. */
  readonly refTime: bigint;
}

export type Simulation =
  { tag: 'Validated'; value: OpValidation[] } | { tag: 'Failed'; value: BundleError };

const code = enhanceCodec(
  u8,
  (name: AaCode) => Number(name.slice(2)),
  (number) => `AA${number}` as AaCode,
);
const bundleError = Enum({
  FailedOp: Struct({ index: u32, code, failure: Option(failure) }),
  FailedBundle: Struct({ code }),
  SignatureValidationFailed: Struct({ aggregator: address, failure }),
  CallerIsContract: _void,
  TooManyOps: _void,
});
const opValidation = Struct({
  account: validationDataCodec,
  paymaster: Option(paymasterValidationCodec),
  refTime: u64,
});
const simulation = Enum({ Validated: Vector(opValidation), Failed: bundleError });
const opList = Vector(userOpCodec);
const groupList = Vector(Struct({ ops: opList, aggregator: Option(address), signature: bytes }));

export function encodeHandleOps(ops: readonly UserOperation[], beneficiary: Address): Uint8Array {
  return messageInput(SELECTORS.handleOps, opList.enc([...ops]), address.enc(beneficiary));
}

export function encodeHandleAggregatedOps(
  groups: readonly OpGroup[],
  beneficiary: Address,
): Uint8Array {
  const encoded = groupList.enc(groups.map((group) => ({ ...group, ops: [...group.ops] })));
  return messageInput(SELECTORS.handleAggregatedOps, encoded, address.enc(beneficiary));
}

/** The operations in the input of either `handle` message; `undefined` for any other input. */
export function decodeBundleOps(input: Uint8Array): UserOperation[] | undefined {
  const startsWith = (selector: `0x${string}`): boolean =>
    messageInput(selector).every((byte, index) => input[index] === byte);
  if (startsWith(SELECTORS.handleOps)) return decodeWith(opList, input.subarray(4));
  if (!startsWith(SELECTORS.handleAggregatedOps)) return undefined;
  return decodeWith(groupList, input.subarray(4)).flatMap((group) => group.ops);
}

/** The error in the output of either `handle` message; `undefined` if it holds none. */
export function decodeBundleError(output: Uint8Array): BundleError | undefined {
  return decodeOutput('Err', bundleError, output);
}

export function encodeSimulateValidation(ops: readonly UserOperation[]): Uint8Array {
  return messageInput(SELECTORS.simulateValidation, opList.enc([...ops]));
}

/** `simulate_validation` always reverts; this reads what it reverts with. */
export function decodeSimulation(output: Uint8Array): Simulation | undefined {
  return decodeOutput('Err', simulation, output);
}

export function encodeDepositTo(account: Address): Uint8Array {
  return messageInput(SELECTORS.depositTo, address.enc(account));
}

export function encodeWithdrawTo(to: Address, amount: bigint): Uint8Array {
  return messageInput(SELECTORS.withdrawTo, address.enc(to), u128.enc(amount));
}

/** The output of the message whose whole input is `SELECTORS.baseFeePerGas`. */
export function decodeBaseFee(output: Uint8Array): bigint {
  return decodeWith(u128, output.subarray(1));
}

/** Such as `AA23 account validation failed: it panicked or ran out of weight`. */
export function describeBundleError({ tag, value }: BundleError): string {
  switch (tag) {
    case 'FailedOp': {
      const cause = value.failure ? `: ${describeRefusal(value.failure)}` : '';
      return `${value.code} ${AA_CODES[value.code]}${cause}`;
    }
    case 'FailedBundle':
      return `${value.code} ${AA_CODES[value.code]}`;
    case 'SignatureValidationFailed':
      return `the aggregator refused its group's signature: ${describeRefusal(value.failure)}`;
    case 'CallerIsContract':
      return 'a contract may not submit a bundle';
    case 'TooManyOps':
      return `a bundle holds at most ${MAX_BUNDLE_OPS} operations`;
  }
}
