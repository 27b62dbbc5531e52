import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toHex, type Hex } from '../base/bytes';
import { DEV_NAMES, devKey } from '../base/keys';
import { readTextFile } from '../base/text-file';
import { ENDOWMENT } from '../chain/embedded/genesis';
import { readRuntimeFile } from '../chain/embedded/runtime-file';
import { MAX_SPEC_BYTES } from '../chain/embedded/spec-file';
import type { Launch } from './lifecycle';
import type { BackendOptions } from './options';

/** The node demands these of every spec that it reads from a file, even for a solo chain. */
export const PARACHAIN_FIELDS = { relay_chain: 'none', para_id: 0 };

function specText(genesis: unknown): string {
  const spec = {
    // This name makes the node seal a block for each transaction.
    name: 'Development',
    id: 'dev',
    chainType: 'Development',
    bootNodes: [],
    ...PARACHAIN_FIELDS,
    genesis,
  };
  // A balance is a JSON number too large for JavaScript's.
  return JSON.stringify(spec, (_key, value: unknown) =>
    typeof value === 'bigint' ? `${value}n` : value,
  ).replace(/"(\d+)n"/g, '$1');
}

/** The node's development chain, on this runtime. */
function developmentSpec(runtime: Uint8Array): string {
  const names = DEV_NAMES.flatMap((name) => [name, `${name}//stash`]);
  const patch = {
    balances: { balances: names.map((name) => [devKey(name).address, ENDOWMENT]) },
    sudo: { key: devKey('alice').address },
  };
  return specText({ runtimeGenesis: { code: toHex(runtime), patch } });
}

/** A development chain that starts from exactly this storage. */
export function rawSpec(top: Readonly<Record<Hex, Hex>>): string {
  return specText({ raw: { top, childrenDefault: {} } });
}

export function writeSpec(launch: Launch, text: string): string {
  const file = join(launch.tempDir(), 'spec.json');
  writeFileSync(file, text);
  return file;
}

/** The spec file that the options ask for, or nothing for the node's built-in chain. */
export function chainSpecFile(launch: Launch, options: BackendOptions): string | undefined {
  if (options.chainSpec !== undefined) {
    return writeSpec(launch, readTextFile(resolve(options.chainSpec), MAX_SPEC_BYTES));
  }
  if (options.runtime === undefined) return undefined;
  return writeSpec(launch, developmentSpec(readRuntimeFile(options.runtime)));
}
