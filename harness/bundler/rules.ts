import { BUNDLER_CODES, type BundlerCode } from '../protocol/bundler-codes';

const { invalidFields, ruleBroken, badReputation, stakeTooLow, paymasterDeposit } = BUNDLER_CODES;

/** The ERC-7562 rules that can refuse or drop an operation, with the JSON-RPC code of each. */
export const RULE_CODES = {
  'OP-011': ruleBroken,
  'OP-012': ruleBroken,
  'OP-020': ruleBroken,
  'OP-031': ruleBroken,
  'OP-041': ruleBroken,
  'OP-054': ruleBroken,
  'OP-061': ruleBroken,
  'OP-062': ruleBroken,
  'OP-080': ruleBroken,
  'COD-010': ruleBroken,
  'STO-022': ruleBroken,
  'STO-031': ruleBroken,
  'STO-032': ruleBroken,
  'STO-033': ruleBroken,
  'STO-040': ruleBroken,
  'LIM-010': invalidFields,
  'LIM-020': invalidFields,
  'LIM-030': invalidFields,
  'LIM-060': invalidFields,
  'LIM-070': invalidFields,
  'GREP-010': badReputation,
  'GREP-020': badReputation,
  'GREP-040': badReputation,
  'EREP-010': paymasterDeposit,
  'EREP-040': stakeTooLow,
  'EREP-050': ruleBroken,
  'UREP-010': stakeTooLow,
  'UREP-020': stakeTooLow,
} as const satisfies Record<string, BundlerCode>;

export type RuleId = keyof typeof RULE_CODES;

/** Every rule id that a refusal can carry. */
export const RULE_IDS = Object.keys(RULE_CODES) as RuleId[];
