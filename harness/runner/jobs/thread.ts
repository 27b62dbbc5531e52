// What a job's thread does. See thread-job.ts for the other side.

import { parentPort, workerData } from 'node:worker_threads';
import { displayPath } from '../../base/display-path';
import { InputError } from '../../base/errors';
import { loadSuite, type Suite, type SuiteEntry } from '../../scenario';
import { LocalJob, type ScenarioRef } from './job';
import { JobQueue } from './job-queue';
import type { ToThread, ThreadData, FromThread } from './thread-job';

const { id, settings } = workerData as ThreadData;
const job = new LocalJob(id, settings);

function entryOf(ref: ScenarioRef | undefined, files: Map<string, Suite>): SuiteEntry {
  if (!ref) throw new Error('A job took a position that has no scenario');
  const { path, ordinal, index, name } = ref;
  const entries = files.get(path) ?? loadSuite([path]);
  files.set(path, entries);
  const entry = entries[ordinal];
  if (entry?.name === name) return { ...entry, index };
  throw new InputError(`${displayPath(path)} changed during the run`, { hint: 'Run it again.' });
}

parentPort?.on('message', (message: ToThread) => {
  if (message.type === 'abort') return job.abort();
  // In a thread, this ends only the thread, whatever a signer module has left open.
  if (message.type === 'close') return void job.close().finally(() => process.exit());
  const { batch, memory, refs } = message;
  const files = new Map<string, Suite>();
  job.start({
    queue: new JobQueue(memory),
    refs,
    entryAt: (position) => entryOf(refs[position], files),
    send: (message) => parentPort?.postMessage({ batch, message } satisfies FromThread),
  });
});
