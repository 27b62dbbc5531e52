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

  /** Of two artifacts with the same code, the first stays. */
  add(artifact: Artifact): void {
    if (!this.#artifacts.has(artifact.codeHash)) this.#artifacts.set(artifact.codeHash, artifact);
  }

  /** Shipped contracts are known without being added. */
  find(codeHash: Hex): Artifact | undefined {
    return this.#artifacts.get(codeHash) ?? findFixture(codeHash);
  }

  added(): Artifact[] {
    return [...this.#artifacts.values()];
  }
}
