import { toHex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { leaveRoomForProbes } from '../wasm/layout';
import { encodeModule } from '../wasm/module';
import type { Cargo } from './cargo';
import { compile, RELEASE, type Variant } from './compile';
import { generateMetadata } from './metadata';
import { buildSettings } from './settings';
import { shrink } from './shrink';
import { type Crate, strings, table } from './workspace';

/** A contract's Wasm, ready to upload. */
export async function buildCode(cargo: Cargo, crate: Crate, variant: Variant): Promise<Uint8Array> {
  const { module } = await compile(cargo, crate, variant);
  return encodeModule(leaveRoomForProbes(shrink(module, crate.name)));
}

/** The text of a `.contract` file, laid out as cargo-contract's. */
export async function buildArtifact(cargo: Cargo, crate: Crate): Promise<string> {
  const code = await buildCode(cargo, crate, RELEASE);
  const { project, inkVersion } = await generateMetadata(cargo, crate);

  // The build that describes the contract is shared by all buffer sizes.
  const environment = table(project, 'spec', 'environment');
  if ('staticBufferSize' in environment) {
    environment.staticBufferSize = buildSettings(cargo.workspace, crate).bufferSize;
  }
  const { version = '0.0.0', authors, description, license } = crate.package;
  const artifact = {
    source: {
      hash: toHex(blake2_256(code)),
      language: `ink! ${inkVersion}`,
      compiler: `rustc ${cargo.rust.version}`,
      wasm: toHex(code),
    },
    contract: { name: crate.name, version, authors: strings(authors), description, license },
    ...project,
  };
  return `${JSON.stringify(artifact)}\n`;
}
