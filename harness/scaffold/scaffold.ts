import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../base/errors';
import { packageFile } from '../base/package-files';
import { replaceFile } from '../base/replace-file';
import { describeInput } from '../base/text';
import { writeFailure } from '../base/write-failure';
import { findConfigFile } from '../scenario/project-config';
import { readToml, strings, table } from '../toolchain/workspace';

export type Role = 'account' | 'paymaster';

export interface ScaffoldOptions {
  folder: string;
  /** The name of a crate to write for each role. */
  crates: Partial<Record<Role, string>>;
}

export interface ScaffoldedFile {
  path: string;
  /** A file that was there already is left as it is. */
  written: boolean;
}

interface Planned {
  /** From the project's folder. */
  path: string;
  content: string;
}

/** Names that the templates use themselves, and the words of Rust that could pass for a name. */
const RESERVED =
  /^(aa_kit|aa_protocol|ink|core|alloc|std|test|as|async|await|box|break|const|continue|crate|do|dyn|else|enum|extern|false|final|fn|for|if|impl|in|let|loop|macro|match|mod|move|mut|override|priv|pub|ref|return|self|static|struct|super|trait|true|try|type|unsafe|use|virtual|where|while|yield)$/;

function crateName(role: Role, given: string): string {
  const name = given.replaceAll('-', '_');
  if (/^[a-z][a-z0-9_]{0,62}$/.test(name) && !RESERVED.test(name)) return name;
  throw new InputError(`Expected a crate's name after --${role}, found ${describeInput(given)}`, {
    hint: `Use lower-case letters, digits and _, as in my_${role}, and no word that Rust reserves.`,
  });
}

/** Through `node_modules` if we are there, so that the path holds on other machines too. */
function packageFolder(project: string): string {
  for (let folder = project; ; folder = dirname(folder)) {
    const installed = join(folder, 'node_modules', 'aa-devnet');
    if (existsSync(installed)) return installed;
    if (dirname(folder) === folder) return packageFile();
  }
}

function plan(project: string, crates: [Role, string][]): Planned[] {
  const home = packageFolder(project);
  const fromTemplate = (path: string, template: string, name = ''): Planned => {
    const toPackage =
      relative(dirname(join(project, path)), home)
        .split(sep)
        .join('/') || '.';
    const values: Record<string, string> = {
      NAME: name,
      PACKAGE: JSON.stringify(toPackage).slice(1, -1),
      SCHEMA: encodeURI(`${toPackage}/schema/scenario.schema.json`),
    };
    const text = readFileSync(packageFile(template), 'utf8');
    return {
      path,
      content: text.replace(/__([A-Z]+)__/g, (all, key: string) => values[key] ?? all),
    };
  };

  const config = findConfigFile(project);
  const configPath = config && dirname(config) === project ? relative(project, config) : undefined;
  const files = [
    fromTemplate(configPath ?? 'aa-devnet.config.yaml', 'templates/project/aa-devnet.config.yaml'),
    fromTemplate('scenarios/first-operation.yaml', 'templates/project/scenario.yaml'),
    fromTemplate('.github/workflows/scenarios.yml', 'templates/project/workflow.yml'),
  ];
  if (crates.length === 0) return files;
  return [
    ...files,
    fromTemplate('contracts/Cargo.toml', 'templates/workspace/workspace.toml'),
    // Our lock file holds the versions that Rust 1.85 builds and that coverage needs.
    fromTemplate('contracts/Cargo.lock', 'contracts/Cargo.lock'),
    fromTemplate('contracts/rust-toolchain.toml', 'rust-toolchain.toml'),
    { path: 'contracts/.gitignore', content: 'target/\n' },
    ...crates.flatMap(([role, name]) => [
      fromTemplate(`contracts/crates/${name}/Cargo.toml`, 'templates/workspace/crate.toml', name),
      fromTemplate(`contracts/crates/${name}/src/lib.rs`, `templates/${role}/lib.rs`, name),
      fromTemplate(`scenarios/${name}.yaml`, `templates/${role}/scenario.yaml`, name),
    ]),
  ];
}

function writeNew(path: string, content: string): boolean {
  if (existsSync(path)) return false;
  try {
    // Whole or not at all, since the next `init` would keep half a file.
    replaceFile(path, content);
    return true;
  } catch (cause) {
    throw writeFailure(path, cause);
  }
}

/** A new crate must be a member of the workspace that we write, which has its lock file and profile. */
function checkWorkspace(project: string): void {
  const file = join(project, 'contracts', 'Cargo.toml');
  if (!existsSync(file) || strings(table(readToml(file).workspace).members).includes('crates/*'))
    return;
  throw new InputError('contracts/ holds a Cargo project that a new crate would not fit into', {
    place: { file },
    hint: 'Run init in an empty folder, and move what you need of the crate from there.',
  });
}

/** Writes the files of a new project. It never changes one that exists. */
export function scaffold({ folder, crates }: ScaffoldOptions): ScaffoldedFile[] {
  const project = resolve(folder);
  const named = (Object.entries(crates) as [Role, string | undefined][]).flatMap(
    ([role, name]): [Role, string][] => (name === undefined ? [] : [[role, crateName(role, name)]]),
  );
  if (new Set(named.map(([, name]) => name)).size < named.length) {
    throw new InputError('The account and the paymaster cannot have the same name');
  }
  if (named.length > 0) checkWorkspace(project);
  return plan(project, named).map(({ path, content }) => {
    const absolute = join(project, path);
    return { path: absolute, written: writeNew(absolute, content) };
  });
}
