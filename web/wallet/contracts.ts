// Contracts that the user brings as bundles.

import {
  InputError,
  parseArtifact,
  printable,
  type Address,
  type Artifact,
  type Client,
} from '../../harness/client';

const MAX_BUNDLE_MIB = 32;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const hint = 'Choose the .contract file that building a contract writes.';
    throw new InputError('This file is not a contract bundle', { hint, cause });
  }
}

export async function readUpload(file: Pick<File, 'size' | 'text'>): Promise<Artifact> {
  if (file.size > MAX_BUNDLE_MIB * 2 ** 20) {
    throw new InputError(`This file is larger than a bundle may be: ${MAX_BUNDLE_MIB} MiB`);
  }
  return parseArtifact(parseJson(await file.text()));
}

/** A restart or a restore takes contracts away, and another restore may bring them back. */
export async function missingContracts({ chain }: Client, known: Address[]): Promise<Address[]> {
  const found = await Promise.all(known.map((address) => chain.codeHashAt(address)));
  return known.filter((_, at) => !found[at]);
}

/** With the wrong metadata, the wallet would describe one call and sign another. */
export async function checkCode({ chain }: Client, at: Address, artifact: Artifact): Promise<void> {
  const codeHash = await chain.codeHashAt(at);
  if (codeHash === artifact.codeHash) return;
  const problem = codeHash
    ? `The contract there does not run this build of ${printable(artifact.name)}`
    : 'There is no contract at this address';
  throw new InputError(problem, { path: ['address'], hint: 'Check it, or deploy a new one.' });
}
