import { lazy } from '../../base/lazy';
import { prepareFolder } from '../../base/output-file';
import { clearReports } from '../../report/report-folder';
import { Crew } from '../../runner/jobs/worker-pool';
import { playSuite } from '../../runner/play-suite';
import type { Flags } from '../flags';
import { interruptible } from '../interrupt';
import { publish, withOutputs } from './publish';
import { runSettingsOf } from './settings';

const watching = lazy(() => require('./watch') as typeof import('./watch'));

/** `aa-devnet run`. It gives the exit code. */
export async function run(flags: Flags): Promise<number> {
  const settings = runSettingsOf(flags);
  if (settings.reportDir !== undefined) {
    prepareFolder(settings.reportDir);
    // Now, since a run that is killed gets no further word.
    clearReports(settings.reportDir);
  }
  return interruptible((signal) =>
    withOutputs(settings.json, async (outputs) => {
      if (flags.watch) return watching().watch(flags, outputs, signal);
      const crew = new Crew(settings, signal);
      try {
        const { report } = await playSuite({ settings, terminal: outputs.terminal, crew, signal });
        return publish(report, settings, outputs);
      } finally {
        await crew.close();
      }
    }),
  );
}
