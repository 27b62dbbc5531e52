// Contracts that the user brings as bundles.

import type { Address } from '../../harness/base/address';
import { InputError } from '../../harness/base/errors';
import { printable } from '../../harness/base/text';
import type { ChainState } from '../../harness/chain/chain';
import { parseArtifact, type Artifact } from '../../harness/contract/artifact';
import type { ArtifactJson } from '../../harness/contract/artifact-schema';
import { readContractInfo } from '../../harness/contract/contract-state';

const MAX_BUNDLE_MIB = 32;

export interface Upload {
  artifact: Artifact;
  /** The bundle's JSON without its code, which is all that the wallet keeps. */
  metadata: unknown;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const hint = 'Choose the .contract file that building a contract writes.';
    throw new InputError('This file is not a contract bundle', { hint, cause });
  }
}

export async function readUpload(file: Pick<File, 'size' | 'text'>): Promise<Upload> {
  if (file.size > MAX_BUNDLE_MIB * 2 ** 20) {
    throw new InputError(`This file is larger than a bundle may be: ${MAX_BUNDLE_MIB} MiB`);
  }
  const json = parseJson(await file.text());
  const artifact = parseArtifact(json);
  const { source, ...rest } = json as ArtifactJson;
  return { artifact, metadata: { ...rest, source: { ...source, wasm: undefined } } };
}

/** A restart or a restore takes contracts away, and another restore may bring them back. */
export async function missingContracts(state: ChainState, known: Address[]): Promise<Address[]> {
  const found = await Promise.all(known.map((address) => readContractInfo(state, address)));
  return known.filter((_, at) => !found[at]);
}

/** With the wrong metadata, the wallet would describe one call and sign another. */
export async function checkCode(state: ChainState, at: Address, artifact: Artifact): Promise<void> {
  const info = await readContractInfo(state, at);
  if (info?.codeHash === artifact.codeHash) return;
  const problem = info
    ? `The contract there does not run this build of ${printable(artifact.name)}`
    : 'There is no contract at this address';
  throw new InputError(problem, { path: ['address'], hint: 'Check it, or deploy a new one.' });
}
