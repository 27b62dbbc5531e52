import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UNIT } from '../base/amount';
import { concat, fromHex, fromText, NO_BYTES, toHex } from '../base/bytes';
import { InputError } from '../base/errors';
import { devKey } from '../base/keys';
import { packageFile } from '../base/package-files';
import { balanceWrites } from '../chain/accounts';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import { findConstructor, findMessage } from './abi';
import { contractAddress } from './address';
import { parseArtifact } from './artifact';
import { loadArtifact, loadFixture } from './artifact-file';
import { readCode, readContractStorage } from './contract-state';
import { dryRun } from './dry-run';
import { asEmission, decodeEmission } from './events';
import { decodeInput, encodeInput } from './input';
import { decodeOutcome, decodeReturn, decodeRevert } from './outcome';
import { requestOf, WEIGHT_CAP } from './request';
import { deployContract, sendCall, uploadCode } from './send';

const alice = devKey('alice');
const artifact = loadFixture('counter');
const { abi } = artifact;
const json = () => JSON.parse(readFileSync(packageFile('fixtures', 'counter.contract'), 'utf8'));

describe('on the chain', () => {
  let chain: EmbeddedChain;
  let to: string;
  const input = encodeInput(findConstructor(abi));
  beforeEach(async () => {
    chain = await EmbeddedChain.start();
    to = (await deployContract(chain, alice, { artifact, input })).address!;
  });

  const request = (name, args?) => ({ to, input: encodeInput(findMessage(abi, name), args) });

  /** The outcome of a call, which must be the same dry and mined. */
  async function outcomeOf(name, args?, changes = {}) {
    const call = { ...request(name, args), ...changes };
    const dry = await dryRun(await chain.state(), { ...call, origin: alice.address });
    const mined = await (await sendCall(chain, alice, call)).result();
    const [outcome, again] = [dry, mined].map((raw) =>
      decodeOutcome(abi, findMessage(abi, name), raw),
    );
    expect(again).toEqual(outcome);
    expect(mined.gasConsumed).toEqual(dry.gasConsumed);
    return outcome;
  }

  test('a contract stands at its computed address, and its code is uploaded once', async () => {
    const { codeHash } = artifact;
    expect(to).toBe(contractAddress({ deployer: alice.address, codeHash, input, salt: NO_BYTES }));
    expect(await readCode(await chain.state(), codeHash)).toEqual(artifact.code);
    expect(await uploadCode(chain, alice, artifact)).toBeUndefined();

    const twin = await deployContract(chain, alice, { artifact, input });
    expect([twin.address, twin.receipt.error?.name]).toEqual([
      undefined,
      'Contracts.DuplicateContract',
    ]);
    const salted = await deployContract(chain, alice, { artifact, input, salt: fromHex('01') });
    expect((await salted.result()).address).toBe(salted.address);
    expect(requestOf((await chain.state()).metadata, chain.head.extrinsics[1]!)).toMatchObject(
      salted.request,
    );
  });

  test('a return, a revert, a panic, unreadable input and a failure are told apart', async () => {
    expect(await outcomeOf('decrement')).toMatchObject({
      status: 'reverted',
      source: 'contract',
      error: 'Underflow',
    });
    expect(await outcomeOf('add', [5])).toMatchObject({ status: 'returned', value: null });
    expect(await outcomeOf('add', [2n ** 64n - 1n])).toEqual({ status: 'trapped' });
    expect(await outcomeOf('get')).toMatchObject({ status: 'returned', value: 5n });
    expect(await outcomeOf('get', [], { input: fromHex('deadbeef') })).toMatchObject({
      status: 'reverted',
      source: 'language',
    });
    expect(
      await outcomeOf('get', [], { weightLimit: { refTime: 1000n, proofSize: 1000n } }),
    ).toMatchObject({ status: 'failed', error: { name: 'Contracts.OutOfGas' } });
    expect(await readContractStorage(await chain.state(), to, new Uint8Array(4))).toEqual(
      fromHex('0500000000000000'),
    );
  });

  test("a mined call's result is that of the state it met, however late it is asked for", async () => {
    const early = await sendCall(chain, alice, request('get'));
    await sendCall(chain, alice, request('increment'));
    expect(decodeOutcome(abi, findMessage(abi, 'get'), await early.result())).toMatchObject({
      value: 0n,
    });
  });

  test("a dry run has its own events, without the last block's", async () => {
    await sendCall(chain, alice, request('add', [1]));
    const result = await dryRun(await chain.state(), {
      ...request('add', [2]),
      origin: alice.address,
    });
    const emitted = result.events().flatMap((event) => asEmission(event) ?? []);
    expect(emitted.map((each) => decodeEmission(abi, each)?.fields)).toEqual([
      { by: alice.address, count: 3n },
    ]);
  });

  test('a signer who cannot advance the fee for the default limit can still call', async () => {
    const zoe = devKey('zoe');
    await chain.cheats.write(await balanceWrites(await chain.state(), zoe.address, UNIT / 50n));
    const { receipt, request: sent } = await sendCall(chain, zoe, request('increment'));
    expect(receipt.error).toBeUndefined();
    expect(sent.weightLimit!.refTime).toBeLessThan(WEIGHT_CAP.refTime / 10n);
  });

  test('a call past the deadline is stopped, mines nothing, and the chain goes on', async () => {
    const { storage } = await chain.state();
    const base = {
      header: chain.head.header,
      genesisHash: chain.genesisHash,
      storage,
    };
    const hasty = await EmbeddedChain.start({ base, deadlineMs: 0 });
    await expect(sendCall(hasty, alice, request('increment'))).rejects.toMatchObject({
      name: 'DeadlineError',
    });
    expect(hasty.head.hash).toBe(chain.head.hash);
    expect(await outcomeOf('get')).toMatchObject({ value: 0n });
  });
});

