import { existsSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { displayPath } from '../base/display-path';
import { InputError } from '../base/errors';
import type { Warning } from '../base/warning';
import { provenanceOf, rootAboveTarget, stalenessOf, type Provenance } from './provenance';

/** The command that builds an artifact again, in backticks. */
export function buildCommandOf(file: string, { crate }: Provenance, flags: string[] = []): string {
  const outDir = rootAboveTarget(file) ? '' : ` --out-dir ${displayPath(dirname(file)) || '.'}`;
  return `\`aa-devnet build ${displayPath(crate.directory) || '.'}${[outDir, ...flags].join(' ')}\``;
}

export function staleWarning(file: string, { crate }: Provenance, advice: string): Warning {
  const message = `The bundle is older than its source in ${displayPath(crate.directory) || '.'}. ${advice}`;
  return { code: 'stale-bundle', message, file: displayPath(file) };
}

/** For an artifact that could not be compared with its source. A damaged one fails when it is loaded. */
export function uncheckedWarnings(file: string, { place, message }: InputError): Warning[] {
  if (place?.file === file || !existsSync(file)) return [];
  const at = place ? `${displayPath(place.file)}: ` : '';
  return [
    {
      code: 'stale-bundle',
      message: `The bundle may be older than its source. ${at}${message}`,
      file: displayPath(file),
    },
  ];
}

/** It came with a package, and is not the user's to build. */
export function isInstalled(file: string): boolean {
  return file.split(sep).includes('node_modules');
}

/** The warning for an artifact that is older than its source, if it is. It builds nothing. */
export function staleWarningsOf(file: string): Warning[] {
  if (!existsSync(file) || isInstalled(file)) return [];
  try {
    const provenance = provenanceOf(file);
    if (!provenance || !stalenessOf(file, provenance).artifact) return [];
    const advice = `Build it again, as with ${buildCommandOf(file, provenance)}.`;
    return [staleWarning(file, provenance, advice)];
  } catch (error) {
    if (error instanceof InputError) return uncheckedWarnings(file, error);
    throw error;
  }
}
