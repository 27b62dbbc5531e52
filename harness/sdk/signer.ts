import type { Address } from '../base/address';
import { fromHex } from '../base/bytes';
import { InputError } from '../base/errors';
import type { Call } from '../protocol/calls';
import { messageDigest, type AccountMessage } from '../protocol/message';
import { userOpHash, type Domain, type UserOperation } from '../protocol/operation';

/** Makes the `signature` of an account's operations. */
export interface Signer {
  /** For estimation: of the real size, and making validation do all the work of a real one. */
  stubSignature(op: UserOperation): Uint8Array | Promise<Uint8Array>;
  /** `hash` is the operation's 32-byte hash. */
  sign(hash: Uint8Array, op: UserOperation): Uint8Array | Promise<Uint8Array>;
  /** For `signMessage`, which makes the digest. */
  signDigest?(digest: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

/** Makes the `paymasterData` of the operations that one paymaster pays for. */
export interface Sponsor {
  readonly address: Address;
  /** For estimation: of the real size, and making validation do all the work of the real data. */
  stubData(op: UserOperation): Uint8Array | Promise<Uint8Array>;
  /** Called once limits and fees are final, and before the account signs. */
  data(op: UserOperation, domain: Domain): Uint8Array | Promise<Uint8Array>;
  /**
   * Calls that an account adds to its own in order to pay, such as an approval. They are estimated
   * without `maxCost`, and must then be as large and as costly as they are with it.
   */
  calls?(maxCost?: bigint): Call[];
}

export interface Parties {
  signer: Signer;
  sponsor?: Sponsor | undefined;
}

/**
 * The operation as it is sent for estimation.
 *
 *     const estimate = await bundler.estimate(await withStubs(draft, { signer }));
 */
export async function withStubs(
  draft: UserOperation,
  { signer, sponsor }: Parties,
): Promise<UserOperation> {
  const op = sponsor
    ? { ...draft, paymaster: sponsor.address, paymasterData: await sponsor.stubData(draft) }
    : draft;
  return { ...op, signature: await signer.stubSignature(op) };
}

/**
 * Adds the paymaster's data and then the account's signature, which covers that data.
 *
 *     const op = await signUserOp({ ...draft, ...estimate }, domain, { signer, sponsor });
 */
export async function signUserOp(
  draft: UserOperation,
  domain: Domain,
  { signer, sponsor }: Parties,
): Promise<UserOperation> {
  let op = draft;
  if (sponsor) {
    op = { ...op, paymaster: sponsor.address };
    op = { ...op, paymasterData: await sponsor.data(op, domain) };
  }
  return { ...op, signature: await signer.sign(fromHex(userOpHash(op, domain)), op) };
}

/**
 * A signature for the account's `is_valid_signature`, which is good for nothing else.
 *
 *     const signature = await signMessage({ entryPoint, account, hash }, keySigner(owner));
 */
export async function signMessage(message: AccountMessage, signer: Signer): Promise<Uint8Array> {
  if (signer.signDigest) return signer.signDigest(messageDigest(message));
  throw new InputError('This signer signs only operations', {
    hint: 'Give it a function signDigest(digest).',
  });
}
