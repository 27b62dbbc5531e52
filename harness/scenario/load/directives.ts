// Directives in a scenario's text. Those that read a file are done once, before the set-up.

import { isFixtureName } from '../../devnet/actions/cheats';
import type { DevnetContext } from '../../devnet/context';
import { directiveAmong, fillDirectives } from '../../devnet/directives';
import { child, located, parts, resolveFrom, toPlain, type Tree } from './tree';

export function isDirective({ value }: Tree): boolean {
  return value instanceof Map && directiveAmong([...value.keys()]) !== undefined;
}

export function readsFile(tree: Tree): boolean {
  return isDirective(tree) && (child(tree, '$file') ?? child(tree, '$code')) !== undefined;
}

export function mentionsCode(tree: Tree): boolean {
  return [...parts(tree)].some((part) => isDirective(part) && child(part, '$code'));
}

/** The path that such a directive names. A fixture has none. */
export function fileOf(directive: Tree): string | undefined {
  const code = child(directive, '$code');
  const given = code ?? child(directive, '$file');
  if (typeof given?.value !== 'string' || (code && isFixtureName(given.value))) return undefined;
  return resolveFrom(given, given.value);
}

export function prepareDirective(directive: Tree, devnet: DevnetContext): Promise<unknown> {
  const path = fileOf(directive);
  const plain = toPlain(directive, (part) => (part === directive ? undefined : path));
  return located(directive, () => fillDirectives(devnet, plain));
}
