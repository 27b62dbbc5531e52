import { basename } from 'node:path';
import { displayPath } from '../../base/display-path';
import { DevnetError, InputError, messageOf } from '../../base/errors';
import { backendOptionsOf } from '../../launch/options';
import type { RunError } from '../../report/report';
import { openRunner, type Progress, type Runner, type SuiteEntry } from '../../scenario';
import type { ScenarioResult } from '../../scenario/result';
import type { JobSettings } from '../settings';
import type { Board } from './job-queue';

const NEWS_INTERVAL_MS = 200;

/** What a job says of the scenario at a position of the board, or that it cannot go on. */
export type News =
  | { type: 'running'; position: number; steps: number }
  | { type: 'ended'; position: number; result: ScenarioResult }
  | { type: 'lost'; job: number; error: RunError };

/** A loaded scenario cannot cross threads, so a thread is told where to find it. */
export interface Ticket {
  path: string;
  /** Its place among the scenarios of its file. */
  ordinal: number;
  index: number;
  name: string;
}

export interface Batch {
  board: Board;
  tickets: Ticket[];
  entryAt(position: number): SuiteEntry;
  tell(news: News): void;
}

/** Plays scenarios one after another, on a chain of its own. */
export interface Job {
  readonly isLost?: boolean;
  /** Starts to take scenarios from the board, until none is left. */
  start(batch: Batch): void;
  /** Gives up the scenario in hand, which then ends as skipped. */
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

  async #drain({ board, entryAt, tell }: Batch, signal: AbortSignal): Promise<void> {
    for (const position of board.take(this.id)) {
      let [steps, toldAt] = [0, -Infinity];
      const onProgress = ({ type }: Progress): void => {
        if (type === 'step') steps += 1;
        if (type === 'end' || performance.now() - toldAt < NEWS_INTERVAL_MS) return;
        toldAt = performance.now();
        tell({ type: 'running', position, steps });
      };
      try {
        const result = await this.#runner.runOne(entryAt(position), { signal, onProgress });
        if (this.settings.bail && result.status === 'failed') board.close();
        tell({ type: 'ended', position, result });
      } catch (error) {
        board.close();
        tell({ type: 'lost', job: this.id, error: runErrorOf(error) });
        // The next batch, if there is one, tries to start a chain afresh.
        await this.#runner.close().catch(() => undefined);
      }
    }
  }
}
