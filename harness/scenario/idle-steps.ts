import type { Warning } from '../base/warning';
import { advanceOption } from '../devnet/cheats';
import type { Program } from './program';
import { child, toPlain, type Tree } from './tree';
import { warningAt } from './warnings';

function standsStill(advance: Tree | undefined): boolean {
  const by = advance && advanceOption.safeParse(toPlain(advance)).data;
  return (typeof by === 'object' ? by.blocks : by) === 0;
}

/** The steps whose text alone shows that they run nothing. */
export function idleSteps(program: Program): Warning[] {
  return program.flatMap((item) => {
    if ('tree' in item) {
      const message = 'The step moves the clock by nothing. Give it a length, or remove it.';
      const isIdle = standsStill(child(item.tree, 'advance'));
      return isIdle ? [warningAt(item.tree, 'ran-nothing', message)] : [];
    }
    const message = 'The loop has no passes, so its steps never run. Give it a count above 0.';
    return item.count === 0 ? [warningAt(item.at, 'ran-nothing', message)] : idleSteps(item.steps);
  });
}
