import { sep } from 'node:path';
import { lazy } from '../../base/lazy';
import { packageFile } from '../../base/package-files';
import { printable } from '../../base/text';
import { describeWarning, type Warning } from '../../base/warning';
import type { Artifact } from '../../contract/artifact';

const toolchain = lazy(
  () =>
    require('../../toolchain/stale-warnings') as typeof import('../../toolchain/stale-warnings'),
);

export function printWarning(warning: Warning): void {
  console.warn(printable(describeWarning(warning)));
}

/** Gives the function that warns, once for each, of artifacts that are older than their source. */
export function staleArtifactCheck(onWarning = printWarning): (artifact: Artifact) => void {
  const checked = new Set<Artifact>();
  return (artifact) => {
    const { file } = artifact;
    if (!file || file.startsWith(packageFile('fixtures') + sep) || checked.has(artifact)) return;
    checked.add(artifact);
    for (const warning of toolchain().staleWarningsOf(file)) onWarning(warning);
  };
}
