// `aa-devnet/signers`: signers and sponsors for the shipped contracts. It runs in browsers.

export { encodeIsValidSignature, hashMessage, messageDigest } from './protocol/message';
export { OWNERS_NONCE_KEY } from './protocol/owners-nonce';
export { signMessage } from './sdk/signer';
export { inExtension, type ExtensionKey } from './sdk/signers/extension-key';
export {
  extensionAccounts,
  extensionKey,
  extensionPublicKey,
  type InjectedAccount,
} from './sdk/signers/injected';
export { blsKey, blsSigner } from './sdk/signers/bls-signer';
export { fixedSponsor } from './sdk/sponsors/fixed-sponsor';
export {
  decodeModularMessage,
  encodeModularAccount,
  modularMessages,
  readModularAccount,
  readSessionGrants,
} from './sdk/accounts/modular-account';
export { keyProver, modularSigner, passkeyProver } from './sdk/signers/modular-signer';
export { publicKeyOfSpki, rpIdHashOf } from './sdk/signers/passkey';
export {
  accountCandidates,
  foundedAccount,
  founderHandle,
  memberHandle,
} from './sdk/accounts/passkey-account';
export { devPasskey } from './sdk/signers/software-passkey';
export { tokensFor, tokenSponsor } from './sdk/sponsors/token-sponsor';
export { verifyingSponsor } from './sdk/sponsors/verifying-sponsor';
export { credentialOf } from './sdk/accounts/modular-input';
export type {
  Credential,
  Guardians,
  ModularAccountState,
  ModularMessage,
  Permission,
  Recovery,
  Session,
  SessionGrant,
} from './sdk/accounts/modular-account';
export type { AccountSource } from './sdk/accounts/passkey-account';
export type { Prover } from './sdk/signers/modular-signer';
export type { Assertion, Authenticator, Passkey } from './sdk/signers/passkey';
