// A directive stands for a value that cannot be spelt out, such as `{ $now: 1h }`.

import { parseInteger } from '../base/amount';
import { checkKeys } from '../base/arguments';
import { toHex } from '../base/bytes';
import { InputError } from '../base/errors';
import { isMapping } from '../base/mapping';
import { readBinaryFile } from '../base/text-file';
import { encodeRuntimeCall } from '../chain/extrinsic';
import { SELECTOR_LENGTH } from '../contract/input';
import { parseOptions, timeOffset, within } from '../options/options';
import { MAX_DEPTH, type Value } from '../scale/types';
import { calleeOf, encodeCallNow } from './actions/call';
import { codeFrom } from './actions/cheats';
import { splitTarget } from './callee';
import { everyChain, onChain, type DevnetContext } from './context';
import { upload } from './declare/upload';
import { keyValue } from './kinds/credential-option';

const MAX_FILE_BYTES = 16 * 1024 * 1024;

interface Directive {
  readonly example: string;
  readonly takesArgs?: boolean;
  value(
    devnet: DevnetContext,
    argument: string,
    more: { args: unknown; now: number },
  ): Value | Promise<Value>;
}

/** The bytes of a call may be meant for a contract of another chain. */
function homeOf(devnet: DevnetContext, target: string): DevnetContext {
  const other = devnet.network && devnet.names.find(splitTarget(target, 'message')[0])?.chain;
  return onChain(devnet, other);
}

async function inputOf(devnet: DevnetContext, call: string, args: unknown): Promise<Uint8Array> {
  return (await encodeCallNow(homeOf(devnet, call), 'call', { call, args })).input;
}

async function uploadEverywhere(devnet: DevnetContext, source: string): Promise<Value> {
  const code = codeFrom(source);
  for (const other of everyChain(devnet)) if (other !== devnet) await upload(other, code);
  return upload(devnet, code);
}

const DIRECTIVES: Record<string, Directive> = {
  $file: {
    example: './runtime.wasm',
    value: (_devnet, path) => toHex(readBinaryFile(path, MAX_FILE_BYTES)),
  },
  $code: { example: './v2.contract', value: uploadEverywhere },
  $key: {
    example: 'bob',
    value: ({ names }, name) => keyValue(name, { key: names.key.bind(names) }),
  },
  $selector: {
    example: 'token.transfer',
    value: (devnet, target) => calleeOf(homeOf(devnet, target).names, target).message.selector,
  },
  $call: {
    example: 'token.transfer, args: […]',
    takesArgs: true,
    value: async (devnet, target, { args }) => toHex(await inputOf(devnet, target, args)),
  },
  $args: {
    example: 'token.transfer, args: […]',
    takesArgs: true,
    value: async (devnet, target, { args }) =>
      toHex((await inputOf(devnet, target, args)).subarray(SELECTOR_LENGTH)),
  },
  $tx: {
    example: 'balances.transfer_keep_alive, args: […]',
    takesArgs: true,
    async value({ chain, names }, target, { args }) {
      const { metadata } = await chain.state();
      metadata.call(target);
      return toHex(within(['args'], () => encodeRuntimeCall(metadata, target, args, names)));
    },
  },
  $now: {
    example: '1h',
    value: (_devnet, offset, { now }) => BigInt(now + parseOptions(timeOffset, offset)),
  },
};

/** Unlike the others, it takes a list. */
const SUM = '$sum';

function sumOf(terms: unknown): bigint {
  if (!Array.isArray(terms)) {
    throw new InputError(`Expected a list after ${SUM}`, { hint: 'Write { $sum: [$a, $b, -5] }.' });
  }
  return terms.reduce<bigint>((sum, term, index) => sum + parseInteger(term, [SUM, index]), 0n);
}

/** The key of the directive that a mapping with these keys is, if it is one. */
export function directiveAmong(keys: readonly string[]): string | undefined {
  if (keys.length === 1 && keys[0] === SUM) return SUM;
  return keys.find(
    (key) => Object.hasOwn(DIRECTIVES, key) && (keys.length === 1 || DIRECTIVES[key]?.takesArgs),
  );
}

/** Lists and plain mappings. Other objects, such as a signer's, are the user's own. */
function partsOf(input: unknown): [string, unknown][] {
  const prototype: unknown = isMapping(input) && Object.getPrototypeOf(input);
  const isPlain = prototype === null || (!!prototype && Object.getPrototypeOf(prototype) === null);
  return isPlain || Array.isArray(input) ? Object.entries(input as object) : [];
}

function hasDirective(input: unknown, seen = new Set<unknown>()): boolean {
  if (typeof input !== 'object' || seen.has(input)) return false;
  seen.add(input);
  const parts = partsOf(input);
  return (
    !!directiveAmong(parts.map(([key]) => key)) ||
    parts.some(([, part]) => hasDirective(part, seen))
  );
}

async function valueOf(
  devnet: DevnetContext,
  key: string,
  mapping: Record<string, unknown>,
  now: number,
): Promise<Value> {
  if (key === SUM) return sumOf(mapping[SUM]);
  const { [key]: given, args, ...others } = mapping;
  const directive = DIRECTIVES[key];
  checkKeys(others, ['args']);
  // The API gives a length of time in milliseconds too.
  const argument = key === '$now' && typeof given === 'number' ? `${given}ms` : given;
  if (directive && typeof argument === 'string')
    return directive.value(devnet, argument, { args, now });
  throw new InputError(`Expected text after ${key}`, {
    hint: `Write { ${key}: ${directive?.example} }.`,
  });
}

/** Puts their values in place of the directives in an input. `now` is by default the chain's time. */
export async function fillDirectives(
  devnet: DevnetContext,
  input: unknown,
  now?: number,
): Promise<unknown> {
  if (!hasDirective(input)) return input;
  const time = now ?? (await devnet.chain.state()).block.timestamp;
  async function fill(part: unknown, depth: number): Promise<unknown> {
    if (depth > MAX_DEPTH || !hasDirective(part)) return part;
    const filled: [string, unknown][] = [];
    for (const [key, inner] of partsOf(part))
      filled.push([key, await within([key], () => fill(inner, depth + 1))]);
    if (Array.isArray(part)) return filled.map(([, item]) => item);
    const mapping = Object.fromEntries(filled);
    const key = directiveAmong(Object.keys(mapping));
    return key ? valueOf(devnet, key, mapping, time) : mapping;
  }
  return fill(input, 0);
}
