import { InputError } from '../../base/errors';
import { mergeShards } from '../../report/merge';
import { readShards } from '../../report/read-shards';
import { listScenario } from '../../report/terminal/results';
import type { Flags } from './flags';
import { publish, withOutputs } from './publish';
import { asksForGate, configOf, outputSettingsOf } from './settings';

/** `aa-devnet merge`. It prints, writes and exits as one run of the whole suite would have. */
export function merge(flags: Flags): Promise<number> {
  const settings = outputSettingsOf(flags, configOf(flags));
  const report = mergeShards(readShards(flags.reports as string[]), settings.minimums);
  if (!report.coverage && asksForGate(flags)) {
    throw new InputError('The shards hold no coverage to compare with a minimum', {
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
