// docs/reference/protocol.md against the contracts and the TypeScript side.

import { readFileSync } from 'node:fs';
import { secp256k1 } from '@noble/curves/secp256k1';
import { blake2b } from '@noble/hashes/blake2';
import { toAddress } from '../../harness/base/address';
import { UNIT } from '../../harness/base/amount';
import { concat, fromHex, fromText, toHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { packageFile } from '../../harness/base/package-files';
import { findMessage } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { requiredPrefund } from '../../harness/protocol/cost';
import { AA_CODES } from '../../harness/protocol/entry-point';
import { EVENT_TOPICS } from '../../harness/protocol/events';
import { encodeUserOp, userOpHash } from '../../harness/protocol/operation';
import { userOpFromJson } from '../../harness/protocol/operation-schema';
import { SELECTORS } from '../../harness/protocol/selectors';
import { decode, tryDecode } from '../../harness/scale/decode';
import { keySigner } from '../../harness/sdk/signers/key-signer';
import { inExtension, messageDigest, signMessage } from '../../harness/signers';
import { Rig, script } from './rig';

const page = (name: string) => readFileSync(packageFile('docs/reference', name), 'utf8');
const specification = page('protocol.md');
const pairs = (pattern: RegExp) =>
  Object.fromEntries([...specification.matchAll(pattern)].map(([, name, value]) => [name, value]));
const entryPoint = loadFixture('entry_point').abi;
const double = loadFixture('test_double').abi;

let rig: Rig;
Rig.forEachTest((started) => (rig = started));

const vectors = [...specification.matchAll(/```json\n(.*?)```/gs)].map(([, json]) =>
  JSON.parse(json!),
);

describe.each([0, 1])('test vector %i', (index) => {
  const { op: json, encoding, hash, prefund } = vectors[index];
  const op = userOpFromJson(json);
  const [chainId, address] = [new Uint8Array(32).fill(0xcc), new Uint8Array(32).fill(0xee)];

  test('is what the TypeScript side makes', () => {
    expect(toHex(encodeUserOp(op))).toBe(encoding);
    expect(userOpHash(op, { chainId: toHex(chainId), entryPoint: toAddress(address) })).toBe(hash);
    expect(requiredPrefund(op)).toBe(BigInt(prefund));
  });

  test('follows from the words of the specification', () => {
    const unsigned = fromHex(encoding).subarray(0, -1 - op.signature.length);
    const preimage = concat(fromText('UserOperation/v1'), chainId, address, unsigned);
    expect(toHex(blake2b(preimage, { dkLen: 32 }))).toBe(hash);
  });

  test('is read and hashed alike by the EntryPoint', async () => {
    const args = decode(findMessage(entryPoint, 'get_user_op_hash').args, fromHex(encoding));
    expect(args).toMatchObject({
      op: { nonce: { sequence: op.nonce % 2n ** 64n }, max_fee_per_gas: op.maxFeePerGas },
    });
    expect(await rig.entryPoint.query('get_user_op_hash', args)).toBe(userOpHash(op, rig.domain));
  });
});

describe("the message's test vector", () => {
  const { account, hash, digest, publicKey, signature, extensionSignature } = vectors[2];
  const address = new Uint8Array(32).fill(0xee);
  const hashOf = (data: Uint8Array) => blake2b(data, { dkLen: 32 });

  test('is what the TypeScript side makes', async () => {
    const message = {
      entryPoint: toAddress(address),
      account: toAddress(fromHex(account)),
      hash: fromHex(hash),
    };
    const key = devKey('bob', 'ecdsa');
    expect(toHex(messageDigest(message))).toBe(digest);
    expect(toHex(await signMessage(message, keySigner(key)))).toBe(signature);
    expect(toHex(await signMessage(message, keySigner(inExtension(key))))).toBe(extensionSignature);
  });

  test('follows from the words of the specification', () => {
    const preimage = concat(
      fromText('AccountMessage/v1'),
      address,
      fromHex(account),
      fromHex(hash),
    );
    expect(toHex(hashOf(preimage))).toBe(digest);
    const text = /^<Bytes>Sign.*/m.exec(specification)![0].replace('0x…', digest);
    const signs = (given: string, signed: Uint8Array) =>
      secp256k1.verify(fromHex(given).subarray(0, 64), hashOf(signed), fromHex(publicKey));
    expect(signs(signature, fromHex(digest))).toBe(true);
    expect(signs(extensionSignature, fromText(text))).toBe(true);
  });
});

test("an account's outputs give what the specification says", async () => {
  const rows = [...specification.matchAll(/^\| `(0x\w+)` +\| (clear|set) .*\| (\w+) +\|$/gm)];
  const { address: sender } = await rig.double({ deposit: UNIT });
  expect(rows).toHaveLength(4);
  for (const [, output, flag, outcome] of rows) {
    const signature = script({ [flag === 'set' ? 'RevertWith' : 'ReturnWith']: output });
    const { error } = await rig.handle([await rig.op({ sender, signature })]);
    const expected = { value: expect.objectContaining({ code: outcome }), tag: 'FailedOp' };
    expect(error).toEqual(outcome === 'success' ? undefined : expected);
  }
});

test("the selectors are the contracts' own, and none is left out", () => {
  const entities = ['simple_account', 'verifying_paymaster'].map((name) => loadFixture(name).abi);
  const traits = [double, ...entities]
    .flatMap(({ messages }) => messages)
    .filter(({ name }) => name.includes('::'));
  const actual = [...entryPoint.messages, ...traits].map(({ name, selector }) => [name, selector]);
  const documented = pairs(/^\| `([\w:]+)` +\| `(0x\w{8})`/gm);
  expect(documented).toEqual(Object.fromEntries(actual));
  expect(Object.values(documented)).toEqual(expect.arrayContaining(Object.values(SELECTORS)));
});

test("the events are the EntryPoint's own", () => {
  const actual = Object.fromEntries(
    entryPoint.events.map((each) => [each.name, each.signatureTopic]),
  );
  expect(pairs(/^\| `(\w+)` .*`(0x\w{64})` \|$/gm)).toEqual(actual);
  expect(Object.fromEntries([...EVENT_TOPICS].map(([topic, name]) => [name, topic]))).toEqual(
    actual,
  );
});

test("the codes are the EntryPoint's own, each encoded as its number", () => {
  const { errors } = findMessage(entryPoint, 'handle_ops');
  const actual = Array.from({ length: 100 }, (_, code) =>
    tryDecode(errors!, Uint8Array.of(1, code)),
  )
    .flatMap((error, code) => (error ? [[error, code] as const] : []))
    .map(([error, code]) => {
      expect(error).toEqual({ FailedBundle: { code: `AA${code}` } });
      return `AA${code}`;
    });
  expect(Object.keys(pairs(/^\| (AA\d\d) \| (.*)/gm))).toEqual(actual);
  expect(Object.keys(AA_CODES)).toEqual(actual);
});

test("the doubles' page names every action", () => {
  const list = findMessage(double, 'run').args.fields[0]!.type;
  const actions = list.kind === 'list' && list.item.kind === 'enum' ? list.item.variants : [];
  const doubles = page('doubles.md');
  expect(actions.length).toBeGreaterThan(40);
  expect(actions.filter(({ name }) => !new RegExp(`\`${name}[\`:]`).test(doubles))).toEqual([]);
});
