// A directive stands for a value that cannot be spelt out: `{ $file: ./runtime.wasm }`.

import { toHex } from '../../base/bytes';
import { readBinaryFile } from '../../base/text-file';
import { calleeOf } from '../../devnet/actions/call';
import type { DevnetContext } from '../../devnet/context';
import { artifactOf } from '../../devnet/declare/artifact-source';
import { upload } from '../../devnet/declare/deploy';
import { keyValue } from '../../devnet/kinds/credential-option';
import type { Value } from '../../scale/types';
import { child, entries, errorAt, located, parts, resolveFrom, type Tree } from './tree';

const MAX_FILE_BYTES = 16 * 1024 * 1024;

/** Each directive, with an example of its argument. */
const EXAMPLES = new Map([
  ['$file', './runtime.wasm'],
  ['$code', './v2.contract'],
  ['$key', 'bob'],
  ['$selector', 'token.transfer'],
]);

export function isDirective({ value }: Tree): boolean {
  return value instanceof Map && value.size === 1 && EXAMPLES.has([...value.keys()].join());
}

export function mentionsCode(tree: Tree): boolean {
  return [...parts(tree)].some((part) => isDirective(part) && child(part, '$code'));
}

function read(directive: Tree): { key: string; argument: string; path: string | undefined } {
  const [key = '', given] = entries(directive)[0] ?? [];
  const argument = given?.value;
  if (!given || typeof argument !== 'string') {
    throw errorAt(
      directive,
      `Expected text after ${key}`,
      `Write { ${key}: ${EXAMPLES.get(key)} }.`,
    );
  }
  const isPath = key === '$file' || (key === '$code' && !/^[\w-]+$/.test(argument));
  return { key, argument, path: isPath ? resolveFrom(given, argument) : undefined };
}

/** The file that a directive reads, if any. */
export function fileOf(directive: Tree): string | undefined {
  return read(directive).path;
}

/** Does a directive's slow part. The function that it gives may be used once its names exist. */
export function prepareDirective(directive: Tree, devnet: DevnetContext): Promise<() => Value> {
  const { key, argument, path } = read(directive);
  const { names } = devnet;
  return located(directive, async () => {
    if (key === '$key') return () => keyValue(argument, { key: names.key.bind(names) });
    if (key === '$selector') return () => calleeOf(names, argument).message.selector;
    const hex =
      key === '$file' && path
        ? toHex(readBinaryFile(path, MAX_FILE_BYTES))
        : await upload(devnet, artifactOf(path ? { bundle: path } : { fixture: argument }));
    return () => hex;
  });
}
