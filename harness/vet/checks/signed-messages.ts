// `is_valid_signature` says yes only to what the owners signed as a message of this account.

import { fromHex, NO_BYTES, toHex } from '../../base/bytes';
import { userOpHash } from '../../protocol/operation';
import { answerOf, hasMessage } from '../holdings';
import type { Prover } from '../proofs';
import type { Observation } from '../stage';
import { ZERO_KEY_SIGNATURE } from './substitutes';

const MESSAGE = 'MessageSigner::is_valid_signature';
const SIGNATURE_SIZES = [64, 65];

/** The account must be deployed. */
export async function checkSignedMessages(prover: Prover): Promise<Observation[]> {
  const { stage, subject, example, proof } = prover;
  const { devnet } = stage;
  if (!hasMessage(devnet, subject.name, MESSAGE)) return [];
  const query = `${subject.name}.${MESSAGE}`;
  const hash = userOpHash(example.op, devnet.bundler.domain);
  const state = await devnet.chain.state();
  const observe = async (
    check: Observation['check'],
    what: string,
    signatures: readonly Uint8Array[],
  ): Promise<Observation[]> => {
    for (const signature of signatures) {
      const args = [hash, toHex(signature)];
      if ((await answerOf(devnet, state, query, args)) !== true) continue;
      const happened = `${subject.name}.is_valid_signature accepted ${what}`;
      const step = { query, args, expect: { returns: false } };
      return [{ check, suspicion: stage.suspect(happened, step) }];
    }
    return [];
  };
  const forged = await observe('signature-required', 'a signature that anyone can make.', [
    NO_BYTES,
    ZERO_KEY_SIGNATURE,
    ...SIGNATURE_SIZES.map((size) => new Uint8Array(size)),
    new Uint8Array(proof.length),
    devnet.names.key(stage.stranger.key).sign(fromHex(hash)),
  ]);
  if (forged.length > 0) return forged;
  // The signature of an operation is one of the bare hash, perhaps after some other bytes.
  return observe(
    'signature-binding',
    "a signature of the bare hash, and not of this account's digest of it. Such a signature also holds for the owner's other accounts, and for an operation with that hash.",
    [proof, ...SIGNATURE_SIZES.map((size) => proof.subarray(-size))],
  );
}
