import type { Hex } from '../base/bytes';
import { toPlain, type Tree } from './tree';
import { fillSaved } from './variables';

/** Reads the values of a scenario as they are now, with variables and directives filled in. */
export class Reader {
  readonly saved = new Map<string, unknown>();

  constructor(
    private readonly hasVariables: boolean,
    private readonly directives: ReadonlyMap<Tree, Hex>,
  ) {}

  plain(tree: Tree): unknown {
    return toPlain(tree, (part) => {
      const directive = this.directives.get(part);
      return directive ?? (this.hasVariables ? fillSaved(part, this.saved) : undefined);
    });
  }
}
