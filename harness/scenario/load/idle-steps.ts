import { equalBytes, fromHex, isHex, NO_BYTES } from '../../base/bytes';
import { foldName } from '../../base/text';
import type { Warning } from '../../base/warning';
import { advanceOption } from '../../devnet/actions/advance';
import { callOption } from '../../devnet/actions/operation-calls';
import { decodeCalls } from '../../protocol/calls';
import { warningAt } from '../warnings';
import type { Program } from './program';
import { child, children, entries, toPlain, type Tree } from './tree';

function standsStill(advance: Tree | undefined): boolean {
  const by = advance && advanceOption.safeParse(toPlain(advance)).data;
  return (typeof by === 'object' ? by.blocks : by) === 0;
}

/** A recording gives the calls that its call data encodes, so that their errors can be decoded. */
function encodes(callData: unknown, calls: Tree[]): boolean {
  const encoded = isHex(callData) ? decodeCalls(fromHex(callData)) : undefined;
  const given = calls.map((call) => callOption.safeParse(toPlain(call)).data);
  return (
    encoded?.length === calls.length &&
    encoded.every(({ value = 0n, data = NO_BYTES }, index) => {
      const call = given[index];
      if (!call || !('to' in call)) return false;
      return (call.value ?? 0n) === value && equalBytes(call.data ?? NO_BYTES, data);
    })
  );
}

function idleParts(step: Tree): Warning[] {
  if (standsStill(child(step, 'advance'))) {
    return [
      warningAt(
        step,
        'ran-nothing',
        'The step moves the clock by nothing. Give it a length, or remove it.',
      ),
    ];
  }
  const calls = child(step, 'calls');
  const [, callData] =
    entries(child(step, 'override')).find(([key]) => foldName(key) === 'calldata') ?? [];
  if (!calls || children(calls).length === 0 || !callData) return [];
  if (encodes(toPlain(callData), children(calls))) return [];
  const message =
    'These calls never run, since "override" gives the call data. Keep one of the two.';
  return [warningAt(calls, 'ran-nothing', message)];
}

/** The steps whose text alone shows that they run nothing. */
export function idleSteps(program: Program): Warning[] {
  return program.flatMap((item) => {
    if ('tree' in item) return idleParts(item.tree);
    const message = 'The loop has no passes, so its steps never run. Give it a count above 0.';
    return item.count === 0 ? [warningAt(item.at, 'ran-nothing', message)] : idleSteps(item.steps);
  });
}
