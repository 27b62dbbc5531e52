// `aa-devnet/signers`: signers and sponsors for the shipped contracts. It runs in browsers.

export { blsKey, blsSigner } from './userop/bls-signer';
export { fixedSponsor } from './userop/fixed-sponsor';
export {
  encodeModularAccount,
  modularMessages,
  readModularAccount,
} from './userop/modular-account';
export { keyProver, modularSigner, passkeyProver } from './userop/modular-signer';
export { publicKeyOfSpki, rpIdHashOf } from './userop/passkey';
export {
  accountCandidates,
  foundedAccount,
  founderHandle,
  memberHandle,
} from './userop/passkey-account';
export { devPasskey } from './userop/software-passkey';
export { tokensFor, tokenSponsor } from './userop/token-sponsor';
export { verifyingSponsor } from './userop/verifying-sponsor';
