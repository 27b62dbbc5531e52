// The form of a saved devnet: gzip around a mark, a version, a JSON header and the trie's nodes.
// Every later release must open it, so any change but an optional key needs a new version beside
// this one. While `up --state` runs, its file is a journal that starts with this form.

import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import * as z from 'zod';
import { equalBytes, fromText, toHex, toText } from '../../base/bytes';
import { InputError, messageOf } from '../../base/errors';
import { patchJson, type JsonPatch } from '../../base/json-patch';
import { lazy } from '../../base/lazy';
import { encodeCompact, encodeInteger, withLength } from '../../scale/primitives';
import { ScaleReader } from '../../scale/reader';
import { JOURNAL_VERSION, journalVersion, readJournal } from './journal-file';

const MARK = fromText('aa-devnet state\n');
const VERSION = 1;
export const MAX_STATE_BYTES = 1024 ** 3;

const headerSchema = lazy(() => {
  const hex = z
    .string()
    .regex(/^0x[0-9a-f]*$/)
    .pipe(z.custom<`0x${string}`>());
  const name = z.object({
    name: z.string(),
    address: z.string(),
    /** An index into `bundles`. */
    bundle: z.number().optional(),
    declaration: z.object({ section: z.string(), input: z.unknown().optional() }).optional(),
    account: z.object({ factory: z.string(), factoryData: hex }).optional(),
    factory: z.object({ accountCodeHash: hex.optional() }).optional(),
    isImplicit: z.boolean().optional(),
  });
  return z.object({
    blockHeader: hex,
    genesisHash: hex,
    properties: z.object({ decimals: z.int().min(0).max(30), symbol: z.string() }).optional(),
    /** Where the nodes are that the file lacks. */
    origin: z
      .object({ url: z.string(), block: hex, isUnverified: z.boolean().optional() })
      .optional(),
    seed: z.string(),
    entryPoint: z.string(),
    bundler: z.unknown(),
    bundles: z.array(z.object({ metadata: z.unknown(), code: hex })),
    names: z.array(name),
    /** Only `up` saves this: the chain's build mode, and the extrinsics in its pool. */
    serving: z.object({ buildMode: z.string(), extrinsics: z.array(hex) }).optional(),
  });
});

export type StateHeader = z.output<ReturnType<typeof headerSchema>>;

export interface StateFile {
  readonly header: StateHeader;
  readonly nodes: readonly Uint8Array[];
}

/** Options may be given in these spellings too, so a declaration reads the same afterwards. */
function asJson(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (ArrayBuffer.isView(original)) return toHex(original as Uint8Array);
  if (value instanceof Map) return [...value];
  return typeof value === 'bigint' ? String(value) : value;
}

/** A header, or a patch for one, and nodes. */
export function encodePart(json: StateHeader | JsonPatch, nodes: StateFile['nodes']): Uint8Array {
  return Buffer.concat([
    withLength(fromText(JSON.stringify(json, asJson))),
    encodeCompact(nodes.length),
    ...nodes.flatMap((node) => [encodeCompact(node.length), node]),
  ]);
}

function decodePart(reader: ScaleReader, nodes: Uint8Array[]): unknown {
  const json: unknown = JSON.parse(toText(reader.prefixed()));
  for (let left = reader.length(); left > 0; left--) nodes.push(reader.prefixed());
  return json;
}

export async function encodeStateFile({ header, nodes }: StateFile): Promise<Uint8Array> {
  const body = Buffer.concat([MARK, encodeInteger(VERSION, 4), encodePart(header, nodes)]);
  return promisify(gzip)(body, { level: 1 });
}

export function damaged(cause: unknown): InputError {
  return new InputError(`The saved devnet is damaged: ${messageOf(cause)}`, {
    hint: 'It is left as it is. Use another copy of it, or move it away to start afresh.',
    cause,
  });
}

function checkVersion(found: number, expected: number): void {
  if (found === expected) return;
  throw new InputError(`Expected a saved devnet of version ${expected}, found ${found}`, {
    hint: 'A newer release saved it. Upgrade aa-devnet.',
  });
}

/** The saved devnet, and after it a journal's changes. Nothing, if it is neither. */
function unpack(bytes: Buffer): Uint8Array[] {
  const journal = journalVersion(bytes);
  if (journal !== undefined) checkVersion(journal, JOURNAL_VERSION);
  else if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return [];
  try {
    if (journal !== undefined) return readJournal(bytes, MAX_STATE_BYTES);
    return [new Uint8Array(gunzipSync(bytes, { maxOutputLength: MAX_STATE_BYTES }))];
  } catch (cause) {
    throw damaged(cause);
  }
}

export function decodeStateFile(bytes: Uint8Array): StateFile {
  const [body, ...changes] = unpack(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (!body || body.length < MARK.length + 4 || !equalBytes(body.subarray(0, MARK.length), MARK)) {
    throw new InputError('This is not a saved devnet, or its start is damaged', {
      hint: 'It is left as it is. Name a file that "aa-devnet up --state" wrote, or a new one.',
    });
  }
  const reader = new ScaleReader(body.subarray(MARK.length));
  checkVersion(Number(reader.unsigned(4)), VERSION);
  try {
    const nodes: Uint8Array[] = [];
    const header = changes.reduce(
      (before, change) =>
        patchJson(before, decodePart(new ScaleReader(change), nodes) as JsonPatch),
      decodePart(reader, nodes),
    );
    return { header: headerSchema().parse(header), nodes };
  } catch (cause) {
    throw damaged(cause);
  }
}
