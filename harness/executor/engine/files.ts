// What `scripts/build-engine.ts` puts among the fixtures.

export const TWIN_FILE = 'twin.wasm';
export const FUEL_FILE = 'fuel.wasm';

/** The custom section in which the twin has the blake2-256 hash of the runtime that it stands for. */
export const TWIN_OF_SECTION = 'twin_of';
