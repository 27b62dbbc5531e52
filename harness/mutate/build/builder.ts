import { equalBytes } from '../../base/bytes';
import { EnvironmentError, InputError } from '../../base/errors';
import { buildCode } from '../../toolchain/artifact';
import { RELEASE, type Variant } from '../../toolchain/compile';
import type { Provenance } from '../../toolchain/provenance';
import { findRust, type Rust } from '../../toolchain/rust';
import { localCrates, readCrate, type Crate } from '../../toolchain/workspace';
import { takeBuildFolder, type BuildFolder } from './build-folder';
import { SourceCopy } from './source-copy';

/** A mutant leaves variables and functions unused, which a crate may forbid. */
const LENIENT = ['--force-warn=unused', '--force-warn=unused_comparisons'];
const MACHINE_FAULT = /\(signal: \d+|No space left on device|Cannot allocate memory/;

/** A file's text, with and without a mutant. */
export interface FileChange {
  file: string;
  original: string;
  mutated: string;
}

function variantOf(crate: Crate): Variant {
  const flags = localCrates(crate).map(({ packageName }) => [
    `package.${packageName}.rustflags`,
    LENIENT,
  ]);
  return { ...RELEASE, profile: Object.fromEntries(flags) as Variant['profile'] };
}

/** Builds mutants one after another, in a copy of the source. It makes code and no metadata. */
export class MutantBuilder {
  readonly #copy: SourceCopy;
  readonly #removeCopy = (): void => this.#copy.remove();
  readonly #originals = new Map<Provenance, Uint8Array>();
  readonly #compilers = new Map<string, Rust>();
  #applied: FileChange | undefined;

  private constructor(
    private readonly folder: BuildFolder,
    private readonly signal: AbortSignal,
  ) {
    this.#copy = new SourceCopy(folder.source);
    // A second Ctrl-C ends the process without waiting for `close`.
    process.once('exit', this.#removeCopy);
  }

  /** The source is copied now, so that the user may go on editing. */
  static async open(sources: readonly Provenance[], signal: AbortSignal): Promise<MutantBuilder> {
    const builder = new MutantBuilder(await takeBuildFolder(), signal);
    try {
      for (const { crate } of sources) builder.#copy.add(crate.directory);
      return builder;
    } catch (error) {
      await builder.close();
      throw error;
    }
  }

  /** What the copy builds to with no change. Its paths differ, so this may not be the artifact's code. */
  async original(source: Provenance): Promise<Uint8Array> {
    try {
      const code = this.#originals.get(source) ?? (await this.#build(source, undefined));
      this.#originals.set(source, code);
      return code;
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      throw new InputError(`A copy of ${source.crate.name} does not build: ${cause.message}`, {
        hint: 'The copy has the workspace and the crates that it reaches by path, without hidden files, target and node_modules. Move what else the build reads into the workspace.',
      });
    }
  }

  async mutant(
    source: Provenance,
    change: FileChange,
  ): Promise<Uint8Array | 'unviable' | 'equivalent'> {
    const original = await this.original(source);
    try {
      const code = await this.#build(source, change);
      return equalBytes(code, original) ? 'equivalent' : code;
    } catch (error) {
      if (error instanceof InputError) return 'unviable';
      throw error;
    }
  }

  async close(): Promise<void> {
    process.off('exit', this.#removeCopy);
    this.#removeCopy();
    await this.folder.release();
  }

  #apply(change: FileChange | undefined): void {
    if (change === this.#applied) return;
    if (this.#applied) this.#copy.write(this.#applied.file, this.#applied.original);
    if (change) this.#copy.write(change.file, change.mutated);
    this.#applied = change;
  }

  async #build(
    { workspace, crate }: Provenance,
    change: FileChange | undefined,
  ): Promise<Uint8Array> {
    this.#apply(change);
    const rust = this.#compilers.get(workspace.root) ?? (await findRust(workspace.root));
    this.#compilers.set(workspace.root, rust);
    const copy = readCrate(this.#copy.pathOf(crate.directory));
    const cargo = {
      rust,
      workspace: { ...workspace, root: this.#copy.pathOf(workspace.root) },
      targetDirectory: this.folder.target,
      log: undefined,
      signal: this.signal,
    };
    try {
      return await buildCode(cargo, copy, variantOf(copy));
    } catch (error) {
      // Cargo fails in the same way when the compiler refuses the source and when it is killed.
      const isCargoFault =
        error instanceof InputError &&
        error.message.startsWith('cargo failed') &&
        (MACHINE_FAULT.test(error.message) || !error.message.includes('could not compile'));
      throw isCargoFault && change ? new EnvironmentError(error.message) : error;
    }
  }
}
