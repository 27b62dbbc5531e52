import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packageFile } from '../harness/base/package-files';
import type { RunResult } from '../harness/scenario/result';

export const scratch: string = mkdtempSync(join(tmpdir(), 'aa-devnet-bench-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.once('SIGINT', () => process.exit(130));

/** Writes scenarios to one file, and gives its path. */
export function scenarioFile(name: string, ...scenarios: object[]): string {
  const file = join(scratch, `${name}.yaml`);
  writeFileSync(file, scenarios.map((each) => JSON.stringify(each, null, 1)).join('\n---\n'));
  return file;
}

/** For `--import`. It prints kibibytes as the process ends. */
export const PRINT_PEAK_MEMORY = `data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))`;

export interface Timed {
  /** Until the process had gone. */
  milliseconds: number;
  untilOutput: number;
  stdout: string;
}

/** Runs Node in a new process. It throws unless that exits with 0. */
export async function timeNode(args: string[], env: Record<string, string> = {}): Promise<Timed> {
  const start = performance.now();
  const options = { cwd: packageFile(), maxBuffer: 2 ** 29, env: { ...process.env, ...env } };
  const running = promisify(execFile)(process.execPath, args, options);
  let untilOutput = NaN;
  running.child.stdout?.once('data', () => (untilOutput = performance.now() - start));
  const { stdout } = await running;
  return { milliseconds: performance.now() - start, untilOutput, stdout };
}

export const RUN = [packageFile('bin', 'aa-devnet.js'), 'run', '--no-config'];

/** Times `aa-devnet run` from a cold process to its exit. */
export async function timeRun(
  ...args: string[]
): Promise<{ milliseconds: number; report: RunResult }> {
  const { milliseconds, stdout } = await timeNode([...RUN, '--json', ...args]);
  return { milliseconds, report: JSON.parse(stdout) as RunResult };
}

/** A ratio of times means nothing unless both sides did the same work. */
export function requireSame(what: string, answers: Record<string, unknown>): void {
  const texts = Object.entries(answers).map(([side, answer]) => ({
    side,
    text: JSON.stringify(answer, (_key, value: unknown) =>
      typeof value === 'bigint' ? value.toString() : value,
    ),
  }));
  if (new Set(texts.map(({ text }) => text)).size === 1) return;
  const lines = texts.map(({ side, text }) => `  ${side}: ${text.slice(0, 500)}`);
  throw new Error([`The sides disagree on ${what}:`, ...lines].join('\n'));
}
