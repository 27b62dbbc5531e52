// A finding's actions, as the steps of a scenario.

import type { Finding } from './campaign';
import { BLOCKS, OWN_VALUES, WAIT, type WrittenStep } from './plan';
import type { PlayedAction } from './search/action-runner';
import { RETURNED } from './simulators/outputs';
import { spellTime } from './values/spell';

/** Text in which a `$` starts a variable. In any other, it is just a `$`. */
export class Verbatim {
  constructor(readonly text: string) {}
}

/** A smaller number that is returned and later used is as likely a coincidence as an id. */
const LEAST_SAVED = 1n << 16n;

interface Saved {
  readonly step: WrittenStep;
  readonly name: string;
  readonly path: readonly (string | number)[];
}

function stepsOf({ action: { target, values }, effect, violation }: PlayedAction): WrittenStep[] {
  const [wait, blocks] = [values[WAIT] as bigint, values[BLOCKS] as bigint];
  const own = target.write(values.slice(OWN_VALUES), effect);
  const last = own.at(-1);
  if (last && own.length === 1 && ('call' in last || 'op' in last) && !last.expect && !last.save) {
    // A fix most often makes the last action revert, and the scenario should then pass.
    if (violation)
      last.expect = { mayFail: true, ...(violation.source === target && { traps: false }) };
    // An operation that reverted is kept for what it cost.
    else if (effect.error !== undefined) last.expect = { reverts: true };
  }
  return [
    ...(wait > 0n ? [{ advance: spellTime(wait) }] : []),
    ...(blocks > 0n ? [{ advance: { blocks } }] : []),
    ...own,
  ];
}

/**
 * The steps of each action. An id or a hash that one returns and a later one takes is saved under a
 * name that is not `taken`, so that the scenario survives a change in how it is made.
 */
export function writtenSteps(
  { sequence }: Finding,
  taken: ReadonlySet<string> = new Set(),
): WrittenStep[][] {
  const returned = new Map<unknown, Saved>();
  const used = new Set(taken);
  const withVariables = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map((item) => withVariables(item));
    if (typeof value === 'object' && value?.constructor === Object) {
      return Object.fromEntries(
        Object.entries(value).map(([inner, part]) => [inner, withVariables(part)]),
      );
    }
    const saved = returned.get(value);
    if (!saved) return value;
    if (saved.step.save === undefined) {
      let name = saved.name;
      for (let count = 2; used.has(name); count++) name = `${saved.name}${count}`;
      used.add(name);
      saved.step.save = name;
    }
    return new Verbatim(`$${[saved.step.save, ...saved.path].join('.')}`);
  };
  return sequence.map((played) => {
    const steps = stepsOf(played);
    for (const step of steps) {
      for (const key of ['args', 'calls']) if (key in step) step[key] = withVariables(step[key]);
    }
    const step = steps.at(-1);
    for (const { path, value, type } of step && 'call' in step && !step.save
      ? played.outputs()
      : []) {
      const isId =
        typeof value === 'bigint'
          ? value >= LEAST_SAVED
          : type.kind === 'address' || (type.kind === 'bytes' && String(value).length > 10);
      const wasGiven = played.action.values.includes(value);
      if (!step || path[0] !== RETURNED || !isId || wasGiven || returned.has(value)) continue;
      const name = type.kind === 'integer' ? 'id' : type.kind === 'address' ? 'address' : 'hash';
      returned.set(value, { step, name, path: path.slice(1) });
    }
    return steps;
  });
}
