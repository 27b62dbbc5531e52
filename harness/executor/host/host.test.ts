// The host functions, held to what sp-io, sp-state-machine and sc-allocator do on a node.

import { secp256k1 } from '@noble/curves/secp256k1';
import { concat, fromHex, fromText, NO_BYTES, toHex } from '../../base/bytes';
import { blake2_256, keccak_256 } from '../../base/hash';
import { shippedRuntime } from '../../chain/embedded/runtime-file';
import { encodeList, withLength } from '../../scale/primitives';
import { HostAllocator } from '../allocator';
import { Execution } from '../execution';
import { Heap } from '../heap';
import { toKey } from '../key';
import { Runtime } from '../runtime';
import { unpackRuntime } from '../runtime-code';
import { embeddedVersion } from '../runtime-version';
import { State } from '../state';
import { storedValue, Trie } from '../trie';
import { hashingFunctions } from './hashing';
import { signatureFunctions } from './signatures';
import { storageFunctions } from './storage';
import { trieFunctions } from './tries';

const HEAP_BASE = 1024;
const key = (text) => toKey(fromText(text));

function hostOn(state = State.EMPTY) {
  const memory = new WebAssembly.Memory({ initial: 2 });
  const heap = new Heap(memory, {
    heapBase: HEAP_BASE,
    allocator: new HostAllocator(memory, HEAP_BASE),
  });
  const host = { heap, execution: new Execution({ state }, 1), versionOf: () => undefined };
  const all = {
    ...storageFunctions(host),
    ...hashingFunctions(host),
    ...signatureFunctions(host),
    ...trieFunctions(host),
  };
  /** Text and bytes go as slices. */
  const call = (name, ...args) =>
    all[`ext_${name}`](
      ...args
        .map((arg) => (typeof arg === 'string' ? fromText(arg) : arg))
        .map((arg) => (arg instanceof Uint8Array ? heap.putSlice(arg) : arg)),
    );
  const answer = (name, ...args) => toHex(heap.view(call(name, ...args)));
  return { ...host, bytes: new Uint8Array(memory.buffer), call, answer };
}

describe('the allocator', () => {
  test('writes all eight bytes of a header, over whatever an earlier call left there', () => {
    const { heap, bytes } = hostOn();
    bytes.fill(0xff, HEAP_BASE);
    const fresh = heap.allocate(20);
    expect([...bytes.subarray(fresh - 4, fresh)]).toEqual([1, 0, 0, 0]);

    // sp-io 41 keeps an offset in the last two bytes, and reads them also for the host's blocks.
    bytes.set([8, 0], fresh - 2);
    heap.free(fresh);
    expect(heap.put(new Uint8Array(20))).toBe(fresh);
    expect([...bytes.subarray(fresh - 4, fresh)]).toEqual([1, 0, 0, 0]);
  });

  test('refuses to free what is not held', () => {
    const { heap } = hostOn();
    const block = heap.allocate(8);
    heap.free(block);
    for (const address of [block, 0, 2 ** 30]) expect(() => heap.free(address)).toThrow('not hold');
  });

  test('refuses a slice that ends outside the memory, and does not shorten it', () => {
    const { call, bytes } = hostOn();
    const slice = (2n << 32n) | BigInt(bytes.length - 1);
    expect(() => call('storage_get_version_1', slice)).toThrow('outside its memory');
    expect(() => call('hashing_blake2_256_version_1', slice)).toThrow('outside its memory');
  });
});

describe('storage', () => {
  test('keys under :child_storage: are out of reach, whatever their type', () => {
    const reserved = key(':child_storage:other');
    const { call, execution } = hostOn(State.EMPTY.with(reserved, Uint8Array.of(1), 1));
    call('storage_set_version_1', ':child_storage:new', 'x');
    call('storage_clear_version_1', ':child_storage:other');
    call('storage_clear_prefix_version_1', ':child_storage:o');
    expect([...execution.state.keys('')]).toEqual([reserved]);
  });

  test.each([
    ['nothing', undefined, '0x0407'],
    ['a list', '0x0401', '0x080107'],
    ['a list of items without size', '0x0c', '0x1007'],
    ['a length that is cut off', '0x01', '0x0407'],
    ['a length beyond 32 bits', '0x070000000001', '0x0407'],
  ])('an item is appended to %s', (_, before, after) => {
    const { call, execution } = hostOn(State.EMPTY.with(key('k'), before && fromHex(before), 1));
    call('storage_append_version_1', 'k', Uint8Array.of(7));
    expect(toHex(execution.state.get(key('k')))).toBe(after);
  });

  test('a transaction that the call leaves open is undone', () => {
    const { call, execution } = hostOn();
    call('storage_set_version_1', 'kept', 'x');
    call('storage_start_transaction_version_1');
    call('storage_set_version_1', 'lost', 'x');
    expect([...execution.finalState.keys('')]).toEqual([key('kept')]);
  });

  test('the earlier versions clear a child trie too', () => {
    const state = ['a1', 'a2', 'b1', 'b2'].reduce(
      (sofar, name) => sofar.with(key(name), Uint8Array.of(1), 1, key('id')),
      State.EMPTY,
    );
    const after = (name, ...args) => {
      const { call, execution } = hostOn(state);
      const result = call(`default_child_storage_${name}`, 'id', ...args);
      return [result, [...execution.state.keys('', '', key('id'))]];
    };
    expect(after('clear_prefix_version_1', 'a')).toEqual([undefined, [key('b1'), key('b2')]]);
    expect(after('storage_kill_version_1')).toEqual([undefined, []]);
    expect(after('storage_kill_version_2', fromHex('0103000000'))).toEqual([0, [key('b2')]]);
    expect(after('storage_kill_version_2', fromHex('00'))).toEqual([1, []]);
  });
});

