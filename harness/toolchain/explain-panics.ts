// Adds panics' texts to a trace, and says what to do for an artifact that has no coverage build.

import { InputError } from '../base/errors';
import type { Artifact } from '../contract/artifact';
import { annotate } from '../coverage/annotate';
import { readCoverageBuild } from '../coverage/build-file';
import type { Shadow } from '../shadow/shadow';
import type { TraceNames } from '../trace/decode-trace';
import type { Frame } from '../trace/frame';
import { provenanceOf, stalenessOf } from './provenance';
import { buildCommandOf, isInstalled } from './stale-warnings';

function adviceFor({ name, file, language, codeHash }: Artifact): string | undefined {
  if (!file || !language.startsWith('ink!')) return undefined;
  const goal = `the message and line of a panic in ${name}`;
  try {
    const provenance = isInstalled(file) ? undefined : provenanceOf(file);
    if (!provenance) return `Only a build from its source can show ${goal}, and that is not here.`;
    // One of the first version counts as up to date.
    const isOld = readCoverageBuild(file)?.codeHash === codeHash;
    const command = buildCommandOf(file, provenance, isOld ? ['--force'] : []);
    return stalenessOf(file, provenance).isOurs
      ? `Run ${command} to see ${goal}.`
      : `Another tool built this bundle. To see ${goal}, use the one that ${command} makes.`;
  } catch (error) {
    // A broken Cargo.toml has a warning of its own.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The frames of a shadow, with all that coverage builds add to them. */
export function explainPanics(shadow: Shadow, names: TraceNames): Promise<Frame[]> {
  return annotate(shadow, names, adviceFor);
}
