// What a job's thread does. See thread-job.ts for the other side.

import { parentPort, workerData } from 'node:worker_threads';
import { displayPath } from '../../base/display-path';
import { InputError } from '../../base/errors';
import { loadSuite, type Suite, type SuiteEntry } from '../../scenario';
import { LocalJob, type Ticket } from './job';
import { Board } from './job-queue';
import type { Order, ThreadData, ThreadNews } from './thread-job';

const { id, settings } = workerData as ThreadData;
const job = new LocalJob(id, settings);

function entryOf(ticket: Ticket | undefined, files: Map<string, Suite>): SuiteEntry {
  if (!ticket) throw new Error('A job took a position that has no scenario');
  const { path, ordinal, index, name } = ticket;
  const entries = files.get(path) ?? loadSuite([path]);
  files.set(path, entries);
  const entry = entries[ordinal];
  if (entry?.name === name) return { ...entry, index };
  throw new InputError(`${displayPath(path)} changed during the run`, { hint: 'Run it again.' });
}

parentPort?.on('message', (order: Order) => {
  if (order.type === 'abort') return job.abort();
  // In a thread, this ends only the thread, whatever a signer module has left open.
  if (order.type === 'close') return void job.close().finally(() => process.exit());
  const { batch, memory, tickets } = order;
  const files = new Map<string, Suite>();
  job.start({
    board: new Board(memory),
    tickets,
    entryAt: (position) => entryOf(tickets[position], files),
    tell: (news) => parentPort?.postMessage({ batch, news } satisfies ThreadNews),
  });
});
