import { readFileSync } from 'node:fs';
import { InputError } from '../../base/errors';
import { lazy } from '../../base/lazy';
import { packageFile } from '../../base/package-files';
import { readBinaryFile } from '../../base/text-file';
import { Runtime } from '../../executor/runtime';
import { MAX_RUNTIME_BYTES } from '../../executor/runtime-code';

/** The blob of the runtime that we ship. */
export const shippedRuntime: () => Uint8Array = lazy(
  () => new Uint8Array(readFileSync(packageFile('fixtures', 'runtime.wasm'))),
);

/** Stands for the file of the parachain runtime that we ship. */
export const PARACHAIN_RUNTIME = 'parachain';

/** Reads a runtime, compressed or not. What is wrong with it is an `InputError`. */
export function readRuntimeFile(given: string): Uint8Array {
  const file =
    given === PARACHAIN_RUNTIME ? packageFile('fixtures', 'parachain-runtime.wasm') : given;
  try {
    return Runtime.of(new Uint8Array(readBinaryFile(file, MAX_RUNTIME_BYTES))).code;
  } catch (error) {
    if (error instanceof InputError) error.place ??= { file };
    throw error;
  }
}
