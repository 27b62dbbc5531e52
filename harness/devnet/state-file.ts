// The form of a saved devnet: gzip around a mark, a version, a JSON header and the trie's nodes.
// Every later release must open it, so a change to the header needs a new version beside this one.

import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import * as z from 'zod';
import { equalBytes, fromText, toHex, toText } from '../base/bytes';
import { InputError, messageOf } from '../base/errors';
import { lazy } from '../base/lazy';
import { encodeCompact, encodeInteger, withLength } from '../scale/primitives';
import { Reader } from '../scale/reader';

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
    /** Where the nodes are that the file lacks. */
    origin: z.object({ url: z.string(), block: hex }).optional(),
    seed: z.string(),
    entryPoint: z.string(),
    bundler: z.unknown(),
    bundles: z.array(z.object({ metadata: z.unknown(), code: hex })),
    names: z.array(name),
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

export async function encodeStateFile({ header, nodes }: StateFile): Promise<Uint8Array> {
  const body = Buffer.concat([
    MARK,
    encodeInteger(VERSION, 4),
    withLength(fromText(JSON.stringify(header, asJson))),
    encodeCompact(nodes.length),
    ...nodes.flatMap((node) => [encodeCompact(node.length), node]),
  ]);
  return promisify(gzip)(body, { level: 1 });
}

export function damaged(cause: unknown): InputError {
  return new InputError(`The saved devnet is damaged: ${messageOf(cause)}`, {
    hint: 'It is left as it is. Use another copy of it, or move it away to start afresh.',
    cause,
  });
}

function unpack(bytes: Uint8Array): Uint8Array | undefined {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return undefined;
  try {
    return new Uint8Array(gunzipSync(bytes, { maxOutputLength: MAX_STATE_BYTES }));
  } catch (cause) {
    throw damaged(cause);
  }
}

export function decodeStateFile(bytes: Uint8Array): StateFile {
  const body = unpack(bytes);
  if (!body || body.length < MARK.length + 4 || !equalBytes(body.subarray(0, MARK.length), MARK)) {
    throw new InputError('This is not a saved devnet, or its start is damaged', {
      hint: 'It is left as it is. Name a file that "aa-devnet up --state" wrote, or a new one.',
    });
  }
  const reader = new Reader(body.subarray(MARK.length));
  const version = Number(reader.unsigned(4));
  if (version !== VERSION) {
    throw new InputError(`Expected a saved devnet of version ${VERSION}, found ${version}`, {
      hint: 'A newer release saved it. Upgrade aa-devnet.',
    });
  }
  try {
    const header = headerSchema().parse(JSON.parse(toText(reader.prefixed())));
    return { header, nodes: Array.from({ length: reader.length() }, () => reader.prefixed()) };
  } catch (cause) {
    throw damaged(cause);
  }
}
