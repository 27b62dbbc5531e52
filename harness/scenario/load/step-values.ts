import type { DevnetContext } from '../../devnet/context';
import { fillDirectives } from '../../devnet/directives';
import { located, toPlain, type Tree } from './tree';
import { fillSaved } from './variables';

/** Reads the values of a scenario as they are now, with variables and directives filled in. */
export class StepValues {
  constructor(
    private readonly devnet: DevnetContext,
    readonly hasVariables: boolean,
    /** The values of the directives that read a file. */
    private readonly files: ReadonlyMap<Tree, unknown>,
    readonly saved = new Map<string, unknown>(),
  ) {}

  /** The same values, for a step on another chain. */
  on(devnet: DevnetContext): StepValues {
    return new StepValues(devnet, this.hasVariables, this.files, this.saved);
  }

  /** What is saved in the copy stays there. */
  copy(hasVariables: boolean, devnet = this.devnet): StepValues {
    const copy = new StepValues(devnet, hasVariables || this.hasVariables, this.files);
    for (const [name, value] of this.saved) copy.saved.set(name, value);
    return copy;
  }

  /** `now` is what `$now` counts from; by default the chain's time. */
  plain(tree: Tree, now?: number): Promise<unknown> {
    const plain = toPlain(
      tree,
      (part) =>
        this.files.get(part) ?? (this.hasVariables ? fillSaved(part, this.saved) : undefined),
    );
    return located(tree, () => fillDirectives(this.devnet, plain, now));
  }
}
