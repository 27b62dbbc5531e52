// The errors of pallet-contracts and the code that it rejects, from contracts written in Wasm.

import { addressBytes } from '../../harness/base/address';
import { UNIT } from '../../harness/base/amount';
import { concat, fromHex } from '../../harness/base/bytes';
import { findMessage } from '../../harness/contract/abi';
import { palletAdvice } from '../../harness/contract/pallet-errors';
import { loadFixture } from '../../harness/contract/artifact-file';
import { useDevnet } from '../../harness/jest';
import { encodeInteger } from '../../harness/scale/primitives';
import { renderTrace } from '../../harness/trace/render-trace';
import type { Code } from '../../harness/wasm/binary';
import { body, op, OPCODE } from '../../harness/wasm/instructions';
import { encodeModule, I32, typeIndex, type WasmModule } from '../../harness/wasm/module';
import { host, moduleOf, PAGE, type ContractSource } from '../engine/contracts';
import { bundleWith, told } from './helpers';

const devnet = useDevnet({
  async setUp(devnet) {
    await devnet.addAccount('double', { kind: 'double', balance: UNIT, deployed: true });
    await devnet.addAccount('wallet', {
      kind: 'simple',
      owner: 'bob',
      balance: '50 UNIT',
      deployed: true,
    });
  },
});

const running = (...code: Code[]): ContractSource => ({ functions: [{ body: body({}, code) }] });
const deploy = (module: WasmModule) =>
  devnet.deploy('made', { bundle: bundleWith(encodeModule(module)) });

test('every error of the pallet has advice', async () => {
  const { metadata } = await devnet.chain.state();
  const { palletIndex } = metadata.error('Contracts.OutOfGas');
  const names = Array.from({ length: 256 }, (_, index) => metadata.errorAt(palletIndex, index))
    .filter(Boolean)
    .map(({ name }) => `Contracts.${name}`);
  expect(names.length).toBeGreaterThan(35);
  const isSentence = (name) =>
    /^[A-Z](?!.*(undefined|NaN)).*\.$/.test(palletAdvice(metadata, name));
  expect(names.filter((name) => !isSentence(name))).toEqual([]);
  expect(palletAdvice(metadata, 'Balances.OutOfGas')).toBeUndefined();
});

describe('an error that stops a contract is explained, called directly or in an operation', () => {
  const store = (key: number, value: number) => [host('set_storage', 0, key, 0, value), op.drop];
  const fiveTopics = [op.store32(op.i32(0), op.i32(5 << 2)), host('deposit_event', 0, 161, 0, 0)];
  const callSelf = (flags: number) => [
    op.store32(op.i32(100), op.i32(32)),
    host('address', 0, 100),
    host('call', flags, 0, op.i64(0), 200, 0, 0, -1, 0),
    op.drop,
  ];

  test.each([
    ['ValueTooLarge', store(4, 20_000), 'at most 16384 bytes'],
    ['DecodingFailed', store(129, 1), 'a storage key is over 128 bytes'],
    ['TooManyTopics', fiveTopics, 'at most 4 topics'],
    ['OutOfBounds', host('hash_blake2_256', 9 * PAGE, 1, 0), 'outside its memory'],
    ['ReentranceDenied', callSelf(0), 'ALLOW_REENTRY'],
    ['InvalidCallFlags', callSelf(1 << 20), 'flags that the pallet does not know'],
    ['OutputBufferTooSmall', host('input', 0, 100), 'INK_STATIC_BUFFER_SIZE'],
  ])('%s', async (error, code, advice) => {
    await deploy(moduleOf(running(code)));
    for (const outcome of [
      await devnet.call('made.increment'),
      await devnet.op('wallet', { calls: [{ call: 'made.increment' }] }),
    ]) {
      expect(outcome.reason).toContain(error);
      expect(outcome.hint).toContain(advice);
    }
  });

  const hash = `0x${'11'.repeat(32)}`;
  test.each([
    ['DelegateDependencyNotFound', () => [{ UnlockDependency: hash }], 'has not locked'],
    [
      'CannotAddSelfAsDelegateDependency',
      () => [{ LockDependency: loadFixture('test_double').codeHash }],
      'its own code hash',
    ],
    [
      'DelegateDependencyAlreadyExists',
      () => Array(2).fill({ LockDependency: loadFixture('simple_account').codeHash }),
      'locked already',
    ],
    ['lock_delegate_dependency failed', () => [{ LockDependency: hash }], 'not on the chain'],
    ['DuplicateContract', () => [{ Instantiate: 1 }, { Instantiate: 1 }], 'another salt'],
  ])('%s', async (error, script, advice) => {
    const outcome = await devnet.op('wallet', {
      calls: [{ call: 'double.run', args: [script()] }],
    });
    expect(outcome.reason).toContain(error);
    expect(outcome.hint).toContain(advice);
  });
});

