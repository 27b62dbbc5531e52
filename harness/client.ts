// `aa-devnet/client`: the wallet's side, for Node and browsers. docs/reference/sdk.md describes it.

export { connect, type Client, type ConnectOptions } from './sdk/client/client';
export { deriveKey, DEV_NAMES, devKey, type KeyPair } from './base/keys';

// Accounts and their operations.
export type {
  BlsAccountOptions,
  ModularAccountOptions,
  OwnAccountOptions,
  SimpleAccountOptions,
} from './sdk/accounts/kinds';
export type { ModularAccount, ModularSigner } from './sdk/accounts/modular';
export type {
  GuardiansOptions,
  Owner,
  PermissionOptions,
  SessionOptions,
} from './sdk/accounts/modular-input';
export type { PrepareOptions, SendOptions, SmartAccount } from './sdk/accounts/smart-account';
export { approve, transfer, type Asset } from './sdk/assets';
export type {
  CallFailure,
  Charge,
  ContractEvent,
  Effects,
  Receipt,
  Transfer,
} from './sdk/operation/effects';
export { paymentsOf } from './sdk/operation/effects';
export type { PreparedOperation } from './sdk/operation/prepared-operation';
export type {
  Progress,
  TrackedOperation,
  TrackedOperationJson,
  WaitOptions,
} from './sdk/operation/tracked-operation';
export { askPasskey, createPasskey } from './sdk/signers/webauthn';
export type { TokenPayment } from './sdk/sponsors/token-payment';

// Contracts, and the values of their messages.
export type { Abi, Message } from './contract/abi';
export { parseAbi, parseArtifact, type Artifact } from './contract/artifact';
export { decodeInput, encodeInput } from './contract/input';
export { describeType } from './scale/describe';
export { printValue, toNamedJson, type Json } from './scale/print';
export { isNullable, type AddressBook, type Fields, type Type, type Value } from './scale/types';
export { asFields, asInteger, asList, asText, asVariant } from './scale/value';
export type { AnyContract, Contract, ContractTypes, MessageOptions } from './sdk/contract';

// Errors and traces.
export {
  DeadlineError,
  DevnetError,
  EnvironmentError,
  InputError,
  messageOf,
  UnsupportedError,
  within,
} from './base/errors';
export { BUNDLER_CODES } from './protocol/bundler-codes';
export type { AaCode } from './protocol/entry-point';
export { explainFailure, trapInMessage } from './protocol/explain-failure';
export { UnreachableError } from './rpc/client';
export { RPC_CODES, RpcError } from './rpc/protocol';
export { ContractError } from './sdk/dry-run';
export {
  DroppedError,
  ExecutionError,
  OperationError,
  RejectedError,
} from './sdk/operation/errors';
export { OutcomeUnknownError } from './sdk/operation/tracked-operation';
export type { CallTrace, TraceFrame, TraceItem } from './trace/call-trace';
export { describeItem, formatRefTime } from './trace/describe-item';
export { hasFailed, holdsFailure } from './trace/call-trace';
export { stackRows } from './trace/describe-trap';
export { renderTrace } from './trace/render-trace';

// Addresses, bytes, amounts and text.
export { addressBytes, formatAddress, parseAddress, toAddress, type Address } from './base/address';
export { formatUnits, setUnit, UNIT } from './base/amount';
export type { Addressable } from './base/arguments';
export { equalBytes, fromHex, isHex, toHex, type Hex } from './base/bytes';
export { parseDuration } from './base/duration';
export { printable } from './base/text';

// The protocol and the wire, for an operation that is built by hand.
export type * from './protocol/bundler-json';
export { decodeCalls, encodeCalls, type Call } from './protocol/calls';
export { selectorOf } from './protocol/codecs';
export { counterfactualAccount } from './protocol/factory';
export { userOperation, userOpHash, type Domain, type UserOperation } from './protocol/operation';
export { userOpToJson, type UserOperationJson } from './protocol/operation-json';
export { userOpFromJson } from './protocol/operation-schema';
export { httpClient } from './rpc/http-client';
export { BundlerClient, refusalData } from './sdk/client/bundler-client';
export type { ChainInfo } from './sdk/client/chain-client';
export { BundlerRestClient } from './sdk/client/rest-client';
export { signUserOp, withStubs, type Signer, type Sponsor } from './sdk/signer';
export { keySigner } from './sdk/signers/key-signer';
