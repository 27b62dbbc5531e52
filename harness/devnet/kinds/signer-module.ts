import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Address } from '../../base/address';
import { InputError, messageOf } from '../../base/errors';
import type { KeyPair, KeyScheme } from '../../base/keys';
import { lazy } from '../../base/lazy';
import { isMapping } from '../../base/mapping';
import { bytes, option, parseOptions, text } from '../../options/options';
import type { Call } from '../../protocol/calls';
import type { Domain, UserOperation } from '../../protocol/operation';

type Bytes = Uint8Array | string;

/** What a signer of the user's own is told. */
export interface SigningContext {
  /** Of the account or the paymaster. */
  readonly address: Address;
  readonly domain: Domain;
  /** The operation's `signers`, or else the account's `owner` if it has one. */
  readonly signers: readonly string[];
  /** The operation's `signing`, or the other keys of its `paymaster`. */
  readonly options: Readonly<Record<string, unknown>>;
  key(name: string, scheme?: KeyScheme): KeyPair;
}

/** What the module named by an account's `signer` exports. Bytes may be hex. */
export interface AccountSigner {
  sign(hash: Uint8Array, op: UserOperation, context: SigningContext): Bytes | Promise<Bytes>;
  /** For a `sign` step: signs a message's digest, which names the account. */
  signDigest?(digest: Uint8Array, context: SigningContext): Bytes | Promise<Bytes>;
  /** For estimation. By default, what `sign` gives for a hash of zeros. */
  stubSignature?(op: UserOperation, context: SigningContext): Bytes | Promise<Bytes>;
  /** By default the input of `Execute::execute`. */
  encodeCalls?(calls: readonly Call[]): Bytes;
}

/** What the module named by a paymaster's `signer` exports. Bytes may be hex. */
export interface PaymasterSigner {
  data(op: UserOperation, context: SigningContext): Bytes | Promise<Bytes>;
  /** For estimation. By default, what `data` gives for the unfinished operation. */
  stubData?(op: UserOperation, context: SigningContext): Bytes | Promise<Bytes>;
}

const RELATIVE_IMPORT = /\b(?:from|import|require)\s{0,9}\(?['"](\.\.?\/[^'"\n]+)['"]/g;

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export function isSignerModule(signer: string): boolean {
  return /\.[cm]?[jt]s$/.test(signer);
}

/** A module and those that it imports by relative path, as far as its text tells. */
export function moduleFiles(file: string, found = new Set<string>()): Set<string> {
  if (found.has(file)) return found;
  found.add(file);
  if (!isSignerModule(file) || !isFile(file)) return found;
  for (const [, path = ''] of readFileSync(file, 'utf8').matchAll(RELATIVE_IMPORT)) {
    const stem = resolve(dirname(file), path);
    const endings = ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => stem + ending);
    const imported = [stem, stem.replace(/js$/, 'ts'), ...endings].find(isFile);
    if (imported) moduleFiles(imported, found);
  }
  return found;
}

/** A key's name, a module's path or, in the API, what such a module would export. */
export function signerOption<Module extends object>(): ReturnType<
  typeof option<string | Module, string | Module>
> {
  return option(
    () => text,
    (input) => {
      const hasCode =
        isMapping(input) && Object.values(input).some((part) => typeof part === 'function');
      return hasCode ? (input as Module) : parseOptions(text, input);
    },
  );
}

// Reads TypeScript, ES modules and CommonJS alike, also under jest; and afresh, for --watch.
const load = lazy(() =>
  (
    require('jiti') as { createJiti(id: string, options: object): (file: string) => unknown }
  ).createJiti(__filename, { moduleCache: false, fsCache: false, interopDefault: false }),
);

/** What a module exports. Its default export may be the one function that it must have. */
export function loadSigner<Module extends object>(
  source: string | Module,
  required: keyof Module & string,
): Module {
  const name = typeof source === 'string' ? basename(source) : 'The signer';
  const refuse = (message: string, hint: string, cause?: unknown): InputError =>
    new InputError(message, { path: ['signer'], hint, cause });
  let exported: unknown = source;
  if (typeof source === 'string') {
    const file = resolve(source);
    if (!existsSync(file))
      throw refuse(`There is no file ${file}`, 'Check the path and its spelling.');
    try {
      // CommonJS goes through Node's own cache, which would hide an edit from --watch.
      for (const each of moduleFiles(file))
        Reflect.deleteProperty(require.cache, realpathSync(each));
      exported = load()(file);
    } catch (error) {
      const [summary] = messageOf(error).split('\nRequire stack');
      throw refuse(
        `Cannot load ${name}: ${summary}`,
        'Fix the module. It may not use top-level await.',
        error,
      );
    }
  }
  const own = Object(exported) as Record<string, unknown>;
  const [found] = [
    own,
    own.default,
    { ...own, [required]: own.default },
    { [required]: exported },
  ].filter((candidate) => typeof (Object(candidate) as typeof own)[required] === 'function');
  if (found) return found as Module;
  throw refuse(`${name} has no function "${required}"`, `Write "export function ${required}(…)".`);
}

function blame(what: string, cause: unknown): InputError {
  return new InputError(`The signer's ${what} failed: ${messageOf(cause)}`, {
    hint: 'It must give a Uint8Array or hex.',
    cause,
  });
}

/** Runs the user's code, whose faults are the input's and not ours. */
export function bytesNow(what: string, make: () => unknown): Uint8Array {
  try {
    return parseOptions(bytes, make());
  } catch (error) {
    throw blame(what, error);
  }
}

export async function bytesFrom(what: string, make: () => unknown): Promise<Uint8Array> {
  try {
    return parseOptions(bytes, await make());
  } catch (error) {
    throw blame(what, error);
  }
}
