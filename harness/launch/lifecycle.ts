import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { DevnetError, EnvironmentError, InputError, messageOf } from '../base/errors';
import { printable } from '../base/text';
import { SocketClient } from '../rpc/socket-client';
import { armWatchdog, type Command } from './watchdog';

const TAIL_LINES = 25;
const MAX_LINE_LENGTH = 400;
const POLL_INTERVAL = 100;

export interface LaunchOptions {
  /** Completes "… did not start". */
  name: string;
  /** Seconds. */
  timeout: number;
  onOutput?: ((line: string) => void) | undefined;
}

export interface RunningNode {
  readonly url: string;
  /** Gives the error, with the node's last output, if it ends without being stopped. */
  readonly died?: Promise<DevnetError>;
  stop(): Promise<void>;
}

/** One start of a node: what it owns, what it printed, and whether it has failed. */
export class Launch {
  readonly #tail: string[] = [];
  readonly #cleanUps: (() => Promise<void>)[] = [];
  readonly #ended = new AbortController();
  readonly #failureNotes: (() => void)[] = [];
  #stopped: Promise<void> | undefined;

  constructor(private readonly options: LaunchOptions) {}

  /** Aborts when the launch fails or stops. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  get isStopped(): boolean {
    return this.#stopped !== undefined;
  }

  log(text: string): void {
    for (const raw of text.split('\n')) {
      const line = printable(stripVTControlCharacters(raw).replaceAll('\t', ' ').trimEnd());
      if (line === '') continue;
      this.options.onOutput?.(line);
      this.#tail.push(line.slice(0, MAX_LINE_LENGTH));
      if (this.#tail.length > TAIL_LINES) this.#tail.shift();
    }
  }

  follow(stream: Readable): void {
    createInterface({ input: stream })
      .on('line', (line) => this.log(line))
      .on('error', () => undefined);
  }

  /** For output that has to be fetched: `collect` may `log` before an error is written. */
  beforeFailure(collect: () => void): void {
    this.#failureNotes.push(collect);
  }

  fail(reason: string): void {
    this.#ended.abort(new EnvironmentError(reason));
  }

  /** Takes charge of something. `lastResort` ends it if this process dies before `release` runs. */
  own(release: () => Promise<void>, lastResort: Command): void {
    const disarm = armWatchdog(lastResort);
    const cleanUp = (): Promise<void> => release().then(disarm);
    // A launcher may still be at work when the deadline has stopped the launch.
    if (this.#stopped) cleanUp().catch(() => undefined);
    else this.#cleanUps.push(cleanUp);
  }

  tempDir(): string {
    const dir = mkdtempSync(join(tmpdir(), 'aa-devnet-node-'));
    const remove = (): Promise<void> => rm(dir, { recursive: true, force: true, maxRetries: 5 });
    // The second try is for a node that was still writing during the first.
    this.own(remove, ['/bin/sh', '-c', 'rm -rf "$0" || { sleep 1; rm -rf "$0"; }', dir]);
    return dir;
  }

  /** Tries until `attempt` gives a value, or the launch ends. */
  async poll<Result>(
    attempt: () => Result | undefined | Promise<Result | undefined>,
  ): Promise<Result> {
    for (;;) {
      this.signal.throwIfAborted();
      const result = await attempt();
      if (result !== undefined) return result;
      await sleep(POLL_INTERVAL);
    }
  }

  stop(): Promise<void> {
    this.fail('it was stopped');
    return (this.#stopped ??= this.#release());
  }

  async #release(): Promise<void> {
    // What cannot be released now stays with its watchdog, which tries again at exit.
    for (const cleanUp of this.#cleanUps.reverse()) await cleanUp().catch(() => undefined);
  }

  explain(error: unknown, what: 'did not start' | 'has died'): DevnetError {
    if (error instanceof InputError) return error;
    for (const collect of this.#failureNotes) collect();
    const output = this.#tail.map((line) => `\n  | ${line}`).join('');
    const message = `${this.options.name} ${what}: ${messageOf(error)}`;
    const advice =
      what === 'has died'
        ? '--node-logs prints all of its output.'
        : 'Run `aa-devnet doctor` to see what can run here.';
    const hint = error instanceof DevnetError ? error.hint : undefined;
    return new EnvironmentError(output ? `${message}\nIts last output:${output}` : message, {
      hint: output.includes('wasm not available')
        ? 'This node was built without a runtime. Give it one with --runtime or --chain-spec.'
        : (hint ?? advice),
      cause: error,
    });
  }
}

async function answers(url: string, signal: AbortSignal): Promise<true | undefined> {
  const connection = await SocketClient.open(url, { retryFor: 0 }).catch(() => undefined);
  if (!connection) return undefined;
  const close = (): void => connection.close();
  signal.addEventListener('abort', close);
  const answered = await connection.request('chain_getBlockHash', [0]).then(Boolean, () => false);
  signal.removeEventListener('abort', close);
  close();
  return answered || undefined;
}

/**
 * The lifecycle of every launched node. `start` sets it going and gives its address; it is ready
 * once it answers an RPC call. On any failure, all that was started is stopped.
 */
export async function launchNode(
  options: LaunchOptions,
  start: (launch: Launch) => Promise<string>,
): Promise<RunningNode> {
  const launch = new Launch(options);
  const { signal } = launch;
  const failure = new Promise<never>((_resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason as Error));
  });
  const deadline = setTimeout(
    () => launch.fail(`it gave no RPC reply within ${options.timeout} s (see --start-timeout)`),
    options.timeout * 1000,
  );
  async function ready(): Promise<string> {
    const url = await start(launch);
    await launch.poll(() => answers(url, signal));
    return url;
  }

  try {
    const url = await Promise.race([failure, ready()]);
    const died = new Promise<DevnetError>((resolve) => {
      failure.catch(
        (error: unknown) => launch.isStopped || resolve(launch.explain(error, 'has died')),
      );
    });
    return { url, died, stop: () => launch.stop() };
  } catch (error) {
    const explained = launch.explain(error, 'did not start');
    await launch.stop();
    throw explained;
  } finally {
    clearTimeout(deadline);
  }
}
