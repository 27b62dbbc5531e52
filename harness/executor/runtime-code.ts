import { Decompress } from 'fzstd';
import { equalBytes, fromHex, toHex } from '../base/bytes';
import { CacheSlot } from '../base/cache-files';
import { InputError, messageOf } from '../base/errors';
import { blake2_256 } from '../base/hash';
import { readPrebuilt } from '../base/prebuilt';

/** What Substrate puts before a zstd-compressed runtime. */
export const COMPRESSION_MAGIC = fromHex('52bc537646db8e05');
/** The limit that a node sets too. */
export const MAX_RUNTIME_BYTES = 50 * 1024 * 1024;

const WASM_MAGIC = fromHex('0061736d');

function startsWith(bytes: Uint8Array, prefix: Uint8Array): boolean {
  return equalBytes(bytes.subarray(0, prefix.length), prefix);
}

function decompress(compressed: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const stream = new Decompress((chunk) => {
    size += chunk.length;
    if (size > MAX_RUNTIME_BYTES) throw new RangeError(`it exceeds ${MAX_RUNTIME_BYTES} bytes`);
    chunks.push(chunk);
  });
  try {
    stream.push(compressed, true);
  } catch (cause) {
    throw new InputError(`The runtime cannot be decompressed: ${messageOf(cause)}`, { cause });
  }
  return Buffer.concat(chunks);
}

/** Decompressing would be an eighth of a short run. Sixteen slots bound the cache's size. */
function decompressOnce(compressed: Uint8Array): Uint8Array {
  const hash = toHex(blake2_256(compressed));
  const slot = new CacheSlot(`runtime-${hash.slice(-1)}`, `unpacked ${hash}`);
  const cached = slot.read();
  if (cached) return cached;
  const fresh = decompress(compressed);
  slot.write(fresh);
  return fresh;
}

/** The Wasm module in a runtime blob, compressed or not. */
export function unpackRuntime(code: Uint8Array): Uint8Array {
  const compressed = startsWith(code, COMPRESSION_MAGIC);
  const wasm = compressed
    ? (readPrebuilt(code) ?? decompressOnce(code.subarray(COMPRESSION_MAGIC.length)))
    : code;
  if (startsWith(wasm, WASM_MAGIC)) return wasm;
  const found = wasm.length === 0 ? 'nothing' : `data that starts ${toHex(wasm.subarray(0, 8))}`;
  throw new InputError(`Expected a runtime's Wasm, found ${found}`, {
    hint: 'Use the .wasm or .compact.compressed.wasm file that building a runtime gives. A chain spec goes in --chain-spec.',
  });
}
