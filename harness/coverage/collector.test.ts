import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { Sample, SAMPLE_FILE } from '../../test/coverage-sample/rig';
import { InputError } from '../base/errors';
import { loadFixture } from '../contract/artifact-file';
import { dryRun } from '../contract/dry-run';
import { CoverageCollector } from './collector';
import { mergeCoverage } from './merge';
import { summariseCoverage } from './summary';

const sample = Sample.forEachTest();
const summary = () => summariseCoverage(sample.coverage.data());

function fileOf(crate: string) {
  const { files, problems } = summary();
  expect(problems).toEqual([]);
  return files.find(({ path }) => path.endsWith(`/${crate}/src/lib.rs`))!;
}

/** Each line of code from the one that holds `from`, as its count and its text. */
function lines(crate: string, from: string, count: number) {
  const { text, lines } = fileOf(crate);
  const all = lines.map(({ line, hits }) => `${hits} ${text.split('\n')[line - 1]!.trim()}`);
  return all.slice(all.findIndex((line) => line.includes(from))).slice(0, count);
}

function branches(crate: string) {
  const { text, branches } = fileOf(crate);
  const source = ({ start, end }) =>
    text.split('\n')[start.line - 1]!.slice(start.column - 1, end.column - 1);
  return Object.fromEntries(branches.map((branch) => [source(branch), branch.hits]));
}

const calls = (crate: string) =>
  Object.fromEntries(fileOf(crate).functions.map(({ name, hits }) => [name, hits]));

