import { everyChain, type DevnetContext } from '../../devnet/context';
import { declare, needsOf, SECTIONS, type Need } from '../../devnet/declare/declarations';
import { withDeliveries } from '../../devnet/network/carry';
import { parseOptions } from '../../options/options';
import { refuseFailedXcm } from '../expect/xcm';
import { devnetOf } from '../load/chains';
import { isDirective } from '../load/directives';
import type { Declaration, Scenario } from '../load/scenario';
import { child, entries, located, parts, toPlain } from '../load/tree';
import type { Deadlines } from './deadline';
import type { StepValues } from '../load/step-values';

/** The names that a declaration mentions, alone or as in `token.transfer`. */
function mentions({ tree }: Declaration): string[] {
  const own = entries(tree).filter(([key]) => key !== 'kind' && key !== 'fixture');
  return own
    .flatMap(([, option]) => [...parts(option)])
    .flatMap((part) => [part.value, ...entries(part).map(([key]) => key)])
    .flatMap((text) => (typeof text === 'string' ? text.split(/[.@]/, 1) : []));
}

/** Each declaration after those that it mentions, and otherwise in the order of the file. */
function inDependencyOrder(declarations: readonly Declaration[]): Declaration[] {
  const byName = new Map(declarations.map((declaration) => [declaration.name, declaration]));
  const met = new Set<Declaration>();
  const ordered: Declaration[] = [];
  // A cycle is no error here, since a text may resemble a name by chance. A true cycle fails
  // later, with an unknown name.
  const visit = (declaration: Declaration | undefined): void => {
    if (!declaration || met.has(declaration)) return;
    met.add(declaration);
    for (const name of mentions(declaration)) visit(byName.get(name));
    ordered.push(declaration);
  };
  declarations.forEach(visit);
  return ordered;
}

/** Loads the scenario's artifacts, and tells what it needs that other scenarios may need too. */
export function needsOfScenario({ declarations, chains }: Scenario): Need[] {
  const needs = declarations.flatMap(({ section, tree }) =>
    located(tree, () => {
      const options = toPlain(tree, (part) =>
        isDirective(part) ? (child(part, '$now') ? '0' : '0x') : undefined,
      );
      return needsOf(section, parseOptions(SECTIONS[section], options));
    }),
  );
  // Its chains are its own, so nothing on them is shared.
  return chains ? [] : needs;
}

/** On a chain that cannot run the EntryPoint, says so at the first thing that needs it. */
export function refuseOperations({ declarations, tree }: Scenario, devnet: DevnetContext): void {
  const needy =
    declarations.find(({ section }) => section !== 'contracts' && section !== 'keys')?.tree ??
    [...parts(tree)].find(
      ({ value }) => typeof value === 'string' && /^entryPoint(\.|$)/.test(value),
    );
  if (needy) located(needy, () => devnet.bundler);
}

/** Deploys what the scenario declares, and configures the bundler. */
export async function setUp(
  { declarations, bundler }: Scenario,
  devnet: DevnetContext,
  { values, deadlines }: { values: StepValues; deadlines: Deadlines },
): Promise<void> {
  const configure = async (omitted: readonly string[]): Promise<void> => {
    if (!bundler) return;
    const given = new Map(entries(bundler).filter(([key]) => !omitted.includes(key)));
    const changes = await values.plain({ ...bundler, value: given });
    for (const each of everyChain(devnet))
      located(bundler, () => each.bundler.configure(changes as object, each.names));
  };
  // Default stakes follow the bundler's thresholds, while its lists name what is declared.
  await configure(['allow', 'block']);
  for (const declaration of inDependencyOrder(declarations)) {
    const { section, name, tree } = declaration;
    const target = devnetOf(declaration, devnet);
    const work = async (): Promise<unknown> =>
      declare(target, section, name, await values.on(target).plain(tree));
    await located(tree, () =>
      deadlines.run(async () => refuseFailedXcm((await withDeliveries(target, work)).xcm, target)),
    );
  }
  await configure([]);
}
