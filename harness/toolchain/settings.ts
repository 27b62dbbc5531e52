import { join } from 'node:path';
import { displayPath } from '../base/display-path';
import { InputError } from '../base/errors';
import { describeInput } from '../base/text';
import { ancestors, type Crate, readToml, type Table, table, type Workspace } from './workspace';

/** Everything beside the source that decides what a contract builds to. */
export interface BuildSettings {
  /** Bytes of ink!'s static buffer, which bounds a message's input and output. */
  readonly bufferSize: number;
  readonly stackSize: number;
  /** `[profile.release]`, with our defaults under the workspace's own choices. */
  readonly profile: Table;
}

const DEFAULT_BUFFER_SIZE = 16_384;
const DEFAULT_STACK_SIZE = 65_536;
/** All that pallet-contracts gives a frame. */
export const MAX_MEMORY = 1_048_576;

export const PROFILE_DEFAULTS: Table = {
  'opt-level': 'z',
  lto: 'fat',
  'codegen-units': 1,
  panic: 'abort',
};

function configuredBufferSize(root: string): unknown {
  const found = ancestors(root)
    .map((directory) => readToml(join(directory, '.cargo', 'config.toml')))
    .map((config) => table(config.env).INK_STATIC_BUFFER_SIZE)
    .find((entry) => entry !== undefined);
  return table(found).value ?? found;
}

/** The size that the environment gives, or gave when the artifact was built. */
export function givenBufferSize(workspace: Workspace): string | undefined {
  return process.env.INK_STATIC_BUFFER_SIZE ?? workspace.bufferSize;
}

function byteCount(value: unknown, what: string, crate: Crate): number {
  const count = Number(value);
  if (Number.isInteger(count) && count > 0 && count < MAX_MEMORY) return count;
  throw new InputError(`Expected ${what} in bytes, below 1 MiB, found ${describeInput(value)}`, {
    place: { file: join(crate.directory, 'Cargo.toml') },
  });
}

export function buildSettings(workspace: Workspace, crate: Crate): BuildSettings {
  const own = table(crate.package, 'metadata', 'aa-devnet');
  const bufferSize =
    own['static-buffer-size'] ??
    givenBufferSize(workspace) ??
    configuredBufferSize(workspace.root) ??
    DEFAULT_BUFFER_SIZE;
  return {
    bufferSize: byteCount(bufferSize, "the size of ink!'s static buffer", crate),
    stackSize: byteCount(own['stack-size'] ?? DEFAULT_STACK_SIZE, 'a stack size', crate),
    profile: {
      ...PROFILE_DEFAULTS,
      ...table(workspace.manifest, 'profile', 'release'),
      ...(own['overflow-checks'] === true && { 'overflow-checks': true }),
    },
  };
}

/**
 * cargo-contract builds without overflow checks, and refuses unchecked arithmetic by a lint. A crate
 * that was written for it has neither here, unless it asks for the checks.
 */
export function overflowWarning(workspace: Workspace, crate: Crate): string | undefined {
  const { profile } = buildSettings(workspace, crate);
  const checks =
    table(profile, 'package', crate.packageName)['overflow-checks'] ?? profile['overflow-checks'];
  if (checks === true) return undefined;
  const manifest = displayPath(join(crate.directory, 'Cargo.toml'));
  return (
    `${crate.name} is built with neither overflow checks nor cargo-contract's arithmetic lint, so its integers wrap around silently. ` +
    `Add \`overflow-checks = true\` under [package.metadata.aa-devnet] in ${manifest}, which cargo-contract accepts too.`
  );
}
