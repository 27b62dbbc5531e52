// The pallet's own trace of host calls, which a node switches on with its log level.

import { Rig, type Deployed } from './rig';

jest.mock('../../harness/executor/host/misc', () => {
  const TRACE = 5;
  const actual = jest.requireActual('../../harness/executor/host/misc');
  return {
    miscFunctions: (host: unknown) => ({
      ...actual.miscFunctions(host),
      ext_logging_max_level_version_1: () => TRACE,
    }),
  };
});

let caller: Deployed;
let callee: Deployed;
Rig.forEachTest(async (rig) => ([caller, callee] = [await rig.double(), await rig.double()]));

const linesOf = async (...actions: unknown[]) =>
  (await caller.dryRun('run', [actions])).debugMessage.trimEnd().split('\n');

test("a line holds raw integers, and a callee's lines come before its call's", async () => {
  const lines = await linesOf({ Call: { to: callee.address, script: [{ Host: 'Now' }] } });
  const now = lines.findIndex((line) => line.includes('::now('));
  expect(lines[now]).toMatch(/^seal0::now\(out_ptr: \d+, out_len_ptr: \d+\) = /);
  expect(lines.findIndex((line) => line.startsWith('seal2::call('))).toBeGreaterThan(now);
});

test('a storage key does not show', async () => {
  const write = (key: string) => linesOf({ Write: { Raw: key } });
  const lines = await write('0x01');
  expect(lines.join()).toContain('seal2::set_storage(');
  expect(await write('0x02')).toEqual(lines);
});

test('a contract writes into the same buffer', async () => {
  expect((await linesOf({ Host: 'DebugMessage' })).join('\n')).toContain(
    '\ndoubleseal0::debug_message(',
  );
});
