import { equalBytes, fromHex, toHex, type Hex } from '../base/bytes';
import { InputError, messageOf } from '../base/errors';
import { blake2_256 } from '../base/hash';
import { isMapping } from '../base/mapping';
import { describeInput } from '../base/text';
import type { Abi } from './abi';
import { artifactSchema, type ArtifactJson } from './artifact-schema';
import { readAbi } from './read-abi';

/** A contract's code with its metadata. */
export interface Artifact {
  name: string;
  /** Such as `ink! 5.1.1` or `Solidity 0.3.2`. */
  language: string;
  code: Uint8Array;
  codeHash: Hex;
  abi: Abi;
  /** The JSON without the code: `parseArtifact(metadata, code)` gives this artifact again. */
  metadata: unknown;
  /** Where it was read from. One from a saved devnet has no file. */
  file?: string;
}

const WASM_MAGIC = fromHex('0061736d');
const REBUILD = 'Build the contract again, and use the .contract file that the build writes.';

function checkVersion(json: unknown): void {
  const root = isMapping(json) ? json : {};
  const version = String(root.version);
  if (version === '4' || version === '5') return;
  const expected = 'Expected a bundle of ink! 4 or 5, or of Solang';
  if (Number(version) > 5) {
    throw new InputError(`${expected}, found one of ink! ${Number(version)}`, {
      hint: 'From 6 on, ink! builds for pallet-revive. Build with ink! 5 for pallet-contracts.',
    });
  }
  if (['V1', 'V2', 'V3', 'metadataVersion'].some((key) => key in root)) {
    const isSolang = isMapping(root.source) && /^Solidity/.test(String(root.source.language));
    throw new InputError(`${expected}, found one of ${isSolang ? 'an old Solang' : 'ink! 3'}`, {
      hint: `Build the contract again, with ${isSolang ? 'Solang 0.3' : 'ink! 4 or 5'}.`,
    });
  }
  const found = isMapping(json) ? 'JSON without a metadata version' : describeInput(json);
  throw new InputError(`${expected}, found ${found}`, { hint: REBUILD });
}

function checkShape(json: unknown): ArtifactJson {
  const { data, error } = artifactSchema.safeParse(json);
  if (data) return data;
  const [issue] = error.issues;
  const message = `The metadata is damaged at ${issue?.path.join('.')}: ${issue?.message}`;
  throw new InputError(message, { hint: REBUILD });
}

function codeOf({ source }: ArtifactJson, separate: Uint8Array | undefined): Uint8Array {
  const inline = source.wasm?.length && source.wasm.length % 2 === 0 ? source.wasm : undefined;
  const code = separate ?? (inline === undefined ? undefined : fromHex(inline));
  if (!code) {
    throw new InputError('Expected a bundle with its code, found metadata alone', {
      hint: 'Use the .contract file, or keep the .wasm file of the same name beside this one.',
    });
  }
  if (equalBytes(code.subarray(0, WASM_MAGIC.length), WASM_MAGIC)) return code;
  throw new InputError(`Expected Wasm, found code that starts ${toHex(code.subarray(0, 4))}`, {
    hint: REBUILD,
  });
}

/**
 * Reads an artifact's parsed JSON; `code` is for metadata that came without its Wasm.
 * Whatever is wrong with either is an `InputError`.
 *
 *     const { abi, codeHash } = parseArtifact(JSON.parse(text));
 */
export function parseArtifact(json: unknown, code?: Uint8Array): Artifact {
  checkVersion(json);
  const metadata = checkShape(json);
  const wasm = codeOf(metadata, code);
  const codeHash = toHex(blake2_256(wasm));
  const { hash, language } = metadata.source;
  if (codeHash !== hash.toLowerCase()) {
    throw new InputError(
      `The metadata does not match its code: expected the hash ${hash}, found ${codeHash}`,
      { hint: `They come from different builds. ${REBUILD}` },
    );
  }
  const whole = json as { source: object };
  const withoutCode = { ...whole, source: { ...whole.source, wasm: undefined } };
  const abi = abiIn(metadata);
  return { name: abi.contractName, language, code: wasm, codeHash, abi, metadata: withoutCode };
}

function abiIn(metadata: ArtifactJson): Abi {
  try {
    return readAbi(metadata);
  } catch (cause) {
    throw new InputError(`The metadata is damaged: ${messageOf(cause)}`, { hint: REBUILD, cause });
  }
}

/** The same contract with other code. */
export function withCode(artifact: Artifact, code: Uint8Array): Artifact {
  const codeHash = toHex(blake2_256(code));
  const json = artifact.metadata as { source: object };
  const metadata = { ...json, source: { ...json.source, hash: codeHash } };
  return { ...artifact, code, codeHash, metadata };
}

/**
 * The ABI in an artifact's JSON, with or without its code. What is parsed already passes.
 *
 *     const { messages } = parseAbi(JSON.parse(text));
 */
export function parseAbi(json: unknown): Abi {
  const parsed = isMapping(json) && (json.abi ?? json);
  if (isMapping(parsed) && 'errorsBySelector' in parsed) return parsed as unknown as Abi;
  checkVersion(json);
  return abiIn(checkShape(json));
}
