import { spawn, type ChildProcess } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from '../../harness/cli/cli';
import { folderWith, writeInto } from '../scenario/files';
import { bundledCli } from '../test-run';

export interface CliOptions {
  cwd?: string;
  env?: Record<string, string>;
}

export interface CliResult {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface RunningCli {
  readonly done: Promise<CliResult>;
  /** Waits until stdout has this, after what was last waited for, and gives the text up to there. */
  waitFor(text: string): Promise<string>;
  /** Ctrl-C. */
  interrupt(): void;
}

export interface Project {
  readonly cwd: string;
  write(files: Record<string, string>): void;
  read(file: string): string;
}

/** A folder with these files, which is removed when the test file ends. */
export function tempProject(files: Record<string, string> = {}): Project {
  const cwd = realpathSync(folderWith({ 'package.json': '{}', ...files }));
  const write = (more: Record<string, string>): void => writeInto(cwd, more);
  return { cwd, write, read: (file) => readFileSync(join(cwd, file), 'utf8') };
}

/** What a test prints does not depend on where the tests run. */
function environment(own: CliOptions['env']): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(GITHUB_|CI$|(FORCE|NO)_COLOR$)/.test(name),
  );
  return { ...Object.fromEntries(inherited), ...(!own?.FORCE_COLOR && { NO_COLOR: '1' }), ...own };
}

function follow(
  start: (append: (stream: 'stdout' | 'stderr', text: string) => void) => Promise<number | null>,
  interrupt: () => void,
): RunningCli {
  const output = { stdout: '', stderr: '' };
  let [seen, hasEnded, wake] = [0, false, (): void => undefined];
  const done = start((stream, text) => {
    output[stream] += text;
    wake();
  }).then((code) => {
    hasEnded = true;
    wake();
    return { code, ...output };
  });
  const waitFor = async (text: string): Promise<string> => {
    while (!output.stdout.includes(text, seen)) {
      if (hasEnded)
        throw new Error(`It ended without "${text}":\n${output.stdout}${output.stderr}`);
      await new Promise<void>((resolve) => (wake = resolve));
    }
    const from = seen;
    seen = output.stdout.indexOf(text, seen) + text.length;
    return output.stdout.slice(from, seen);
  };
  return { done, waitFor, interrupt };
}

/** Starts a command in this process. Only one may run at a time. */
export function startCli(args: readonly string[], { cwd, env }: CliOptions = {}): RunningCli {
  return follow(
    async (append) => {
      const before = { cwd: process.cwd(), env: process.env };
      const spies = (['stdout', 'stderr'] as const).map((name) =>
        jest.spyOn(process[name], 'write').mockImplementation((text) => {
          append(name, String(text));
          return true;
        }),
      );
      const log = jest
        .spyOn(console, 'log')
        .mockImplementation((text) => void process.stdout.write(`${text}\n`));
      // With CI set, no progress line is drawn, even when jest itself is on a terminal.
      process.env = environment({ CI: '1', ...env });
      if (cwd) process.chdir(cwd);
      try {
        return await runCli(args);
      } finally {
        process.chdir(before.cwd);
        process.env = before.env;
        for (const spy of [...spies, log]) spy.mockRestore();
      }
    },
    () => process.emit('SIGINT'),
  );
}

export function cli(args: readonly string[], options?: CliOptions): Promise<CliResult> {
  return startCli(args, options).done;
}

/** Starts a command in a process of its own. */
export function spawnCli(
  args: readonly string[],
  { cwd, env }: CliOptions = {},
): RunningCli & { child: ChildProcess } {
  const child = spawn(process.execPath, [bundledCli(), ...args], {
    cwd,
    env: environment(env),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const running = follow(
    (append) => {
      for (const name of ['stdout', 'stderr'] as const) {
        child[name].setEncoding('utf8').on('data', (text: string) => append(name, text));
      }
      return new Promise((resolve) => child.on('close', resolve));
    },
    () => child.kill('SIGINT'),
  );
  return { ...running, child };
}

/** Text without the durations in it. */
export function timeless(text: string): string {
  return text.replace(/\b\d+(\.\d)? (ms|s|min \d+ s)\)/g, 'time)');
}
