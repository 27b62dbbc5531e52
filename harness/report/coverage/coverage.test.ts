import {
  emptyCoverage,
  type AbiCounts,
  type CoverageData,
  type FileCounts,
  type Owner,
} from '../../coverage/data';
import { summariseCoverage } from '../../coverage/summary';
import { coverageTables } from '../terminal/coverage';
import { PLAIN } from '../terminal/terminal';
import { coverageReport } from './coverage';
import { describeGate, showPercent, type Minimums } from './gate';
import { lcovInfo } from './lcov';

/** A file with a line of code for each count, and a condition on the first and on the last. */
function file(owner: Owner, counts: number[]): FileCounts {
  const spans = counts.map((_, at) => `${at + 1}:1-${at + 1}:5`);
  const regions = Object.fromEntries(spans.map((span, at) => [span, counts[at]!]));
  const branches = Object.fromEntries(
    [0, counts.length - 1].map((at) => [spans[at], [counts[at], 0]]),
  );
  const functions = {
    '1:1-1:5': { name: 'Map<K, V>::get', calls: counts[0]!, regions, branches },
    '2:3-2:5': { name: 'Map<K, V>::get', calls: 0, regions: {}, branches: {} },
  };
  return { owner, text: 'code\n'.repeat(counts.length), functions };
}

const blind: AbiCounts = {
  contract: 'erc20',
  owner: 'user',
  hasSource: false,
  constructors: { new: 1 },
  messages: { transfer: 3, approve: 0, allowance: 0, total_supply: 0 },
  errors: {},
  events: { Transfer: 3, Approval: 0 },
};
const shipped = { 'kit.rs': file('shipped', [1, 1, 1, 1]), 'double.rs': file('double', [0, 0]) };
const own = { ...shipped, 'src/lib.rs': file('user', [2, 0, 1, 0, 0]) };
const data = (parts: Partial<CoverageData>): CoverageData => ({ ...emptyCoverage(), ...parts });

test.each<[string, Partial<CoverageData>, Minimums, string[]]>([
  [
    'the shipped contracts without doubles',
    { files: shipped },
    { lines: 100 },
    ['true Coverage of lines, 100.0% (4 of 4), meets the minimum of 100%'],
  ],
  [
    "the user's own, exactly at the minimum",
    { files: own },
    { lines: 40 },
    ['true Coverage of lines, 40.0% (2 of 5), meets the minimum of 40%'],
  ],
  [
    "the user's own, just below",
    { files: own },
    { lines: 40.01 },
    ['false Coverage of lines, 40.0% (2 of 5), is below the minimum of 40.01%'],
  ],
  [
    'branches',
    { files: own },
    { branches: 30 },
    ['false Coverage of branches, 25.0% (1 of 4), is below the minimum of 30%'],
  ],
  [
    'a bundle without source by its messages, not by our lines',
    { files: shipped, abis: { blind } },
    { lines: 50, branches: 1 },
    [
      'false Coverage of messages in contracts without source, 25.0% (1 of 4), is below the minimum of 50%',
      'false The branches of erc20 were not measured, and the minimum is 1%. Each contract needs a coverage build, or a place in coverageExclude',
    ],
  ],
  [
    'nothing as a failure',
    {},
    { lines: 1 },
    ['false No lines were measured, and the minimum is 1%'],
  ],
])('the gate judges %s', (_title, parts, minimums, expected) => {
  const { gates } = coverageReport(data(parts), minimums, false);
  expect(gates.map((gate) => `${gate.passed} ${describeGate(gate)}`)).toEqual(expected);
});

test('a share just short of all does not read as 100%', () => {
  expect(showPercent({ covered: 9999, total: 10_000 })).toBe('99.9%');
});

test('LCOV has a name of its own for each function, and a dash for a condition that never ran', () => {
  expect(lcovInfo(summariseCoverage(data({ files: own })))).toMatchInlineSnapshot(`
   "TN:
   SF:src/lib.rs
   FN:1,Map<K; V>::get
   FN:2,Map<K; V>::get#2
   FNDA:2,Map<K; V>::get
   FNDA:0,Map<K; V>::get#2
   FNF:2
   FNH:1
   BRDA:1,0,0,2
   BRDA:1,0,1,0
   BRDA:5,0,0,-
   BRDA:5,0,1,-
   BRF:4
   BRH:1
   DA:1,2
   DA:2,0
   DA:3,1
   DA:4,0
   DA:5,0
   LF:5
   LH:2
   end_of_record
   "
  `);
});

test('two versions of a contract are told apart by their code hashes', () => {
  const abis = { '0x1111111111': blind, '0x2222222222': blind, x: { ...blind, contract: 'dns' } };
  const names = summariseCoverage(data({ abis })).abis.map(({ contract }) => contract);
  expect(names).toEqual(['dns', 'erc20 0x11111111', 'erc20 0x22222222']);
});

test('the tables say what was not reached', () => {
  const protocol = {
    codes: { AA21: 2, AA31: 0 },
    rules: { 'OP-011': 0 },
    reputation: { ok: 1, banned: 0 },
  };
  const counts = data({
    files: own,
    abis: { blind },
    protocol,
    problems: { 'It was too large.': 2 },
  });
  expect(coverageTables(coverageReport(counts, {}, false), PLAIN).join('\n'))
    .toMatchInlineSnapshot(`
   "
   Source coverage
     File        Lines  Branches  Functions  Lines not run
     src/lib.rs  40.0%     25.0%      50.0%  2, 4-5
     Total       40.0%     25.0%      50.0%

   ABI coverage
     Contract           Constructors  Messages  Errors  Events
     erc20 (no source)           1/1       1/4       -     1/2
     erc20, messages not reached: approve, allowance, total_supply
     erc20, events not reached: Approval

   Protocol coverage
     AAxx codes: 1/2
       reached: AA21
       not reached: AA31
     ERC-7562 rules: 0/1
       not reached: OP-011
     Reputation states: 1/2
       reached: ok
       not reached: banned

   Left out of the coverage
     2 calls were not counted. It was too large."
  `);
});
