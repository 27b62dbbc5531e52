// `aa-devnet/client`: what a wallet needs to build, sign and send operations. It runs in browsers.

export { deriveKey, devKey, type KeyPair } from './base/keys';
export { RpcError } from './rpc/protocol';
export { encodeCalls, type Call } from './userop/calls';
export { BundlerClient, refusalData } from './userop/client';
export { BUNDLER_CODES } from './userop/client-codes';
export { BundlerRestClient } from './userop/client-rest';
export type * from './userop/client-wire';
export { counterfactualAccount } from './userop/factory';
export { userOpFromJson, userOpToJson, type UserOperationJson } from './userop/json';
export { keySigner } from './userop/key-signer';
export { userOperation, userOpHash, type Domain, type UserOperation } from './userop/operation';
export { signUserOp, withStubs, type Signer, type Sponsor } from './userop/signer';
