import { concat, toText } from '../base/bytes';
import { encodeCompact } from '../scale/primitives';
import { ScaleReader } from '../scale/reader';
import type { StateVersion } from './trie';

/** An API's id and its version. */
const API_BYTES = 12;

/** Reads up to the list of APIs, and gives the spec's name. */
function readNames(reader: ScaleReader): string {
  const specName = toText(reader.prefixed());
  reader.prefixed(); // The implementation's name.
  reader.bytes(12); // The authoring, spec and implementation versions.
  return specName;
}

/** A node trusts these sections over `Core_version`. The APIs have one of their own. */
export function embeddedVersion(module: WebAssembly.Module): Uint8Array | undefined {
  const [version, apis] = ['runtime_version', 'runtime_apis'].map((name) => {
    const [section] = WebAssembly.Module.customSections(module, name);
    return section && new Uint8Array(section);
  });
  if (!version || !apis) return version;
  const reader = new ScaleReader(version);
  readNames(reader);
  const head = version.subarray(0, version.length - reader.remaining);
  reader.bytes(API_BYTES * reader.length());
  return concat(head, encodeCompact(Math.floor(apis.length / API_BYTES)), apis, reader.rest());
}

export function readVersion(encoded: Uint8Array): { specName: string; stateVersion: StateVersion } {
  const reader = new ScaleReader(encoded);
  const specName = readNames(reader);
  reader.bytes(API_BYTES * reader.length());
  // The transaction version follows; old runtimes end there.
  return { specName, stateVersion: (reader.rest()[4] ?? 0) > 0 ? 1 : 0 };
}
