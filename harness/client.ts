// `aa-devnet/client`: what a wallet needs to build, sign and send operations. It runs in browsers.

export { deriveKey, devKey, type KeyPair } from './base/keys';
export { RpcError } from './rpc/protocol';
export { encodeCalls, type Call } from './protocol/calls';
export { BundlerClient, refusalData } from './sdk/client/bundler-client';
export { BUNDLER_CODES } from './protocol/bundler-codes';
export { BundlerRestClient } from './sdk/client/rest-client';
export type * from './protocol/bundler-json';
export { counterfactualAccount } from './protocol/factory';
export { userOpToJson, type UserOperationJson } from './protocol/operation-json';
export { userOpFromJson } from './protocol/operation-schema';
export { keySigner } from './sdk/signers/key-signer';
export { userOperation, userOpHash, type Domain, type UserOperation } from './protocol/operation';
export { signUserOp, withStubs, type Signer, type Sponsor } from './sdk/signer';
