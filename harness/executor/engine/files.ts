// What `scripts/build-engine.ts` puts among the fixtures.

/** By the name of the runtime that each stands for, which is that of its workspace and its file. */
export const TWIN_FILES = { runtime: 'twin.wasm', 'parachain-runtime': 'parachain-twin.wasm' };
export type RuntimeName = keyof typeof TWIN_FILES;
export const RUNTIMES = Object.keys(TWIN_FILES) as RuntimeName[];

export const FUEL_FILE = 'fuel.wasm';

/** The custom section in which the twin has the blake2-256 hash of the runtime that it stands for. */
export const TWIN_OF_SECTION = 'twin_of';
