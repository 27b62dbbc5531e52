// Contracts that the user brings as bundles.

import {
  devKey,
  InputError,
  parseArtifact,
  printable,
  transfer,
  type Address,
  type Artifact,
  type Client,
} from '../../harness/client';
import { isToken, type Directory } from './directory';
import type { Saved } from './vault';

const MAX_ARTIFACT_MIB = 32;

/** The development key that deploys them. */
export const DEPLOYER = 'alice';

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const hint = 'Choose the .contract file that building a contract writes.';
    throw new InputError('This file is not a contract bundle', { hint, cause });
  }
}

export async function readUpload(file: Pick<File, 'size' | 'text'>): Promise<Artifact> {
  if (file.size > MAX_ARTIFACT_MIB * 2 ** 20) {
    throw new InputError(`This file is larger than a bundle may be: ${MAX_ARTIFACT_MIB} MiB`);
  }
  return parseArtifact(parseJson(await file.text()));
}

export async function readToken(file: Pick<File, 'size' | 'text'>): Promise<Artifact> {
  const artifact = await readUpload(file);
  if (isToken(artifact)) return artifact;
  throw new InputError(`${printable(artifact.name)} is not a PSP22 token`, {
    hint: 'It lacks PSP22::balance_of or PSP22::transfer. To call it, add it on the Send page.',
  });
}

/** A token's constructor gives its supply to the deployer, as whom the wallet cannot send. */
export async function handOverSupply(client: Client, token: Address, to: Address): Promise<void> {
  const deployer = devKey(DEPLOYER);
  const supply = await client.balanceOf(deployer, token);
  if (supply > 0n) await client.transact(deployer, transfer(to, supply, token));
}

/** One that the user added can be added again, which renames it. */
export function checkIsUnknown(at: Address, directory: Directory, { contracts }: Saved): void {
  const known = directory.at(at);
  if (!known?.abi || contracts.some(({ address }) => address === at)) return;
  const hint = 'It keeps that name, and can be used as it is.';
  throw new InputError(`The wallet knows it already, as ${known.name}`, {
    path: ['address'],
    hint,
  });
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
