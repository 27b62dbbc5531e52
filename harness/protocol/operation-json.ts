import { parseAddress, type Address } from '../base/address';
import { fromHex, isHex, toHex, type Hex } from '../base/bytes';
import { InputError, type Path } from '../base/errors';
import { describeInput, suggest } from '../base/text';
import { userOperation, type Limits, type UserOperation } from './operation';

export type LimitsJson = Record<keyof Limits, Hex>;

/** An operation as ERC-7769 sends it, with three figures in place of each gas limit. */
export interface UserOperationJson {
  sender: Address;
  nonce: Hex;
  factory?: Address;
  factoryData?: Hex;
  factoryGasLimit?: LimitsJson;
  callData: Hex;
  verificationGasLimit: LimitsJson;
  callGasLimit: LimitsJson;
  preVerificationGas: Hex;
  maxFeePerGas: Hex;
  maxPriorityFeePerGas: Hex;
  paymaster?: Address;
  paymasterData?: Hex;
  paymasterVerificationGasLimit?: LimitsJson;
  paymasterPostOpGasLimit?: LimitsJson;
  signature: Hex;
}

export function toQuantity(value: bigint | number): Hex {
  return `0x${value.toString(16)}`;
}

export function limitsToJson(limits: Limits): LimitsJson {
  return {
    refTime: toQuantity(limits.refTime),
    proofSize: toQuantity(limits.proofSize),
    storageDeposit: toQuantity(limits.storageDeposit),
  };
}

export function userOpToJson(op: UserOperation): UserOperationJson {
  return {
    sender: op.sender,
    nonce: toQuantity(op.nonce),
    ...(op.factory && {
      factory: op.factory,
      factoryData: toHex(op.factoryData),
      factoryGasLimit: limitsToJson(op.factoryGasLimit),
    }),
    callData: toHex(op.callData),
    verificationGasLimit: limitsToJson(op.verificationGasLimit),
    callGasLimit: limitsToJson(op.callGasLimit),
    preVerificationGas: toQuantity(op.preVerificationGas),
    maxFeePerGas: toQuantity(op.maxFeePerGas),
    maxPriorityFeePerGas: toQuantity(op.maxPriorityFeePerGas),
    ...(op.paymaster && {
      paymaster: op.paymaster,
      paymasterData: toHex(op.paymasterData),
      paymasterVerificationGasLimit: limitsToJson(op.paymasterVerificationGasLimit),
      paymasterPostOpGasLimit: limitsToJson(op.paymasterPostOpGasLimit),
    }),
    signature: toHex(op.signature),
  };
}

function fault(path: Path, problem: string, hint?: string): InputError {
  return new InputError(`${path.join('.') || 'The operation'}: ${problem}`, { path, hint });
}

function mismatch(path: Path, expected: string, found: unknown): InputError {
  return fault(path, `expected ${expected}, found ${describeInput(found)}`);
}

function readObject(input: unknown, path: Path, keys: string[]): Record<string, unknown> {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) {
    throw mismatch(path, `an object with ${keys.slice(0, 3).join(', ')}`, input);
  }
  const unknown = Object.keys(input).find((key) => !keys.includes(key));
  if (unknown === undefined) return input as Record<string, unknown>;
  throw fault(path, `unknown field ${describeInput(unknown)}`, suggest(unknown, keys));
}

export function quantityFromJson(input: unknown, path: Path = [], bits = 256): bigint {
  const isQuantity = typeof input === 'string' && /^0x[0-9a-f]{1,64}$/i.test(input);
  if (isQuantity && BigInt(input) >> BigInt(bits) === 0n) return BigInt(input);
  throw mismatch(path, `a hex number of at most ${bits} bits`, input);
}

export function limitsFromJson(input: unknown, path: Path = []): Limits {
  const limits = readObject(input, path, ['refTime', 'proofSize', 'storageDeposit']);
  return {
    refTime: quantityFromJson(limits.refTime, [...path, 'refTime'], 64),
    proofSize: quantityFromJson(limits.proofSize, [...path, 'proofSize'], 64),
    storageDeposit: quantityFromJson(limits.storageDeposit, [...path, 'storageDeposit'], 128),
  };
}

function readAddress(input: unknown, path: Path): Address {
  const address = typeof input === 'string' ? parseAddress(input) : undefined;
  if (address) return address;
  throw mismatch(path, 'an address, as SS58 or 32 bytes of hex', input);
}

function readBytes(input: unknown, path: Path): Uint8Array {
  if (isHex(input)) return fromHex(input);
  throw mismatch(path, 'bytes as hex', input);
}

interface FieldRule {
  read(input: unknown, path: Path): unknown;
  /** The field is there when this one is, and only then. */
  goesWith?: 'factory' | 'paymaster';
  /** A draft may leave it out. */
  comesLater?: true;
}

function quantityOf(bits: number): FieldRule['read'] {
  return (input, path) => quantityFromJson(input, path, bits);
}

const FIELDS: Record<keyof UserOperation, FieldRule> = {
  sender: { read: readAddress },
  nonce: { read: quantityOf(256) },
  callData: { read: readBytes },
  factory: { read: readAddress, goesWith: 'factory' },
  factoryData: { read: readBytes, goesWith: 'factory' },
  factoryGasLimit: { read: limitsFromJson, goesWith: 'factory', comesLater: true },
  verificationGasLimit: { read: limitsFromJson, comesLater: true },
  callGasLimit: { read: limitsFromJson, comesLater: true },
  preVerificationGas: { read: quantityOf(64), comesLater: true },
  maxFeePerGas: { read: quantityOf(128), comesLater: true },
  maxPriorityFeePerGas: { read: quantityOf(128), comesLater: true },
  paymaster: { read: readAddress, goesWith: 'paymaster' },
  paymasterData: { read: readBytes, goesWith: 'paymaster', comesLater: true },
  paymasterVerificationGasLimit: { read: limitsFromJson, goesWith: 'paymaster', comesLater: true },
  paymasterPostOpGasLimit: { read: limitsFromJson, goesWith: 'paymaster', comesLater: true },
  signature: { read: readBytes, comesLater: true },
};

export interface UserOpFromJsonOptions {
  /** For estimation and sponsorship: limits, fees and signatures may be missing. */
  draft?: boolean;
}

/** Reads an operation from anyone. A fault is an `InputError` that names the field. */
export function userOpFromJson(
  input: unknown,
  { draft = false }: UserOpFromJsonOptions = {},
): UserOperation {
  const json = readObject(input, [], Object.keys(FIELDS));
  const has = (name: string): boolean => json[name] !== undefined && json[name] !== null;
  const fields: Record<string, unknown> = {};
  for (const [name, rule] of Object.entries(FIELDS)) {
    if (rule.goesWith && !has(rule.goesWith)) {
      if (has(name)) throw fault([name], `given without ${rule.goesWith}`);
    } else if (has(name) || !(draft && rule.comesLater)) {
      fields[name] = rule.read(json[name], [name]);
    }
  }
  return userOperation(fields as Partial<UserOperation> & { sender: Address });
}
