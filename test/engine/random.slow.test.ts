// Each runtime call here runs on both builds, and throws if their outputs or state roots differ.

import type { Feedback } from '../../harness/executor/engine/counters';
import { engineCounts } from '../../harness/executor/engine/engine';
import { WasmReader } from '../../harness/wasm/binary';
import { skipImmediates } from '../../harness/wasm/instructions';
import { parseModule } from '../../harness/wasm/module';
import { comparingSandbox } from './contracts';
import { randomContract } from './random-contract';

/** For a long search: AA_DEVNET_SEEDS=1-20000 npx jest test/engine/random */
const [FIRST, LAST] = (process.env.AA_DEVNET_SEEDS ?? '1-200').split('-').map(Number);
const SEEDS = Array.from({ length: LAST - FIRST + 1 }, (_, at) => FIRST + at);

const isIn = (opcode, ...ranges) =>
  ranges.some(([first, last]) => opcode >= first && opcode <= last);
const isAllowed = (opcode) =>
  isIn(
    opcode,
    [0x00, 0x05],
    [0x0b, 0x11],
    [0x1a, 0x1b],
    [0x20, 0x24],
    [0x28, 0x29],
    [0x2c, 0x37],
  ) ||
  isIn(opcode, [0x3a, 0x42], [0x45, 0x5a], [0x67, 0x8a], [0xa7, 0xa7], [0xac, 0xad], [0xc0, 0xc4]);

test('the random contracts use every instruction that the pallet allows', () => {
  const unused = new Set([...Array(256).keys()].filter(isAllowed));
  for (const seed of SEEDS.slice(0, 100)) {
    for (const { body } of parseModule(randomContract(seed).code).functions) {
      const reader = new WasmReader(body);
      reader.vector(() => [reader.unsigned(), reader.byte()]);
      while (!reader.done) {
        const opcode = reader.byte();
        unused.delete(opcode);
        skipImmediates(reader, opcode);
      }
    }
  }
  expect([...unused]).toEqual([]);
});

async function compareWithInterpreter(feedback?: Feedback) {
  const { chain, deploy } = await comparingSandbox();
  (await chain.state()).execution.feedback = feedback;
  const endings = new Map();
  const failures = [];
  for (const seed of SEEDS) {
    const { code, input, fraction } = randomContract(seed);
    try {
      const { made, call } = await deploy(code);
      const count = ({ error, reverted }) => {
        const ending = error?.name ?? (reverted ? 'reverted' : 'returned');
        endings.set(ending, (endings.get(ending) ?? 0) + 1);
      };
      if (made.error) {
        count(made);
        continue;
      }
      for (const data of [input(), input()]) {
        const whole = await call(data);
        count(whole);
        // The weight runs out at some point, and then just before the end.
        const needed = whole.gasConsumed.refTime;
        for (const limit of [(needed * fraction()) / 1000n, needed - 1000n * fraction()]) {
          count(await call(data, limit));
        }
      }
    } catch (error) {
      failures.push(`Seed ${seed}: ${error.message}`);
    }
  }
  expect(failures).toEqual([]);
  for (const ending of ['returned', 'Contracts.ContractTrapped', 'Contracts.OutOfGas']) {
    expect(endings.get(ending)).toBeGreaterThan(SEEDS.length / 10);
  }
  const dropped = [...engineCounts.fallbacks.values()].reduce((sum, count) => sum + count, 0);
  expect(dropped).toBeLessThan(engineCounts.compiled / 4);
}

test('compiled, they give the interpreter’s outputs, weights, deposits, events and state', async () => {
  await compareWithInterpreter();
}, 3_600_000);

test('and so they do with counters', async () => {
  let comparisons = 0;
  const take = (counters) => void (comparisons += counters.comparisons().length);
  await compareWithInterpreter({ logsOperands: true, take });
  expect(comparisons).toBeGreaterThan(SEEDS.length);
}, 3_600_000);