describe('source coverage', () => {
  test('counts the lines and branches of successes, reverts and panics', async () => {
    for (const value of [0, 5, 6, 42, 43, 44, 2000, 5000]) await sample.send('store', [value]);
    expect(lines('sample', 'fn store', 14)).toEqual([
      '8 pub fn store(&mut self, value: u32) -> Result<(), Error> {',
      '8 if value == 0 {',
      '1 panic!("zero");',
      '7 }',
      '7 if value < 10 {',
      '2 return Err(Error::TooSmall);',
      '5 } else if value > 1000 && value != 5000 {',
      '1 return Err(Error::TooLarge(value));',
      '4 }',
      '4 self.last = value;',
      '4 self.by_caller.insert(self.env().caller(), &value);',
      '4 self.env().emit_event(Stored { value });',
      '4 Ok(())',
      '7 }',
    ]);
    expect(branches('sample')).toEqual({
      '?': [0, 0],
      'value == 0': [1, 7],
      'value < 10': [2, 5],
      'value > 1000': [2, 3],
      'value != 5000': [1, 1],
      'self.env().gas_left() % 2 == 0': [0, 0],
    });
  });

  test("has the contract's own functions, and none of those that ink! generates", async () => {
    await sample.tracing.mined((await sample.deploy('third')).receipt.ref);
    await sample.query('count_odd', [6]);
    await sample.query('forward', [sample.addresses.second, 42, 0]);
    for (const value of [5, 15]) await sample.query('split', [value]);
    expect(calls('sample')).toEqual({
      new: 1,
      store: 1,
      count_odd: 1,
      'count_odd::{closure}': 6,
      forward: 1,
      gamble: 0,
      split: 2,
      clear: 0,
    });
    const { text, lines } = fileOf('sample');
    const counted = lines.map(({ line }) => text.split('\n')[line - 1]);
    expect(counted.filter((line) => /#\[|\/\/|struct|enum|fn clear.*;/.test(line!))).toEqual([]);
  });

  test('reaches into other crates, and adds up the instances of a generic function', async () => {
    // 0 > 1, 1 > 2 and 2 > 3 are false for u32, and 3 > 1 is true for u64.
    await sample.query('count_odd', [6]);
    expect(calls('rules')).toEqual({ larger: 4, never_called: 0 });
    expect(branches('rules')).toEqual({ 'a > b': [1, 3] });
    expect(lines('rules', 'fn larger', 9).map((line) => parseInt(line))).toEqual([
      4, 4, 1, 3, 4, 0, 0, 0,
    ]);
    expect(fileOf('rules').totals).toEqual({
      lines: { covered: 5, total: 8 },
      branches: { covered: 2, total: 2 },
      functions: { covered: 1, total: 2 },
    });
  });

  test('counts a callee that panics, and the caller that survives it', async () => {
    await sample.send('forward', [sample.addresses.second, 0, 0]);
    expect(lines('sample', 'panic!', 2)).toEqual(['1 panic!("zero");', '0 }']);
    expect(lines('sample', 'Ok(Ok(Ok(', 2)).toEqual(['0 Ok(Ok(Ok(()))) => true,', '1 _ => false,']);
  });

  test('follows the real code, which is cheaper, to either side of a limit', async () => {
    const forward = (limit) => sample.query('forward', [sample.addresses.second, 42, limit]);
    const callee = (await (await forward(0)).trace()).roots[0]!.items.at(-1) as { refTime: string };
    sample.collect();
    await forward(BigInt(callee.refTime) + 1_000_000n);
    await forward(BigInt(callee.refTime) - 1_000_000n);
    expect(lines('sample', 'Ok(Ok(Ok(', 2)).toEqual(['1 Ok(Ok(Ok(()))) => true,', '1 _ => false,']);
    expect(calls('sample').store).toBe(1);
  });

  test('follows the real code where it branches on gas_left', async () => {
    const outcomes = [0, 0];
    for (const refTime of [5_000_000_000n, 5_000_000_001n, 5_000_000_002n]) {
      const request = {
        ...sample.request('gamble'),
        weightLimit: { refTime, proofSize: 10n ** 6n },
      };
      const { output } = await dryRun(await sample.chain.state(), request);
      outcomes[1 - output[1]!]!++;
      await sample.tracing.queried(request);
    }
    expect(outcomes).not.toContain(0);
    expect(branches('sample')['self.env().gas_left() % 2 == 0']).toEqual(outcomes);
  });

  test('counts the calls of a batch, and a refused dry run once', async () => {
    await sample.batch(['store', [11]], ['clear', []]);
    await (await sample.tracing.refused(sample.request('store', [12]))).trace();
    expect(calls('sample')).toMatchObject({ store: 2, clear: 1 });
  });
});

describe('merging', () => {
  test('gives exactly what one run gives, however the calls are split', async () => {
    const values = fc.array(fc.constantFrom(0, 5, 42, 2000, 5000), { maxLength: 3 });
    const run = async (part: number[]) => {
      sample.collect();
      for (const value of part) await sample.query('store', [value]);
      return JSON.parse(JSON.stringify(sample.coverage.data()));
    };
    const property = fc.asyncProperty(values, values, async (left, right) => {
      const parts = [await run(right), await run(left)];
      expect(JSON.stringify(mergeCoverage(parts))).toBe(
        JSON.stringify(await run([...left, ...right])),
      );
    });
    await fc.assert(property, { seed: 6, numRuns: 8 });
  });

  test('refuses parts of other source, or of another version', () => {
    const [data, edited] = [sample.coverage.data(), sample.coverage.data()];
    Object.values(edited.files)[0]!.text += '\n';
    expect(() => mergeCoverage([data, edited])).toThrow(/two versions of .*lib\.rs/);
    expect(() => mergeCoverage([{ ...data, version: 2 as 1 }])).toThrow(/version 1, found 2/);
  });
});

describe('a copy of the project', () => {
  let root: string;
  const at = (path: string) => join(root, path);
  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), 'coverage-'));
    cpSync(dirname(dirname(SAMPLE_FILE)), root, { recursive: true });
  });
  afterEach(() => rmSync(root, { recursive: true }));

  function refusal(act: () => void) {
    try {
      act();
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      return `${(error as InputError).message} ${(error as InputError).hint}`;
    }
  }
  const collect = () => sample.collect(at('built/sample.contract'));

  test('without a coverage build still gets the coverage of its ABI', async () => {
    rmSync(at('built/sample.coverage'));
    collect();
    for (const value of [0, 5, 42, 43]) await sample.send('store', [value]);
    expect(summary().files).toEqual([]);
    expect(summary().abis).toEqual([
      {
        contract: 'sample',
        owner: 'user',
        hasSource: false,
        constructors: { new: 0 },
        messages: { store: 4, count_odd: 0, forward: 0, gamble: 0, split: 0, 'Reset::clear': 0 },
        errors: { 'Error::TooSmall': 1, 'Error::TooLarge': 0 },
        events: { Stored: 2, Cleared: 0 },
      },
    ]);
  });

  test('is refused when its source has changed, but not for its line endings', () => {
    const source = readFileSync(at('rules/src/lib.rs'), 'utf8');
    writeFileSync(at('rules/src/lib.rs'), source.replaceAll('\n', '\r\n'));
    expect(refusal(collect)).toBeUndefined();
    writeFileSync(at('rules/src/lib.rs'), `\n${source}`);
    expect(refusal(collect)).toMatch(
      /rules.src.lib\.rs has changed Run `aa-devnet build \S+sample --out-dir \S+built`/,
    );
  });

  test('is refused when its coverage build is of other code, or is damaged', () => {
    const other = () =>
      new CoverageCollector().addArtifact(loadFixture('counter'), at('built/sample.contract'));
    expect(refusal(other)).toMatch(/does not match its bundle Run `aa-devnet build/);
    writeFileSync(at('built/sample.coverage'), 'broken');
    expect(refusal(collect)).toMatch(/is damaged/);
  });
});

test('protocol coverage lists what was not reached too', () => {
  const collector = new CoverageCollector({ rules: ['OP-011', 'STO-031'] });
  collector.reached({ code: 'AA21' });
  collector.reached({ code: 'AA21', rule: 'OP-011', reputation: 'banned' });
  const { codes, rules, reputation } = collector.data().protocol;
  expect(codes).toMatchObject({ AA21: 2, AA31: 0 });
  expect(rules).toEqual({ 'OP-011': 1, 'STO-031': 0 });
  expect(reputation).toEqual({ ok: 0, throttled: 0, banned: 1 });
});
