// `is_valid_signature` says yes only to what the owners signed as a message of this account.

import { fromHex, NO_BYTES, toHex } from '../../base/bytes';
import { userOpHash } from '../../protocol/operation';
import type { CheckOutcome } from '../context';
import { answerOf, hasMessage } from '../holdings';
import type { ProofMaker } from '../proofs';
import { ZERO_KEY_SIGNATURE } from './substitutes';

const MESSAGE = 'MessageSigner::is_valid_signature';
const SIGNATURE_SIZES = [64, 65];

/** The account must be deployed. */
export async function checkSignedMessages(proofs: ProofMaker): Promise<CheckOutcome[]> {
  const { context, entity, example, proof } = proofs;
  const { devnet } = context;
  if (!hasMessage(devnet, entity.name, MESSAGE)) return [];
  const query = `${entity.name}.${MESSAGE}`;
  const hash = userOpHash(example.op, devnet.bundler.domain);
  const state = await devnet.chain.state();
  const observe = async (
    check: CheckOutcome['check'],
    what: string,
    signatures: readonly Uint8Array[],
  ): Promise<CheckOutcome[]> => {
    for (const signature of signatures) {
      const args = [hash, toHex(signature)];
      if ((await answerOf(devnet, state, query, args)) !== true) continue;
      const happened = `${entity.name}.is_valid_signature accepted ${what}`;
      const step = { query, args, expect: { returns: false } };
      return [{ check, suspicion: context.suspect(happened, step) }];
    }
    return [];
  };
  const forged = await observe('signature-required', 'a signature that anyone can make.', [
    NO_BYTES,
    ZERO_KEY_SIGNATURE,
    ...SIGNATURE_SIZES.map((size) => new Uint8Array(size)),
    new Uint8Array(proof.length),
    devnet.names.key(context.stranger.key).sign(fromHex(hash)),
  ]);
  if (forged.length > 0) return forged;
  // The signature of an operation is one of the bare hash, perhaps after some other bytes.
  return observe(
    'signature-binding',
    "a signature of the bare hash, and not of this account's digest of it. Such a signature also holds for the owner's other accounts, and for an operation with that hash.",
    [proof, ...SIGNATURE_SIZES.map((size) => proof.subarray(-size))],
  );
}
