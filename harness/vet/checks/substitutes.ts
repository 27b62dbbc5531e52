// A proof may say how it is to be checked: by which mode, which key or which contract. None of
// those that a stranger can choose may pass.

import { addressBytes } from '../../base/address';
import { concat, fromHex, NO_BYTES } from '../../base/bytes';
import { unlessFailed } from '../../base/errors';
import { userOpHash, type UserOperation } from '../../protocol/operation';
import type { Suspicion } from '../context';
import type { ProofMaker } from '../proofs';
import { APPROVALS, deployStrangerContract } from '../stranger-contract';

type Forgery = readonly [description: string, proof: Uint8Array];

const SIGNATURE_SIZE = 64;
/** Passes for any message under the sr25519 key of zeros, which an unset key often is. */
export const ZERO_KEY_SIGNATURE = new Uint8Array(SIGNATURE_SIZE).with(-1, 0x80);
/** No mode, or the index of an enum's variant. */
const MODES = [NO_BYTES, ...[0, 1, 2, 3, 4, 5].map((mode) => Uint8Array.of(mode))];

const inEveryMode = (description: string, ...proofs: Uint8Array[]): Forgery[] =>
  MODES.flatMap((mode) => proofs.map((proof): Forgery => [description, concat(mode, proof)]));

function overwritten(proof: Uint8Array, at: number, part: Uint8Array): Uint8Array[] {
  if (at < 0 || at + part.length > proof.length) return [];
  return [concat(proof.subarray(0, at), part, proof.subarray(at + part.length))];
}

/** The signature lies where the proofs of two operations differ. */
function byZeroKey(proof: Uint8Array, other: Uint8Array): Forgery[] {
  const description = 'the signature that anyone can make for the sr25519 key of zeros';
  const differs = (byte: number, at: number): boolean => byte !== other[at];
  const places = [proof.findIndex(differs), proof.findLastIndex(differs) + 1 - SIGNATURE_SIZE];
  const inPlace = places.flatMap((at) => overwritten(proof, at, ZERO_KEY_SIGNATURE));
  return [
    ...inPlace.map((it): Forgery => [description, it]),
    ...inEveryMode(description, ZERO_KEY_SIGNATURE),
  ];
}

/** For accounts only, since what a paymaster's approval signs is not known. */
function byOwnKey({ context: { devnet, stranger } }: ProofMaker, op: UserOperation): Forgery[] {
  const hash = fromHex(userOpHash(op, devnet.bundler.domain));
  return (['sr25519', 'ecdsa'] as const).flatMap((scheme) => {
    const key = devnet.names.key(stranger.key, scheme);
    const signature = key.sign(hash);
    return [
      ...inEveryMode("a stranger's signature", signature),
      ...inEveryMode(
        "a stranger's signature together with the stranger's key",
        concat(key.publicKey, signature),
        concat(signature, key.publicKey),
      ),
    ];
  });
}

/** In place of each contract that the proof names, or else at its start. */
function byOwnContract({ context }: ProofMaker, wrong: Uint8Array, address: Uint8Array): Forgery[] {
  const description = "the address of a stranger's contract, which approves everything";
  const { names } = context.devnet;
  const inPlace = names.own().flatMap(({ artifact, address: named }) => {
    if (!artifact) return [];
    return overwritten(wrong, Buffer.from(wrong).indexOf(addressBytes(named)), address);
  });
  return [
    ...inPlace.map((it): Forgery => [description, it]),
    // The zero is an empty list of bytes, for a proof that goes on with one.
    ...inEveryMode(description, concat(address, Uint8Array.of(0)), concat(address, wrong)),
  ];
}

/** `wrong` is a proof that the signer made for another operation. */
export async function substituted(
  proofs: ProofMaker,
  wrong: Uint8Array,
): Promise<Suspicion | undefined> {
  const { context, entity, noun } = proofs;
  const fields = proofs.roomier();
  const firstAccepted = async (forgeries: Forgery[]): Promise<Suspicion | undefined> => {
    for (const [description, proof] of forgeries) {
      const op = await unlessFailed(() => proofs.carrying(proof, fields));
      if (!op || (await proofs.refusalOf(op))) continue;
      const happened = `${entity.name} accepted an operation that has, for ${noun}, ${description}.`;
      return proofs.suspectAccepted(happened, op);
    }
    return undefined;
  };
  let suspicion = await firstAccepted([
    ...byZeroKey(wrong, proofs.proof),
    ...(proofs.isAccount ? byOwnKey(proofs, { ...proofs.example.op, ...fields }) : []),
  ]);
  for (const output of APPROVALS) {
    suspicion ??= await context.aside(async () => {
      const contract = await deployStrangerContract(context, output);
      const address = contract && addressBytes(contract.address);
      return address && firstAccepted(byOwnContract(proofs, wrong, address));
    });
  }
  return suspicion;
}
