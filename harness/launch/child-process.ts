import { spawn } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Launch } from './lifecycle';
import type { Command } from './watchdog';

export interface ChildOptions {
  env?: NodeJS.ProcessEnv;
  /** Seconds that it gets, after SIGTERM, to undo what it has set up elsewhere. */
  grace?: number;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The files that a shell would take for a program: the one at its path, or those of its name on PATH. */
export function programFiles(name: string): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const candidates = name.includes(sep) ? [name] : folders.map((folder) => join(folder, name));
  return candidates.filter(isFile).map((file) => resolve(file));
}

export function findExecutable(name: string): string | undefined {
  return programFiles(name).find(isExecutable);
}

function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(-pid, signal);
  } catch {
    // The group has already gone.
  }
}

/** Runs a program for as long as the launch lasts. It and its children share a process group. */
export function runChild(
  launch: Launch,
  [program, ...args]: Command,
  options: ChildOptions = {},
): void {
  const { env = process.env, grace = 0 } = options;
  launch.signal.throwIfAborted();
  const child = spawn(program, args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  child.on('error', (error) => launch.fail(error.message));
  const { pid } = child;
  if (pid === undefined) return;

  launch.follow(child.stdout);
  launch.follow(child.stderr);
  const exited = new Promise((done) => child.on('exit', done));
  // Its children would hold the pipes open, and with them the `close` event.
  child.on('exit', () => signalGroup(pid, 'SIGKILL'));
  child.on('close', (code, signal) =>
    launch.fail(signal ? `it was ended by ${signal}` : `it exited with code ${code}`),
  );

  const script =
    'kill -s TERM -- "-$0"; n=$1; while [ $n -gt 0 ] && kill -0 "$0"; do sleep 1; n=$((n-1)); done; ' +
    'kill -s KILL -- "-$0"';
  launch.own(async () => {
    if (child.exitCode !== null || child.signalCode !== null) return;
    if (grace > 0) {
      child.kill('SIGTERM');
      await Promise.race([exited, sleep(grace * 1000, undefined, { ref: false })]);
    }
    signalGroup(pid, 'SIGKILL');
    await exited;
  }, ['/bin/sh', '-c', script, String(pid), String(grace)]);
}
