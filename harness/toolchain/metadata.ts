import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '../base/errors';
import {
  artifactOf,
  type Cargo,
  type CargoMessage,
  profileArguments,
  runCargo,
  runTool,
} from './cargo';
import { PROFILE_DEFAULTS } from './settings';
import { type Crate, type Table, table } from './workspace';

const PRINTER = `
extern crate contract;

extern "Rust" {
    fn __ink_generate_metadata() -> ink_metadata::InkProject;
}

fn main() {
    let project = unsafe { __ink_generate_metadata() };
    println!("{}", serde_json::to_string(&project).unwrap());
}
`;

export interface InkMetadata {
  /** `version`, `types`, `storage` and `spec`. */
  project: Table;
  inkVersion: string;
}

function findLibrary(
  messages: CargoMessage[],
  name: string,
  directory: string,
): { file: string; version: string } {
  for (const { target, filenames = [], package_id = '' } of messages) {
    const file = filenames.find((path) => path.startsWith(directory) && path.endsWith('.rlib'));
    if (target?.name === name && file) return { file, version: package_id.replace(/.*[@#]/, '') };
  }
  throw new InputError(`The contract's default features do not bring in ${name}`, {
    hint: 'An ink! 4 or 5 crate has `default = ["std"]` and `std = ["ink/std"]` under [features].',
  });
}

/**
 * ink! can describe a contract only by running on this machine. The crate is built for it without
 * optimisation, and linked by hand to a few lines that print the description: that needs no
 * second manifest or lock file.
 */
export async function generateMetadata(cargo: Cargo, crate: Crate): Promise<InkMetadata> {
  const { hostTarget } = cargo.rust;
  const messages = await runCargo(
    cargo,
    [
      ...['build', '-p', crate.packageName, '--lib', '--release', `--target=${hostTarget}`],
      ...profileArguments({ ...PROFILE_DEFAULTS, 'opt-level': 0, lto: 'off' }),
    ],
    { rustFlags: [] },
  );
  const contract = artifactOf(messages, crate, '.rlib');
  const built = join(cargo.targetDirectory, hostTarget);
  const ink = findLibrary(messages, 'ink_metadata', built);
  const json = findLibrary(messages, 'serde_json', built);
  const searched = [
    `dependency=${dirname(ink.file)}`,
    `dependency=${join(cargo.targetDirectory, 'release', 'deps')}`,
    ...messages.flatMap((message) => message.linked_paths ?? []),
  ];

  const scratch = mkdtempSync(join(tmpdir(), 'aa-devnet-metadata-'));
  try {
    const [source, program] = [join(scratch, 'main.rs'), join(scratch, 'main.exe')];
    writeFileSync(source, PRINTER);
    await runTool(cargo, 'rustc', [
      ...[source, '-o', program, '--edition=2021', '-Cpanic=abort', '-Cstrip=symbols'],
      ...[`--extern=contract=${contract}`, `--extern=ink_metadata=${ink.file}`],
      ...[`--extern=serde_json=${json.file}`, ...searched.map((path) => `-L${path}`)],
    ]);
    return {
      project: table(JSON.parse(await runTool(cargo, program, []))),
      inkVersion: ink.version,
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
