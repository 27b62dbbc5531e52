// The package's public API. docs/reference/api.md describes it.

export * from './api';
export { UNIT } from './base/amount';
export {
  DeadlineError,
  DevnetError,
  EnvironmentError,
  InputError,
  UnsupportedError,
} from './base/errors';
export type { Devnet } from './devnet/devnet';
export { startDevnet } from './devnet/start';
export type { AttachOptions, DeployOptions, MockOptions } from './devnet/devnet';
export type { CallOptions, OpOptions, TransferOptions, TxOptions } from './devnet/devnet';
export type { AnyDevnet, DevnetOf } from './devnet/devnet';
export { SetUpError } from './devnet/outcome';
export type {
  BundleOutcome,
  DeployOutcome,
  DevnetEvent,
  OperationOutcome,
  Outcome,
  XcmOutcome,
} from './devnet/outcome';
export type { AccountSigner, PaymasterSigner, SigningContext } from './devnet/kinds/signer-module';
export type { DevnetOptions } from './devnet/provider';
export type { DevnetSnapshot } from './devnet/context';
export type { Warning } from './base/warning';
export type { Value } from './scale/types';
export type { UserOperation } from './protocol/operation';
