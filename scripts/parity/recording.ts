import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import type { Hex } from '../../harness/base/bytes';
import { packageFile } from '../../harness/base/package-files';

const VERSION = 1;
export const RECORDING_FILE = packageFile('test', 'parity', 'recording.json.br');
export const RECORD_COMMAND = 'npm run parity -- --record';

/** What a node made of some signed extrinsics. */
export interface RecordedBlock {
  hash: Hex;
  timestamp: number;
  extrinsics: Hex[];
  /** `System.Events`, encoded: every result, event, weight, fee and deposit is in there. */
  events: Hex;
  /** For each extrinsic that calls a contract, its dry run on the parent block. */
  dryRuns: unknown[];
}

export interface RecordedChain {
  genesisHash: Hex;
  blocks: RecordedBlock[];
}

/**
 * The extrinsics carry the contracts' code, so a recording stays a valid test of the embedded chain
 * whatever happens to the fixtures and scenarios. It only comes to cover less of them.
 */
export interface Recording {
  version: typeof VERSION;
  /** The node's own name and version. */
  node: string;
  /** The SHA-256 of each fixture and scenario at the time. */
  inputs: Record<string, string>;
  /** The shipped scenarios on the node's own runtime. */
  suite: RecordedChain & { scenarios: { name: string; lastBlock: number }[] };
  /** Some of them on our runtime and genesis, where block hashes must be equal too. */
  roots: RecordedChain;
}

export function currentInputs(): Recording['inputs'] {
  const files = ['fixtures', 'scenarios'].flatMap((folder) =>
    readdirSync(packageFile(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(contract|ya?ml)$|^runtime\.wasm$/.test(name))
      .map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  );
  const digest = (file: string): string =>
    createHash('sha256')
      .update(readFileSync(packageFile(file)))
      .digest('hex');
  return Object.fromEntries(files.sort().map((file) => [file, digest(file)]));
}

/** The files that were added, changed or removed since. */
export function changedSince({ inputs }: Recording): string[] {
  const now = currentInputs();
  return Object.keys({ ...inputs, ...now }).filter((file) => inputs[file] !== now[file]);
}

export function writeRecording(parts: Omit<Recording, 'version'>): void {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  const json = JSON.stringify({ version: VERSION, ...parts });
  writeFileSync(RECORDING_FILE, brotliCompressSync(json, { params }));
}

export function readRecording(): Recording {
  const json = brotliDecompressSync(readFileSync(RECORDING_FILE)).toString();
  const recording = JSON.parse(json) as Recording;
  if (recording.version === VERSION) return recording;
  throw new Error(`The recording is not of version ${VERSION}. Run \`${RECORD_COMMAND}\`.`);
}
