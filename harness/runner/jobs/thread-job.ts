import { join, parse } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../base/errors';
import { packageFile } from '../../base/package-files';
import type { JobSettings } from '../settings';
import type { Batch, Job, JobMessage, ScenarioRef } from './job';

export type ToThread =
  | { type: 'start'; batch: number; memory: SharedArrayBuffer; refs: ScenarioRef[] }
  | { type: 'abort' }
  | { type: 'close' };

export interface ThreadData {
  id: number;
  settings: JobSettings;
}

export interface FromThread {
  batch: number;
  message: JobMessage;
}

function startThread(workerData: ThreadData): Worker {
  const { name, ext } = parse(__filename);
  // The bundled command line is one file, whose entry point starts a job when it is on a thread.
  if (name !== 'thread-job')
    return new Worker(require.main?.filename ?? __filename, { workerData });
  const file = join(__dirname, `thread${ext}`);
  // A program's own flags, such as --eval, do not apply to our thread.
  if (ext !== '.ts') return new Worker(file, { workerData, execArgv: [] });
  return new Worker(file, {
    workerData,
    execArgv: ['--require', require.resolve('ts-node/register')],
    env: { ...process.env, TS_NODE_PROJECT: packageFile('tsconfig.json') },
  });
}

/**
 * A job on a thread of its own. Threads share the compiled runtime, which processes would each
 * compile again, and they cannot outlive us.
 */
export class ThreadJob implements Job {
  isLost = false;
  readonly #worker: Worker;
  readonly #exited: Promise<void>;
  #batch: Batch | undefined;
  #batchNumber = 0;
  #hasPlayed = false;

  constructor(data: ThreadData) {
    this.#worker = startThread(data);
    this.#worker.on('message', ({ batch, message }: FromThread) => {
      this.#hasPlayed = true;
      if (batch === this.#batchNumber) this.#batch?.send(message);
    });
    let reason = 'its thread exited';
    this.#worker.on('error', (error) => (reason = messageOf(error)));
    this.#exited = new Promise((resolve) => {
      this.#worker.on('exit', () => {
        this.isLost = true;
        const message = `Job ${data.id} stopped: ${reason}`;
        this.#batch?.send({ type: 'lost', job: data.id, error: { kind: 'environment', message } });
        resolve();
      });
    });
  }

  start(batch: Batch): void {
    this.#batch = batch;
    this.#batchNumber += 1;
    const { queue, refs } = batch;
    this.#send({ type: 'start', batch: this.#batchNumber, memory: queue.memory, refs });
  }

  abort(): void {
    this.#send({ type: 'abort' });
  }

  async close(): Promise<void> {
    this.#batch = undefined;
    // Only a thread that has played can have started a node, which it must stop.
    if (this.#hasPlayed) this.#send({ type: 'close' });
    else await this.#worker.terminate();
    await this.#exited;
  }

  #send(message: ToThread): void {
    this.#worker.postMessage(message);
  }
}
