import { InputError } from '../../base/errors';
import { prepareFolder } from '../../base/output-file';
import { mergeShards } from '../../report/merge';
import { holdsInput, readShards } from '../../report/read-shards';
import { clearReports } from '../../report/report-folder';
import { listScenario } from '../../report/terminal/results';
import { hasMinimum } from '../../runner/settings';
import type { Flags } from '../flags';
import { publish, withOutputs } from './publish';
import { configOf, outputSettingsOf } from './settings';

/** `aa-devnet merge`. It prints, writes and exits as one run of the whole suite would have. */
export function merge(flags: Flags): Promise<number> {
  const config = configOf(flags);
  const settings = outputSettingsOf(flags, config);
  const { reportDir } = settings;
  if (reportDir !== undefined) {
    prepareFolder(reportDir);
    // If the shards do not merge, an earlier result must not stand for theirs.
    if (!holdsInput(reportDir, flags.reports as string[])) clearReports(reportDir);
  }
  const report = mergeShards(readShards(flags.reports as string[]), {
    flags: {
      minimums: outputSettingsOf(flags, {}).minimums,
      strict: flags.strict as boolean | undefined,
    },
    config: outputSettingsOf({}, config),
    addCoverage: settings.addCoverage,
  });
  if (!report.coverage && flags.addCoverage !== undefined) {
    throw new InputError('The shards hold no coverage to add to', {
      hint: 'Run every shard with --coverage.',
    });
  }
  if (
    !report.coverage &&
    (hasMinimum(flags) || (hasMinimum(config) && config.coverage !== false))
  ) {
    const whose = hasMinimum(flags) ? 'a minimum' : "the config file's minimum";
    throw new InputError(`The shards hold no coverage to compare with ${whose}`, {
      hint: 'Run every shard with --coverage.',
    });
  }
  return withOutputs(settings.json, (outputs) => {
    const { terminal } = outputs;
    terminal.print(
      report.scenarios.flatMap((result, at, all) =>
        listScenario(result, all[at - 1], terminal.palette),
      ),
    );
    return publish(report, settings, outputs);
  });
}