test('an error that the caller survives is named in the trace', async () => {
  const script = [{ Call: { to: 'double', script: [{ Terminate: 'dave' }] } }];
  const { trace } = await devnet.call('double.run', { args: [script] });
  expect(renderTrace(await trace()).join()).toContain('trapped: TerminatedWhileReentrant');
});

describe('a contract that panics after a call has failed is not blamed for it', () => {
  async function calling(to: string, value: number) {
    await devnet.deploy('counter', { fixture: 'counter' });
    const selector = fromHex(findMessage(loadFixture('counter').abi, 'increment').selector);
    const content = concat(addressBytes(devnet.address(to)), encodeInteger(value, 16), selector);
    const code = running(host('call', 0, 0, op.i64(0), 32, 48, 4, -1, 0), op.unreachable);
    const bundle = bundleWith(encodeModule(moduleOf({ ...code, data: [{ offset: 0, content }] })));
    await devnet.deploy('made', { bundle, value: UNIT });
    return [
      await devnet.call('made.increment'),
      await devnet.op('wallet', { calls: [{ call: 'made.increment' }] }),
    ];
  }

  test.each([
    ['counter', 1000, /first to fail was counter\.increment\. It was sent .* is not payable/],
    ['counter', 2e12, /A transfer by made\.increment failed: made had 1\.001 UNIT/],
    ['dave', 0, /There is no contract at dave/],
  ])('to %s with %i', async (to, value, expected) => {
    for (const { reason } of await calling(to, value)) expect(reason).toMatch(expected);
  });
});

test('an extrinsic of the pallet gets the advice too', async () => {
  const args = [loadFixture('test_double').codeHash];
  expect(told(await devnet.tx('Contracts.remove_code', { args }))).toMatch(
    /CodeInUse.*\nContracts still run/,
  );
});

describe('code that the chain rejects', () => {
  const three = [op.i32(0), op.i32(0), op.i32(0)];
  const importing = (from: string, name: string, params: number, results: number[]) => {
    const module = moduleOf(running());
    const type = typeIndex(module, { params: Array(params).fill(I32), results });
    module.imports[3] = { module: from, name, type };
    return module;
  };
  const padded = [op.i32(0), OPCODE.callIndirect, 0, 0x80, 0x80, 0x80, 0x80, 0];
  const twoResults = { results: [I32, I32], body: body({}, op.i32(0), op.i32(0)) };

  test.each([
    [/bulk memory.*\nRust 1\.87/, () => moduleOf(running(three, 0xfc, 11, 0))],
    [/floating point.*\nUse integers/, () => moduleOf(running(0x43, 0, 0, 0, 0, op.drop))],
    [/floating point/, () => moduleOf({ functions: [{ body: Uint8Array.of(1, 1, 0x7c, 0x0b) }] })],
    [/SIMD/, () => moduleOf(running(op.i32(0), 0xfd, 17, op.drop))],
    [
      /reference types.*\nRust 1\.82/,
      () => moduleOf({ ...running(padded), tableSize: 1, types: [{ params: [], results: [] }] }),
    ],
    [/multiple return values/, () => moduleOf({ functions: [{ body: body({}) }, twoResults] })],
    [
      /asks for 17 pages of memory, and the limit is 16/,
      () => moduleOf({ ...running(), pages: [1, 17] }),
    ],
    [
      /exports call\n/,
      () => ({ ...moduleOf(running()), exports: moduleOf(running()).exports.slice(0, 1) }),
    ],
    [
      /calls a chain extension, and this runtime has none\n.*--runtime/,
      () => importing('seal0', 'call_chain_extension', 5, [I32]),
    ],
    [
      /imports seal0\.teleport, which this runtime does not offer/,
      () => importing('seal0', 'teleport', 1, []),
    ],
    [
      /imports seal0\.caller, which .*\n.*another signature/,
      () => importing('seal0', 'caller', 1, []),
    ],
    [
      /CodeTooLarge\. It has \d+ bytes, and the limit is 262144/,
      () => moduleOf(running(new Uint8Array(270_000).fill(op.nop))),
    ],
  ])('says %s', async (expected, module) => {
    expect(told(await deploy(module()).then(null, (error) => error))).toMatch(expected);
  });
});
