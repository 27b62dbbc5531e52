// Explaining a panic takes a coverage build and two more runs. A scenario pays for them only when
// someone will read the explanation.

import { dirname } from 'node:path';
import { DevnetError } from '../../base/errors';
import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';
import { child, entries, parts, type Tree } from '../load/tree';

const provenance = lazy(
  () => require('../../toolchain/provenance') as typeof import('../../toolchain/provenance'),
);
const builder = lazy(
  () => require('../../toolchain/build') as typeof import('../../toolchain/build'),
);

/** The expectations that a trap meets. */
const MET_BY_TRAP = /^(traps: true|reverts: (true|PostOpFailed)|rejected: (true|AA[123]3))$/i;

/** A step expects a trap, and asks nothing about its reason. */
export function acceptsAnyTrap(step: Tree): boolean {
  const expect = child(step, 'expect');
  const pairs = (expect ? [...parts(expect)] : []).flatMap(entries);
  return (
    pairs.every(([key]) => key !== 'reason') &&
    pairs.some(([key, { value }]) => MET_BY_TRAP.test(`${key}: ${String(value)}`))
  );
}

const log = (text: string): void => void process.stderr.write(text);

async function buildCoverage(file: string, signal: AbortSignal | undefined): Promise<boolean> {
  const found = provenance().provenanceOf(file);
  const stale = found && provenance().stalenessOf(file, found);
  if (!found || !stale?.isOurs || stale.artifact || !stale.coverage) return false;
  const { crate, workspace } = found;
  let isAnnounced = false;
  await builder().buildContracts({
    path: crate.directory,
    names: [crate.name],
    outDir: dirname(file),
    bufferSize: workspace.bufferSize,
    signal,
    // Without Rust, nothing is logged.
    log(text) {
      if (!isAnnounced) log(`Building ${printable(crate.name)} again, to explain its panic\n`);
      isAnnounced = true;
      log(text);
    },
  });
  return true;
}

/** Makes the coverage builds that these artifacts lack, where it can. Tells whether it made any. */
export async function buildForPanics(
  files: Iterable<string>,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  let hasBuilt = false;
  for (const file of files) {
    try {
      hasBuilt = (await buildCoverage(file, signal)) || hasBuilt;
    } catch (error) {
      // The scenario's own failure stands, and its trace says what is missing.
      if (!(error instanceof DevnetError) && !signal?.aborted) throw error;
    }
  }
  return hasBuilt;
}
