/** The JSON-RPC error codes of a bundler, as ERC-7769 and ERC-7766 number them. */
export const BUNDLER_CODES = {
  invalidFields: -32602,
  accountRefused: -32500,
  paymasterRefused: -32501,
  ruleBroken: -32502,
  outsideWindow: -32503,
  badReputation: -32504,
  stakeTooLow: -32505,
  unsupportedAggregator: -32506,
  badSignature: -32507,
  paymasterDeposit: -32508,
  executionReverted: -32521,
} as const;

export type BundlerCode = (typeof BUNDLER_CODES)[keyof typeof BUNDLER_CODES];
