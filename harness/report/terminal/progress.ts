import { plural, printable } from '../../base/text';
import type { FuzzProgress } from '../../fuzz/statistics';
import { showDuration } from '../words';
import type { Terminal } from './terminal';

const REDRAW_MS = 250;
/** In a log, a line this often shows that the run is alive. */
const HEARTBEAT_MS = 30_000;

/** Says how far a long run is: in place on a terminal, and now and then in a log. */
export class ProgressLine {
  readonly #running = new Map<number, { name: string; note: string }>();
  readonly #start = performance.now();
  readonly #timer: NodeJS.Timeout;
  #lastOutput = this.#start;
  #done = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly total: number,
  ) {
    this.#timer = setInterval(() => this.#draw(), REDRAW_MS).unref();
  }

  running(index: number, name: string, steps: number, fuzz?: FuzzProgress): void {
    const counts = fuzz
      ? [
          plural(fuzz.runs, 'run'),
          plural(fuzz.actions + fuzz.trials, 'action'),
          plural(fuzz.edges, 'edge'),
        ]
      : [plural(steps, 'step')];
    this.#running.set(index, { name, note: fuzz || steps ? ` (${counts.join(', ')})` : '' });
  }

  ended(index: number): void {
    this.#running.delete(index);
    this.#done += 1;
  }

  /** Prints lines above the progress line. */
  print(lines: readonly string[]): void {
    this.terminal.print(lines);
    this.#lastOutput = performance.now();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.terminal.clearStatus();
  }

  #draw(): void {
    const now = performance.now();
    const running = [...this.#running.values()].map(({ name, note }) => printable(name) + note);
    const head = `… ${this.#done} of ${this.total} done after ${showDuration(now - this.#start)}`;
    const text = running.length > 0 ? `${head}; running ${running.join(', ')}` : head;
    if (this.terminal.isInteractive) this.terminal.showStatus(text);
    else if (now - this.#lastOutput >= HEARTBEAT_MS) this.print([text]);
  }
}
