// The contracts of a scenario that are examined.

import type { Section } from '../devnet/roles';
import type { Scenario } from '../scenario/load/scenario';
import { child, toPlain } from '../scenario/load/tree';
import type { Role } from './catalog';

export interface DeclaredEntity {
  readonly name: string;
  readonly role: Role;
  readonly file: string;
  readonly line: number;
  /** It runs the code that its kind ships with. */
  readonly isShipped: boolean;
  /** It is a shipped contract that misbehaves on purpose. */
  readonly isDouble: boolean;
  /** The same for the same declaration in another scenario. */
  readonly identity: string;
}

const ROLES: Partial<Record<Section, Role>> = {
  accounts: 'account',
  paymasters: 'paymaster',
  factories: 'factory',
};
const DOUBLES: readonly unknown[] = ['double', 'failingPostOp'];

export function declaredEntities({ declarations }: Scenario): DeclaredEntity[] {
  return declarations.flatMap(({ section, name, tree }) => {
    const role = ROLES[section];
    if (!role) return [];
    const isShipped = !child(tree, 'bundle');
    return {
      name,
      role,
      file: tree.file.name,
      line: tree.line,
      isShipped,
      isDouble: isShipped && DOUBLES.includes(child(tree, 'kind')?.value),
      identity: JSON.stringify([role, name, toPlain(tree)]),
    };
  });
}
