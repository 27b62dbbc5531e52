import { located, toPlain, type Tree } from './tree';
import { fillSaved } from './variables';

/** Reads the values of a scenario as they are now, with variables and directives filled in. */
export class StepValues {
  readonly saved = new Map<string, unknown>();

  constructor(
    readonly hasVariables: boolean,
    private readonly directives: ReadonlyMap<Tree, () => unknown>,
  ) {}

  /** What is saved in the copy stays there. */
  copy(hasVariables: boolean): StepValues {
    const copy = new StepValues(hasVariables || this.hasVariables, this.directives);
    for (const [name, value] of this.saved) copy.saved.set(name, value);
    return copy;
  }

  plain(tree: Tree): unknown {
    return toPlain(tree, (part) => {
      const directive = this.directives.get(part);
      if (directive) return located(part, directive);
      return this.hasVariables ? fillSaved(part, this.saved) : undefined;
    });
  }
}