describe('ECDSA', () => {
  const hash = blake2_256(fromText('message'));
  const order = secp256k1.CURVE.n;
  const word = (value) => fromHex(value.toString(16).padStart(64, '0'));
  // Any small r and s that recover to some key will do, and leave room to add the order.
  const publicKey = new secp256k1.Signature(1n, 5n, 0).recoverPublicKey(hash).toBytes(true);
  const plain = concat(word(1n), word(5n), Uint8Array.of(0));
  const overflowing = concat(word(1n), word(5n + order), Uint8Array.of(0));

  test('version 1 reduces an s beyond the order, and version 2 refuses it', () => {
    const { heap, answer, call } = hostOn();
    const recovered = (version) =>
      answer(
        `crypto_secp256k1_ecdsa_recover_compressed_${version}`,
        heap.put(overflowing),
        heap.put(hash),
      );
    expect(recovered('version_1')).toBe(toHex(concat(Uint8Array.of(0), publicKey)));
    expect(recovered('version_2')).toBe('0x0100');
    const verified = (version) =>
      call(`crypto_ecdsa_verify_${version}`, heap.put(overflowing), 'message', heap.put(publicKey));
    expect([verified('version_1'), verified('version_2')]).toEqual([1, 0]);
  });

  test('a prehashed message is not hashed again', () => {
    const { heap, call } = hostOn();
    const verified = (message) =>
      call(
        'crypto_ecdsa_verify_prehashed_version_1',
        ...[plain, message, publicKey].map((bytes) => heap.put(bytes)),
      );
    expect([verified(hash), verified(blake2_256(hash))]).toEqual([1, 0]);
  });

  test('a batch is valid only if all of it is', () => {
    const { heap, call } = hostOn();
    const batch = (...messages) => {
      call('crypto_start_batch_verify_version_1');
      for (const message of messages) {
        call('crypto_ecdsa_batch_verify_version_1', heap.put(plain), message, heap.put(publicKey));
      }
      return call('crypto_finish_batch_verify_version_1');
    };
    expect([batch('other', 'message'), batch('message', 'message')]).toEqual([0, 1]);
  });
});

test('keccak-512 is the hash of before the standard, not SHA-3', () => {
  const { heap, call } = hostOn();
  const hash = heap.at(call('hashing_keccak_512_version_1', ''), 64);
  expect(toHex(hash)).toMatch(/^0x0eab42de4c3ceb92/);
});

test('the version in a runtime’s sections is that of Core_version, with its APIs', () => {
  const code = shippedRuntime();
  const { output } = Runtime.of(code).call('Core_version', NO_BYTES, { state: State.EMPTY });
  const embedded = embeddedVersion(new WebAssembly.Module(unpackRuntime(code)));
  // The linker orders the APIs in its own way.
  expect(embedded.toSorted()).toEqual(output.toSorted());
});

describe.each([
  ['blake2_256', blake2_256],
  ['keccak_256', keccak_256],
])('a trie hashed with %s', (name, hash) => {
  // Two leaves under a branch, encoded by hand: one is long enough to be hashed, and one is inline.
  const [long, short] = [new Uint8Array(40).fill(7), Uint8Array.of(9)];
  const longLeaf = (version) =>
    version === 1 ? concat(fromHex('2100'), hash(long)) : concat(fromHex('4100'), withLength(long));
  const branch = (first, second) =>
    concat(fromHex('800600'), withLength(first), withLength(second));
  const [shortLeaf, emptyLeaf] = [fromHex('41000409'), fromHex('410000')];
  const rootOf = (version) => hash(branch(hash(longLeaf(version)), shortLeaf));

  test.each([0, 1])('has the root of its nodes in state version %i', (version) => {
    const { call, heap } = hostOn();
    const pairs = [
      concat(fromHex('0410'), withLength(long)),
      concat(fromHex('0420'), withLength(short)),
    ];
    const root = (input) => toHex(heap.at(call(`trie_${name}_root_version_2`, input, version), 32));
    expect(root(encodeList(pairs))).toBe(toHex(rootOf(version)));
    expect(root(encodeList([]))).toBe(toHex(hash(Uint8Array.of(0))));
  });

  test.each([0, 1])('checks compact proofs in state version %i', (version) => {
    const { call, heap } = hostOn();
    const verify = (nodes, key, value) =>
      call(
        `trie_${name}_verify_proof_version_2`,
        heap.put(rootOf(version)),
        encodeList(nodes.map(withLength)),
        fromHex(key),
        value,
        version,
      );
    const ofLong = [branch(NO_BYTES, shortLeaf), emptyLeaf];
    const ofShort = [branch(hash(longLeaf(version)), emptyLeaf)];
    expect([verify(ofLong, '10', long), verify(ofShort, '20', short)]).toEqual([1, 1]);
    expect([
      verify(ofLong, '10', short),
      verify(ofLong, '11', long),
      verify(ofShort, '10', long),
      verify(ofLong.slice(0, 1), '10', long),
      verify([...ofLong, emptyLeaf], '10', long),
      verify([branch(NO_BYTES, shortLeaf), longLeaf(version)], '10', long),
      verify([fromHex('ff')], '10', long),
      verify([], '10', long),
    ]).toEqual(Array(8).fill(0));
  });
});

test("a root by any hash is the state's own root when that hash is blake2", () => {
  let trie = Trie.EMPTY;
  for (let index = 0; index < 200; index++) {
    const noise = blake2_256(Uint8Array.of(index));
    const value = new Uint8Array(noise[5] % 70).fill(index);
    trie = trie.with(toKey(noise.subarray(0, noise[4] % 3)), storedValue(value, 1));
  }
  expect(trie.rootHashBy((data) => blake2_256(data))).toEqual(trie.rootHash());
});
