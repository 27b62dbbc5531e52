import { toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import { loadFixture } from '../../harness/contract/artifact-file';
import { fileWith } from '../scenario/files';

/** A bundle file with the counter's messages and this code. */
export function bundleWith(code: Uint8Array) {
  const metadata = loadFixture('counter').metadata as { source: object };
  const source = { ...metadata.source, wasm: toHex(code), hash: toHex(blake2_256(code)) };
  return fileWith(JSON.stringify({ ...metadata, source }), 'made.contract');
}

/** All that an outcome or an error tells its reader. */
export const told = ({ reason, message, hint }: Record<string, unknown>) =>
  `${reason ?? message}\n${hint}`;
