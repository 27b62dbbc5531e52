// The contract's curve is the bls12_381 crate, and this side's is @noble/curves.

import { bls12_381 } from '@noble/curves/bls12-381';
import { concat, fromHex, toHex } from '../../harness/base/bytes';
import { userOperation, userOpHash, type UserOperation } from '../../harness/protocol/operation';
import { blsSigner, devBlsKey } from '../../harness/sdk/signers/bls-signer';
import { alice, Rig, type Deployed } from '../protocol/rig';

const scheme = bls12_381.shortSignatures;
const TAG = 'BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_';
const keys = [devBlsKey('bob'), devBlsKey('charlie')];

let rig: Rig;
let aggregator: Deployed;
let ops: UserOperation[];
let hashes: Uint8Array[];

Rig.forEachTest(async (started) => {
  rig = started;
  aggregator = await rig.deploy('bls_aggregator', [rig.entryPoint.address, alice.address]);
  for (const key of keys) await aggregator.send('register', [key.publicKey, key.provePossession()]);
  const drafts = keys.map((_, nonce) =>
    userOperation({ sender: alice.address, nonce: BigInt(nonce) }),
  );
  hashes = drafts.map((op) => fromHex(userOpHash(op, rig.domain)));
  ops = keys.map((key, index) => ({
    ...drafts[index]!,
    signature: concat(key.id, key.sign(hashes[index]!)),
  }));
});

const listed = (group: UserOperation[]) => group.map((op) => rig.argumentOf(op));
const pointOf = (op: UserOperation) => bls12_381.G1.Point.fromHex(op.signature.subarray(32));
const aggregateOf = (group: UserOperation[]) =>
  scheme.aggregateSignatures(group.map(pointOf)).toBytes(true);

async function judge(signedHashes: Uint8Array[], signature: Uint8Array) {
  const stripped = ops.map((op) => ({ ...op, signature: op.signature.slice(0, 32) }));
  const args = [listed(stripped), signedHashes, signature];
  return (await aggregator.dryRun('validate_signatures', args)).outcome;
}

const WRONG = { status: 'reverted', error: { Custom: 'the BLS signature is wrong' } };

test("the contract's aggregate is noble's, and both accept it", async () => {
  const aggregate = (await aggregator.query('aggregate_signatures', [listed(ops)])) as string;
  expect(aggregate).toBe(toHex(aggregateOf(ops)));
  const messages = hashes.map((hash) => scheme.hash(hash, TAG));
  const publicKeys = keys.map((key) => key.publicKey);
  expect(scheme.verifyBatch(fromHex(aggregate), messages, publicKeys)).toBe(true);
  expect(await judge(hashes, fromHex(aggregate))).toMatchObject({ status: 'returned' });
});

test('a group is refused if one signature is missing, or the keys swap their hashes', async () => {
  expect(await judge(hashes, aggregateOf(ops.slice(1)))).toMatchObject(WRONG);
  expect(await judge([...hashes].reverse(), aggregateOf(ops))).toMatchObject(WRONG);
});

test('a signature with a part outside the subgroup is refused, though it pairs the same', async () => {
  const orderThree = bls12_381.G1.Point.fromAffine({ x: 0n, y: 2n });
  const { x, y } = pointOf(ops[0]!).add(pointOf(ops[1]!)).add(orderThree).toAffine();
  const signature = fromHex(x.toString(16).padStart(96, '0'));
  signature[0]! |= 2n * y > bls12_381.fields.Fp.ORDER ? 0xa0 : 0x80;
  expect(await judge(hashes, signature)).toMatchObject({ error: 'MalformedData' });
});

test('a stub takes the weight of a real signature', async () => {
  const op = ops[0]!;
  const check = (signature: Uint8Array) =>
    aggregator.dryRun('validate_user_op_signature', [
      rig.argumentOf({ ...op, signature }),
      hashes[0],
    ]);
  const real = await check(op.signature);
  const stub = await check(await blsSigner(keys[0]!).stubSignature(op));
  expect(real.outcome).toMatchObject({ status: 'returned', value: toHex(keys[0]!.id) });
  expect(stub.outcome).toMatchObject(WRONG);
  expect(Number(stub.gasRequired.refTime) / Number(real.gasRequired.refTime)).toBeCloseTo(1, 2);
});