describe('metadata', () => {
  test('names resolve in any case and without their trait, or give a hint', () => {
    const token = loadFixture('psp22-token').abi;
    expect(findMessage(token, 'balanceOf').name).toBe('PSP22::balance_of');
    expect(() => findMessage(token, 'tranfser')).toThrow(
      expect.objectContaining({ hint: 'Did you mean "transfer"?' }),
    );

    const twice = json();
    twice.spec.messages[0].label = 'A::get';
    twice.spec.messages[1].label = 'B::get';
    twice.spec.constructors.push({ ...twice.spec.constructors[0], label: 'other' });
    const ambiguous = parseArtifact(twice).abi;
    expect(() => findMessage(ambiguous, 'get')).toThrow(/several messages/);
    expect(() => findConstructor(ambiguous)).toThrow(/2 constructors, and no default/);
  });

  test('an input decodes to its message', () => {
    const add = findMessage(abi, 'add');
    expect(decodeInput(abi.messages, encodeInput(add, [7]))).toEqual({
      message: add,
      args: { amount: 7n },
    });
    expect(decodeInput(abi.messages, fromHex('00000000'))).toBeUndefined();
  });

  const eventData = concat(alice.publicKey, fromHex('0900000000000000'));
  const fields = { by: alice.address, count: 9n };

  test('ink! 4 events go by their first byte, and anonymous ones by their shape', () => {
    const [v4, anonymous] = [json(), json()];
    v4.version = '4';
    delete v4.spec.events[0].signature_topic;
    anonymous.spec.events[0].signature_topic = null;
    const read = (from, data) =>
      decodeEmission(parseArtifact(from).abi, { topics: [], data })?.fields;
    expect(read(v4, concat(fromHex('00'), eventData))).toEqual(fields);
    expect(read(v4, concat(fromHex('01'), eventData))).toBeUndefined();
    expect(read(anonymous, eventData)).toEqual(fields);
    expect(read(json(), eventData)).toBeUndefined();
  });

  test("Solang's errors go by their selectors", () => {
    const solang = json();
    const type = (id, path, def) => ({ id, type: { path, def } });
    solang.types.push(
      type(900, [], { primitive: 'str' }),
      type(901, ['0x08c379a0'], { composite: { fields: [{ type: 900 }] } }),
      type(902, ['SolidityError'], {
        variant: { variants: [{ name: 'Error', index: 0, fields: [{ type: 901 }] }] },
      }),
    );
    solang.spec.lang_error = { type: 902 };
    const output = concat(fromHex('08c379a008'), fromText('no'));
    expect(decodeRevert(parseArtifact(solang).abi, undefined, output)).toMatchObject({
      source: 'contract',
      error: { Error: 'no' },
    });
  });

  test('bytes left over after a value are padding from Solang, and a misfit from ink!', () => {
    const solang = json();
    solang.source.language = 'Solidity 0.3.2';
    const output = fromHex('000700000000000000' + '00');
    expect(decodeReturn(findMessage(parseArtifact(solang).abi, 'get'), output)).toBe(7n);
    expect(decodeReturn(findMessage(abi, 'get'), output)).toBeUndefined();
  });

  test('output that reads as a success is no error, if the revert flag is set', () => {
    expect(decodeRevert(abi, findMessage(abi, 'decrement'), fromHex('0000'))).toMatchObject({
      status: 'reverted',
      source: 'unknown',
    });
  });
});

describe('bundle files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'aa-devnet-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const saved = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const changed = (change) => {
    const copy = json();
    return JSON.stringify(change(copy) ?? copy);
  };
  const withoutCode = changed((copy) => void delete copy.source.wasm);

  test('a .wasm with its .json is a bundle, by either name', () => {
    for (const file of [saved('pair.json', withoutCode), saved('pair.wasm', artifact.code)]) {
      expect(loadArtifact(file).codeHash).toBe(artifact.codeHash);
    }
  });

  test('a file that changed is read again', () => {
    expect(
      loadArtifact(
        saved(
          'a.contract',
          changed(() => {}),
        ),
      ).name,
    ).toBe('counter');
    const renamed = changed((copy) => void (copy.contract.name = 'other'));
    expect(loadArtifact(saved('a.contract', renamed)).name).toBe('other');
  });

  test.each([
    [
      'three.contract',
      changed(({ source, contract }) => ({ source, contract, V3: {} })),
      /found one of ink! 3/,
    ],
    ['six.contract', changed((copy) => void (copy.version = 6)), /found one of ink! 6/],
    [
      'other.contract',
      changed((copy) => void (copy.source.wasm += '00')),
      /does not match its code/,
    ],
    [
      'pvm.contract',
      changed((copy) => void (copy.source.wasm = toHex(fromText('PVM0')))),
      /Expected Wasm/,
    ],
    [
      'shape.contract',
      changed((copy) => void delete copy.spec.messages),
      /damaged at spec.messages/,
    ],
    ['types.contract', changed((copy) => void (copy.types = [])), /does not define/],
    ['alone.json', withoutCode, /metadata alone/],
    ['lonely.wasm', artifact.code, /Expected lonely.json beside/],
    ['list.contract', '[]', /found a list of 0/],
    ['broken.contract', '{\n"a": 1,\n}', /Expected a bundle's JSON/],
  ])('%s is refused, with its place and a hint', (name, content, message) => {
    const file = saved(name, content);
    const load = () => loadArtifact(file);
    expect(load).toThrow(InputError);
    expect(load).toThrow(message);
    expect(load).toThrow(
      expect.objectContaining({
        place: expect.objectContaining({ file }),
        hint: expect.any(String),
      }),
    );
  });
});
