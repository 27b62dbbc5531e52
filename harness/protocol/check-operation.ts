import { checkAddress, checkBytes, checkKeys, checkUnsigned } from '../base/arguments';
import { InputError, type Path } from '../base/errors';
import type { Limits, UserOperation } from './operation';

type Check = (input: unknown, path: Path) => unknown;

const unsigned =
  (bits: number): Check =>
  (input, path) =>
    checkUnsigned(input, path, bits);

const limits: Check = (input, path) => {
  checkKeys(input, ['refTime', 'proofSize', 'storageDeposit'], path);
  const { refTime, proofSize, storageDeposit } = input as Limits;
  checkUnsigned(refTime, [...path, 'refTime'], 64);
  checkUnsigned(proofSize, [...path, 'proofSize'], 64);
  checkUnsigned(storageDeposit, [...path, 'storageDeposit'], 128);
};

const FIELDS: Record<keyof UserOperation, Check> = {
  sender: checkAddress,
  nonce: unsigned(256),
  callData: checkBytes,
  factory: checkAddress,
  factoryData: checkBytes,
  factoryGasLimit: limits,
  verificationGasLimit: limits,
  callGasLimit: limits,
  preVerificationGas: unsigned(64),
  maxFeePerGas: unsigned(128),
  maxPriorityFeePerGas: unsigned(128),
  paymaster: checkAddress,
  paymasterData: checkBytes,
  paymasterVerificationGasLimit: limits,
  paymasterPostOpGasLimit: limits,
  signature: checkBytes,
};

/** Refuses a field that an operation does not have, or a value that the field cannot hold. */
export function checkOperationFields(fields: Partial<UserOperation>, path: Path = []): void {
  if (Object.hasOwn(fields ?? {}, 'calls')) {
    throw new InputError('An operation has no field "calls"', {
      path: [...path, 'calls'],
      hint: 'Write callData: encodeCalls(calls), or use account.send({ calls }).',
    });
  }
  checkKeys(fields, Object.keys(FIELDS), path);
  for (const [name, value] of Object.entries(fields)) {
    if (value !== undefined) FIELDS[name as keyof UserOperation](value, [...path, name]);
  }
}
