import { basename } from 'node:path';
import { displayPath } from '../../base/display-path';
import { DevnetError, InputError, messageOf } from '../../base/errors';
import type { FuzzProgress } from '../../fuzz/statistics';
import { backendOptionsOf } from '../../launch/options';
import type { RunError } from '../../report/report';
import { openRunner, type Progress, type Runner, type SuiteEntry } from '../../scenario';
import type { ScenarioResult } from '../../scenario/result';
import type { JobSettings } from '../settings';
import type { JobQueue } from './job-queue';

const PROGRESS_INTERVAL_MS = 200;

/** A job's progress with the scenario at a position of the queue, or why the job has stopped. */
export type JobMessage =
  | { type: 'running'; position: number; steps: number; fuzz?: FuzzProgress | undefined }
  | { type: 'ended'; position: number; result: ScenarioResult }
  | { type: 'lost'; job: number; error: RunError };

/** A loaded scenario cannot cross threads, so a thread is told where to find it. */
export interface ScenarioRef {
  path: string;
  /** Its place among the scenarios of its file. */
  ordinal: number;
  index: number;
  name: string;
}

/** The work of one run, as a job sees it. */
export interface Batch {
  queue: JobQueue;
  refs: ScenarioRef[];
  entryAt(position: number): SuiteEntry;
  send(message: JobMessage): void;
}

/** Plays scenarios one after another, on a chain of its own. */
export interface Job {
  readonly isLost?: boolean;
  /** Starts to take scenarios from the queue, until none is left. */
  start(batch: Batch): void;
  /** Stops the scenario that is playing, which then ends as skipped. */
  abort(): void;
  close(): Promise<void>;
}

export function runErrorOf(error: unknown): RunError {
  const { hint, place } = error instanceof DevnetError ? error : ({} as Partial<DevnetError>);
  const at = place?.line === undefined ? '' : `:${place.line}`;
  const isNamed = !place || (!at && messageOf(error).includes(basename(place.file)));
  const lead = isNamed ? '' : `${displayPath(place.file)}${at}: `;
  const kind = error instanceof InputError ? 'input' : 'environment';
  return { kind, message: lead + messageOf(error), ...(hint && { hint }) };
}

/** A job on the calling thread. */
export class LocalJob implements Job {
  readonly #runner: Runner;
  #controller = new AbortController();
  #work = Promise.resolve();

  constructor(
    private readonly id: number,
    private readonly settings: JobSettings,
  ) {
    const { devnet, nodeLogs, play } = settings;
    this.#runner = openRunner({
      ...play,
      devnet: { ...devnet, ...backendOptionsOf({ nodeLogs }) },
    });
  }

  start(batch: Batch): void {
    const { signal } = (this.#controller = new AbortController());
    this.#work = this.#work.then(() => this.#drain(batch, signal));
  }

  abort(): void {
    this.#controller.abort();
  }

  async close(): Promise<void> {
    await this.#work;
    await this.#runner.close();
  }

  async #drain({ queue, entryAt, send }: Batch, signal: AbortSignal): Promise<void> {
    for (const position of queue.take(this.id)) {
      let [steps, sentAt] = [0, -Infinity];
      const onProgress = (progress: Progress): void => {
        const { type } = progress;
        if (type === 'step') steps += 1;
        if (type === 'end' || performance.now() - sentAt < PROGRESS_INTERVAL_MS) return;
        sentAt = performance.now();
        send({
          type: 'running',
          position,
          steps,
          fuzz: type === 'fuzz' ? progress.fuzz : undefined,
        });
      };
      try {
        const result = await this.#runner.runOne(entryAt(position), { signal, onProgress });
        if (this.settings.bail && result.status === 'failed') queue.close();
        send({ type: 'ended', position, result });
      } catch (error) {
        queue.close();
        send({ type: 'lost', job: this.id, error: runErrorOf(error) });
        // The next batch, if there is one, tries to start a chain afresh.
        await this.#runner.close().catch(() => undefined);
      }
    }
  }
}
