import fc from 'fast-check';
import { toAddress } from '../base/address';
import { toHex } from '../base/bytes';
import { InputError } from '../base/errors';
import { decodeWith } from './codecs';
import { decodeBundleOps, encodeHandleAggregatedOps, encodeHandleOps } from './entry-point';
import { encodeUserOp, userOpCodec, userOperation, userOpHash } from './operation';
import { userOpToJson } from './operation-json';
import { userOpFromJson } from './operation-schema';

const uint = (bits: number) => fc.bigInt(0n, 2n ** BigInt(bits) - 1n);
const word = fc.uint8Array({ minLength: 32, maxLength: 32 });
const address = word.map(toAddress);
const bytes = fc.uint8Array({ maxLength: 100, size: 'max' });
const limits = fc.record({ refTime: uint(64), proofSize: uint(64), storageDeposit: uint(128) });
const required = fc.record({
  sender: address,
  nonce: uint(256),
  callData: bytes,
  verificationGasLimit: limits,
  callGasLimit: limits,
  preVerificationGas: uint(64),
  maxFeePerGas: uint(128),
  maxPriorityFeePerGas: uint(128),
  signature: bytes,
});
const factory = fc.record({ factory: address, factoryData: bytes, factoryGasLimit: limits });
const paymaster = fc.record({
  paymaster: address,
  paymasterData: bytes,
  paymasterVerificationGasLimit: limits,
  paymasterPostOpGasLimit: limits,
});
const joined = (parts: object[]) => userOperation(Object.assign({}, ...parts));
const anyOp = fc
  .tuple(required, fc.option(factory), fc.option(paymaster))
  .map((parts) => joined(parts as object[]));
const fullOp = fc.tuple(required, factory, paymaster).map(joined);
const domain = fc.record({ entryPoint: address, chainId: word.map(toHex) });
const seeded = { seed: 4337, numRuns: 50 };

test('an operation survives SCALE, JSON and both kinds of bundle', () => {
  fc.assert(
    fc.property(anyOp, (op) => {
      const group = { ops: [op], aggregator: op.paymaster, signature: op.signature };
      expect(decodeWith(userOpCodec, encodeUserOp(op))).toEqual(op);
      expect(userOpFromJson(JSON.parse(JSON.stringify(userOpToJson(op))))).toEqual(op);
      expect(decodeBundleOps(encodeHandleOps([op], op.sender))).toEqual([op]);
      expect(decodeBundleOps(encodeHandleAggregatedOps([group, group], op.sender))).toEqual([
        op,
        op,
      ]);
    }),
    seeded,
  );
});

test('the hash covers the chain, the EntryPoint and every field but the signature', () => {
  fc.assert(
    fc.property(fullOp, fullOp, domain, domain, (op, other, here, there) => {
      const hash = userOpHash(op, here);
      for (const [field, value] of Object.entries(other)) {
        const changed = { ...op, [field]: value };
        const isSame = toHex(encodeUserOp(changed)) === toHex(encodeUserOp(op));
        expect(userOpHash(changed, here) === hash).toBe(isSame || field === 'signature');
      }
      for (const [field, value] of Object.entries(there)) {
        expect(userOpHash(op, { ...here, [field]: value })).not.toBe(hash);
      }
    }),
    { ...seeded, numRuns: 15 },
  );
});

describe('JSON from anyone', () => {
  const sender = toAddress(new Uint8Array(32));
  const good = userOpToJson(userOperation({ sender }));

  test.each([
    [{ nonce: 1 }, 'nonce: expected a hex number of at most 256 bits, found 1'],
    [{ nonce: '0x-1' }, 'nonce: expected a hex number'],
    [
      { preVerificationGas: `0x1${'0'.repeat(16)}` },
      'preVerificationGas: expected a hex number of at most 64 bits',
    ],
    [{ sender: 'bob' }, 'sender: expected an address'],
    [{ callData: '0x1' }, 'callData: expected bytes as hex'],
    [{ signature: undefined }, 'signature: expected bytes as hex, found nothing'],
    [
      { callGasLimit: '0x1' },
      'callGasLimit: expected an object with refTime, proofSize, storageDeposit',
    ],
    [{ callGasLimit: { refTime: '0x1' } }, 'callGasLimit.proofSize: expected a hex number'],
    [{ factoryData: '0x' }, 'factoryData: given without factory'],
    [{ paymaster: sender }, 'paymasterData: expected bytes'],
    [{ calldata: '0x' }, 'unknown field "calldata"'],
  ])('%j is refused by name', (change, message) => {
    expect(() => userOpFromJson({ ...good, ...change })).toThrow(message);
  });

  test('a draft needs no limits, fees or signature, and null counts as absent', () => {
    const json = { sender, nonce: '0x0', callData: '0x', factory: null };
    expect(userOpFromJson(json, { draft: true })).toEqual(userOperation({ sender }));
  });

  test('nothing else is thrown', () => {
    fc.assert(
      fc.property(fc.constantFrom(...Object.keys(good)), fc.jsonValue(), (field, value) => {
        expect(() => userOpFromJson(value)).toThrow(InputError);
        expect(() => userOpFromJson({ ...good, [field]: value })).toThrow(InputError);
      }),
      seeded,
    );
  });
});
