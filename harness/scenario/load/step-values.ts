import { located, toPlain, type Tree } from './tree';
import { fillSaved } from './variables';

/** Reads the values of a scenario as they are now, with variables and directives filled in. */
export class StepValues {
  readonly saved = new Map<string, unknown>();

  constructor(
    private readonly hasVariables: boolean,
    private readonly directives: ReadonlyMap<Tree, () => unknown>,
  ) {}

  plain(tree: Tree): unknown {
    return toPlain(tree, (part) => {
      const directive = this.directives.get(part);
      if (directive) return located(part, directive);
      return this.hasVariables ? fillSaved(part, this.saved) : undefined;
    });
  }
}
