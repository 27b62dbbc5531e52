import { InputError } from '../../base/errors';
import { EXIT } from '../../base/exit-code';
import { plural } from '../../base/text';
import { listMutants, mutate, type MutateListener, type MutateSettings } from '../../mutate/mutate';
import { emptyReportFolder } from '../../report/report-folder';
import { describeMutant, listMutant } from '../../report/terminal/mutation';
import { ProgressLine } from '../../report/terminal/progress';
import type { Terminal } from '../../report/terminal/terminal';
import { placeOf } from '../../report/words';
import { REPORT_VERSION } from '../../scenario/result';
import { percent } from '../../scenario/project-config';
import type { Flags } from '../flags';
import { interruptible } from '../interrupt';
import { listingOn } from './listing';
import { publish, withOutputs, type Outputs } from './publish';
import { readFlag, runSettingsOf } from './settings';

function settingsOf(flags: Flags): MutateSettings {
  const run = runSettingsOf(flags);
  const all = (flag: string): string[] => (flags[flag] ?? []) as string[];
  const minScore = readFlag(flags, 'minScore', percent);
  if (flags.list && minScore !== undefined) {
    throw new InputError('--list tests no mutant, so it cannot check --min-score');
  }
  const selection = {
    contracts: all('contract'),
    files: all('file'),
    operators: all('operator'),
    shard: run.selection.shard,
  };
  return { run, selection, minScore };
}

function listenerOn(terminal: Terminal, { run }: MutateSettings): MutateListener {
  let progress: ProgressLine | undefined;
  return {
    baseline: { ...listingOn(terminal, run), result: () => undefined },
    start: (total) => {
      terminal.print([
        `The scenarios pass as the contracts are. Testing ${plural(total, 'mutant')}.`,
      ]);
      progress = new ProgressLine(terminal, total);
    },
    testing: (index, mutant) => progress?.running(index, placeOf(mutant), 0),
    tested: (index, mutant) => {
      progress?.ended(index);
      progress?.print([listMutant(mutant, terminal.palette)]);
    },
    stop: () => progress?.stop(),
  };
}

async function list(
  settings: MutateSettings,
  outputs: Outputs,
  signal: AbortSignal,
): Promise<number> {
  const all = await listMutants(settings, signal);
  const mutants = all.filter(({ status }) => status !== 'skipped');
  outputs.terminal.print([...mutants.map(describeMutant), '', plural(mutants.length, 'mutant')]);
  if (settings.run.json) {
    outputs.printData(`${JSON.stringify({ version: REPORT_VERSION, mutants }, null, 2)}\n`);
  }
  return EXIT.passed;
}

/** `aa-devnet mutate`. It gives the exit code. */
export async function mutateCommand(flags: Flags): Promise<number> {
  const settings = settingsOf(flags);
  const { run } = settings;
  if (run.reportDir !== undefined && !flags.list) emptyReportFolder(run.reportDir);
  return interruptible((signal) =>
    withOutputs(run.json, async (outputs) => {
      if (flags.list) return list(settings, outputs, signal);
      const report = await mutate(settings, listenerOn(outputs.terminal, settings), signal);
      return publish(report, run, outputs);
    }).catch((error: unknown) => {
      if (signal.aborted) return EXIT.interrupted;
      throw error;
    }),
  );
}
