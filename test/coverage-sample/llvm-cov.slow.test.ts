// LLVM's own tool is given the same tables and the same counters, and must count the same.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromText } from '../../harness/base/bytes';
import { namedSegments, readCoverageMap, referenceTo } from '../../harness/coverage/llvm-map';
import { summariseCoverage } from '../../harness/coverage/summary';
import { encodeInteger } from '../../harness/scale/primitives';
import { prepareCargo } from '../../harness/toolchain/build';
import { claim, exclusively } from '../../harness/toolchain/cargo';
import { compile } from '../../harness/toolchain/compile';
import { coverageVariant } from '../../harness/toolchain/coverage-build';
import { openWorkspace } from '../../harness/toolchain/workspace';
import { assemble, unsigned } from '../../harness/wasm/binary';
import { Sample } from './rig';
import { testWith } from '../tools';

const sample = Sample.forEachTest();

/** llvm-cov 19 cannot open Wasm, but it reads the bare tables in its "testing format". */
function testingFormat(table: (name: string) => Uint8Array) {
  const padded = (bytes: Uint8Array) => assemble([bytes, new Uint8Array(-bytes.length & 7)]);
  const [names, map] = [table('prf_names'), table('covmap')];
  const head = [fromText('llvmcovm'), encodeInteger(1, 8)];
  const start = assemble([
    head,
    unsigned(names.length),
    unsigned(4096),
    names,
    unsigned(map.length),
  ]);
  return assemble([padded(start), padded(map), table('covfun')]);
}

/** Each record of `__llvm_prf_data` gives a function's hash and its run of counters. */
function textProfile(records: Uint8Array, firstOf: (at: number) => number, symbols, counters) {
  const view = Buffer.from(records);
  const lines: unknown[] = [];
  for (let at = 0; at < view.length; at += 48) {
    const symbol = symbols.find((each) => referenceTo(each) === view.readBigUInt64LE(at));
    const own = counters.slice(firstOf(at), firstOf(at) + view.readUInt32LE(at + 32));
    lines.push(symbol, view.readBigUInt64LE(at + 8), own.length, ...own, '');
  }
  return lines.join('\n');
}

/** It shows each instance of a function apart. It also counts comments, which we leave out. */
function parseShown(shown: string) {
  const lines = new Map<number, number>();
  const branches = new Map<string, number[]>();
  for (const part of shown.split(/^(?=_R)/m)) {
    // Instances of the generic function add up; a closure shares its line with its function.
    const combine = part.includes('larger<') ? (a, b) => a + b : Math.max;
    for (const [, line, hits, code] of part.matchAll(/^ +(\d+)\| +(\d+)\|(.*)$/gm)) {
      if (/^\s*(\/\/|#\[)/.test(code!)) continue;
      lines.set(Number(line), combine(lines.get(Number(line)) ?? 0, Number(hits)));
    }
    for (const [, at, yes, no] of part.matchAll(/Branch \((.*)\): \[True: (\d+), False: (\d+)/g)) {
      const [taken = 0, skipped = 0] = branches.get(at!) ?? [];
      branches.set(at!, [taken + Number(yes), skipped + Number(no)]);
    }
  }
  return { lines, branches };
}

testWith(['Rust 1.85', 'llvm-cov-19'], 'lines and branches are those of llvm-cov', async () => {
  const workspace = openWorkspace(__dirname);
  const crate = workspace.members.find(({ name }) => name === 'sample')!;
  const cargo = await prepareCargo(workspace, 'contracts', undefined);
  const { module } = await exclusively(cargo, async () => {
    await claim(cargo, crate);
    return compile(cargo, crate, coverageVariant(crate));
  });
  const map = readCoverageMap(module);
  const segment = (name: string) => namedSegments(module).get(`__llvm_${name}`)!;

  const added = jest.spyOn(sample.coverage, 'addCounters');
  for (const value of [0, 5, 6, 42, 43, 44, 2000, 5000]) await sample.send('store', [value]);
  for (const value of [0, 42]) await sample.send('forward', [sample.addresses.second, value, 0]);
  for (const below of [0, 6, 9]) await sample.query('count_odd', [below]);
  const counters = Array.from({ length: map.counters.count }, (_, index) =>
    added.mock.calls.reduce(
      (sum, [, bytes]) => sum + Buffer.from(bytes).readUInt32LE(8 * index),
      0,
    ),
  );

  const scratch = mkdtempSync(join(tmpdir(), 'llvm-cov-'));
  const [tables, text, profile] = ['tables', 'text', 'profile'].map((name) => join(scratch, name));
  const records = segment('prf_data');
  const firstOf = (at: number) =>
    (records.offset + at + Buffer.from(records.content).readInt32LE(at + 16) - map.counters.at) / 8;
  const symbols = map.functions.map(({ symbol }) => symbol);
  writeFileSync(
    tables!,
    testingFormat((name) => segment(name).content),
  );
  writeFileSync(text!, textProfile(records.content, firstOf, symbols, counters));
  execFileSync('llvm-profdata-19', ['merge', text!, '-o', profile!]);
  // What ink! generates is mapped onto whole messages, and would be counted on their lines.
  const own =
    '--name-regex=(6Sample(3new|5store|9count_odd|7forward|6gamble|5split|.*5clear$)|larger|never_called)';
  const shown = execFileSync(
    'llvm-cov-19',
    ['show', tables!, `--instr-profile=${profile}`, own, '--show-branches=count'],
    // The tables name the source from the workspace's folder.
    { cwd: __dirname, encoding: 'utf8' },
  );
  rmSync(scratch, { recursive: true });

  const theirs = parseShown(shown);
  const { files } = summariseCoverage(sample.coverage.data());
  // The two files have no line of code with the same number.
  const lines = files.flatMap((file) => file.lines.map(({ line, hits }) => [line, hits] as const));
  const branches = files.flatMap((file) =>
    file.branches.map(({ start, hits }) => [`${start.line}:${start.column}`, hits] as const),
  );
  expect(lines.length).toBeGreaterThan(40);
  const signature = files.flatMap((file) => file.functions).find(({ name }) => name === 'split')!;
  expect(new Map(lines)).toEqual(theirs.lines.set(signature.start.line, 0));
  // llvm-cov does not take the `?` in `split` for a branch.
  expect(new Map(branches)).toEqual(theirs.branches.set('94:87', [0, 0]));
});
