import { child, children, entries, errorAt, type Tree } from './tree';

/** What a name stands for, and where it was given. */
interface Meaning {
  readonly what: 'a column' | 'a saved result' | 'a loop counter';
  readonly at: Tree;
}

/**
 * Refuses a variable that hides another, or that another hides. A later `save` may replace an
 * earlier one, and a counter's name is free again after its loop.
 */
export function refuseHiddenVariables(
  steps: Tree | undefined,
  columns: ReadonlyMap<string, Tree>,
): void {
  const taken = new Map<string, Meaning>(
    [...columns].map(([name, at]) => [name, { what: 'a column', at }]),
  );
  const give = (at: Tree | undefined, what: Meaning['what']): string | undefined => {
    if (typeof at?.value !== 'string') return undefined;
    const other = taken.get(at.value);
    if (other && !(what === 'a saved result' && other.what === what)) {
      const hint = `It is also given at ${other.at.file.name}:${other.at.line}. Rename one of them.`;
      const second = what === other.what ? 'that of a loop inside it' : what;
      throw errorAt(at, `$${at.value} is both ${other.what} and ${second}`, hint);
    }
    taken.set(at.value, { what, at });
    return at.value;
  };
  const visit = (step: Tree): void => {
    give(child(step, 'save'), 'a saved result');
    for (const [name, at] of entries(child(step, 'saveEvents')))
      give({ ...at, value: name }, 'a saved result');
    const counter = give(child(step, 'index'), 'a loop counter');
    children(child(step, 'steps')).forEach(visit);
    if (counter !== undefined) taken.delete(counter);
  };
  children(steps).forEach(visit);
}
