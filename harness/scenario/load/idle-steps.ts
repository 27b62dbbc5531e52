import { foldName } from '../../base/text';
import type { Warning } from '../../base/warning';
import { advanceOption } from '../../devnet/actions/cheats';
import { warningAt } from '../warnings';
import type { Program } from './program';
import { child, children, entries, toPlain, type Tree } from './tree';

function standsStill(advance: Tree | undefined): boolean {
  const by = advance && advanceOption.safeParse(toPlain(advance)).data;
  return (typeof by === 'object' ? by.blocks : by) === 0;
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
  const isOverridden = entries(child(step, 'override')).some(
    ([key]) => foldName(key) === 'calldata',
  );
  if (!calls || children(calls).length === 0 || !isOverridden) return [];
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
