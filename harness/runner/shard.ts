import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { plural } from '../base/text';
import { packageVersion } from '../base/version-file';
import type { Warning } from '../base/warning';
import type { Shard } from '../report/report';
import { selectScenarios, type Suite } from '../scenario';
import type { RunSettings } from './settings';

const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');

function digestOf(file: string): string {
  try {
    // A checkout on Windows has other line endings, and is the same suite.
    return sha256(readFileSync(file, 'latin1').replaceAll('\r\n', '\n'));
  } catch {
    return 'unreadable';
  }
}

/** What `merge` needs to tell that shards belong together and that none is missing. */
export function describeShard(loaded: Suite, settings: RunSettings): Shard | undefined {
  const { selection, devnet, backendName, play, config } = settings;
  if (!selection.shard) return undefined;
  const whole = selectScenarios(loaded, { ...selection, shard: undefined });
  const files = new Set(whole.flatMap(({ dependencies }) => dependencies));
  if (devnet.runtime !== undefined) files.add(devnet.runtime);
  const identity = [
    packageVersion(),
    [backendName, play.trace, play.coverage, play.failOnSkip ?? false, play.asRecorded ?? false],
    [devnet.entryPoint, config.coverageExclude],
    whole.map(({ index, file, name }) => [index, file, name]),
    [...files].map(digestOf),
  ];
  return { ...selection.shard, suite: sha256(JSON.stringify(identity)), scenarios: whole.length };
}

export function shardWarnings(
  { index, count, scenarios }: Shard,
  settings: RunSettings,
): Warning[] {
  const { minimums, reportDir, json, play } = settings;
  const warnings: Warning[] = [];
  if (index > scenarios) {
    warnings.push({
      code: 'empty-shard',
      message: `Shard ${index}/${count} has nothing to run, since the suite has only ${plural(scenarios, 'scenario')}. Use fewer shards.`,
    });
  }
  const hasGate = play.coverage && (minimums.lines ?? minimums.branches) !== undefined;
  if (hasGate && count > 1 && reportDir === undefined && !json) {
    warnings.push({
      code: 'unchecked-minimum',
      message:
        'A shard leaves the coverage minimum to `merge`, but this one writes no report to merge. Give it --report-dir.',
    });
  }
  return warnings;
}
