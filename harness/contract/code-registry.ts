import type { Hex } from '../base/bytes';
import type { Artifact } from './artifact';
import { fixtureNames, loadFixture } from './artifact-file';

/** The shipped contract with this code, if there is one. */
export function findFixture(codeHash: Hex): Artifact | undefined {
  const name = fixtureNames().find((each) => loadFixture(each).codeHash === codeHash);
  return name === undefined ? undefined : loadFixture(name);
}

/**
 * Artifacts by their code hash. An address may have several names or none, and its code may change,
 * so only the hash of the code that ran tells which ABI reads its input, output and events.
 */
export class CodeRegistry {
  readonly #artifacts = new Map<Hex, Artifact>();

  constructor(artifacts: Iterable<Artifact> = []) {
    for (const artifact of artifacts) this.add(artifact);
  }

  /** Of two artifacts with the same code, the first stays. `codeHash` is the one that it has on chain. */
  add(artifact: Artifact, codeHash = artifact.codeHash): void {
    if (!this.#artifacts.has(codeHash)) this.#artifacts.set(codeHash, artifact);
  }

  copy(): CodeRegistry {
    const copy = new CodeRegistry();
    for (const [codeHash, artifact] of this.#artifacts) copy.add(artifact, codeHash);
    return copy;
  }

  /** What was added, by its hash on chain. */
  entries(): Iterable<[Hex, Artifact]> {
    return this.#artifacts;
  }

  /** Shipped contracts are known without being added. */
  find(codeHash: Hex): Artifact | undefined {
    return this.#artifacts.get(codeHash) ?? findFixture(codeHash);
  }

  added(): Artifact[] {
    return [...new Set(this.#artifacts.values())];
  }
}
