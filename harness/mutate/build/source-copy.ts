import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { writeFailure } from '../../base/write-failure';
import { ancestors, findRoot } from '../../toolchain/workspace';

const LEFT_OUT = /^(\.(?!cargo$).*|target|node_modules)$/;
/** Cargo and rustup look for these in every folder above a workspace. */
const INHERITED = ['.cargo/config.toml', '.cargo/config', 'rust-toolchain.toml', 'rust-toolchain'];
const PATH_KEY = /(\bpath\s*=\s*)(["'])(.+?)\2/g;

/**
 * A copy of workspaces, and of the crates that they reach by path. Each file has its whole path
 * below the copy's folder, so relative paths lead where they did. Nothing in it is a link, through
 * which a write could reach the original.
 */
export class SourceCopy {
  readonly #copied = new Set<string>();

  /** Whatever is in `folder` is removed. */
  constructor(private readonly folder: string) {
    this.remove();
  }

  pathOf(original: string): string {
    return join(this.folder, original.replace(/^(\w):/, '$1'));
  }

  /** Copies the workspace around a crate. Its files get the time of now, so Cargo builds them anew. */
  add(crate: string): void {
    const root = findRoot(crate);
    this.#copyFolder(root, []);
    this.#copyFolder(crate, []);
    for (const file of ancestors(root).flatMap((above) =>
      INHERITED.map((name) => join(above, name)),
    )) {
      if (existsSync(file)) this.write(file, readFileSync(file));
    }
  }

  write(original: string, content: string | Uint8Array): void {
    const file = this.pathOf(original);
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
    } catch (error) {
      throw writeFailure(file, error);
    }
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** `above` are the real paths of the folders that led here, to which a link may lead back. */
  #copyFolder(folder: string, above: readonly string[]): void {
    const real = realpathSync(folder);
    if (this.#copied.has(folder) || above.includes(real)) return;
    this.#copied.add(folder);
    for (const name of readdirSync(folder).filter((each) => !LEFT_OUT.test(each))) {
      const path = join(folder, name);
      const stats = existsSync(path) ? statSync(path) : undefined;
      if (stats?.isFile()) this.#copyFile(path);
      else if (stats?.isDirectory() && !this.#isCache(path))
        this.#copyFolder(path, [...above, real]);
    }
  }

  /** A Cargo target folder under another name, or the user's cache when a project holds it. */
  #isCache(folder: string): boolean {
    return existsSync(join(folder, 'CACHEDIR.TAG')) || this.folder.startsWith(folder + sep);
  }

  #copyFile(file: string): void {
    if (basename(file) !== 'Cargo.toml') return this.write(file, readFileSync(file));
    const manifest = readFileSync(file, 'utf8').replace(
      PATH_KEY,
      (whole, key: string, _quote, path: string) => {
        const crate = resolve(dirname(file), path);
        if (!existsSync(join(crate, 'Cargo.toml'))) return whole;
        if (!this.#copied.has(crate)) this.add(crate);
        return isAbsolute(path) ? key + JSON.stringify(this.pathOf(crate)) : whole;
      },
    );
    this.write(file, manifest);
  }
}
