import { lazy } from '../../base/lazy';
import { emptyReportFolder } from '../../report/report-folder';
import { WorkerPool } from '../../runner/jobs/worker-pool';
import { playSuite } from '../../runner/play-suite';
import type { Flags } from '../flags';
import { interruptible } from '../interrupt';
import { listingOn } from './listing';
import { publish, withOutputs } from './publish';
import { runSettingsOf } from './settings';

const watching = lazy(() => require('./watch') as typeof import('./watch'));

/** `aa-devnet run`. It gives the exit code. */
export async function run(flags: Flags): Promise<number> {
  const settings = runSettingsOf(flags);
  if (settings.reportDir !== undefined) emptyReportFolder(settings.reportDir);
  return interruptible((signal) =>
    withOutputs(settings.json, async (outputs) => {
      if (flags.watch) return watching().watch(flags, outputs, signal);
      return WorkerPool.use(settings, signal, async (pool) => {
        const { report } = await playSuite(pool, listingOn(outputs.terminal, settings));
        return publish(report, settings, outputs);
      });
    }),
  );
}
