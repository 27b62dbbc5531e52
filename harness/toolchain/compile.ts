import { readFileSync } from 'node:fs';
import { parseModule, type WasmModule } from '../wasm/module';
import { artifactOf, type Cargo, type CargoMessage, profileArguments, runCargo } from './cargo';
import { remapFlags, WASM_TARGET } from './rust';
import { buildSettings, MAX_MEMORY, PROFILE_DEFAULTS } from './settings';
import type { Crate, Table } from './workspace';

export interface Variant {
  /** Panics and `debug_println!` send their text to the host's `debug_message`. */
  debugMessages: boolean;
  /** Added to `[profile.release]`. */
  profile: Table;
  /** For the contract's own crate, which is the one that is linked. */
  finalFlags: string[];
}

/** The linker pads every address to five bytes unless it may drop the debug sections. */
export const RELEASE: Variant = {
  debugMessages: false,
  profile: {},
  finalFlags: ['-Cstrip=symbols', '-Clink-arg=--compress-relocations'],
};

/**
 * Compiles one contract to Wasm. One Cargo run for several would merge their features: a
 * contract's code would then depend on its company, and `ink-as-dependency` would empty it.
 */
export async function compile(
  cargo: Cargo,
  crate: Crate,
  variant: Variant,
): Promise<{ module: WasmModule; messages: CargoMessage[] }> {
  const { bufferSize, stackSize, profile } = buildSettings(cargo.workspace, crate);
  const defaults = [...Object.keys(PROFILE_DEFAULTS), 'overflow-checks']
    .filter((key) => key in profile)
    .map((key): [string, unknown] => [key, profile[key]]);
  const stdFeatures = variant.debugMessages ? '' : 'panic_immediate_abort';
  // As a flag, the feature needs no word in the crate's manifest, however that names ink!.
  const inkFlags = variant.debugMessages ? ['--cfg=feature="ink-debug"'] : [];
  const messages = await runCargo(
    cargo,
    [
      ...['rustc', '-p', crate.packageName, '--lib', '--crate-type=cdylib', '--release'],
      ...['--no-default-features', `--target=${WASM_TARGET}`, '-Zprofile-rustflags'],
      ...['-Zbuild-std=core,alloc', `-Zbuild-std-features=${stdFeatures}`],
      ...profileArguments({
        ...Object.fromEntries(defaults),
        // Cargo cannot see that ink_env reads the size, so each size gets flags of its own.
        'package.ink_env.rustflags': [`--cfg=static_buffer_${bufferSize}`, ...inkFlags],
        ...variant.profile,
      }),
      ...['--', `-Clink-arg=-zstack-size=${stackSize}`, ...variant.finalFlags],
    ],
    {
      rustFlags: [
        '-Clink-arg=-zstack-size=65536',
        '-Clink-arg=--import-memory',
        `-Clink-arg=--max-memory=${MAX_MEMORY}`,
        '-Ctarget-cpu=mvp',
        ...remapFlags(cargo.rust),
      ],
      env: { INK_STATIC_BUFFER_SIZE: String(bufferSize) },
    },
  );
  return { module: parseModule(readFileSync(artifactOf(messages, crate, '.wasm'))), messages };
}
