import { spawn, spawnSync } from 'node:child_process';

export type Command = readonly [program: string, ...args: string[]];

const EXIT_TIMEOUT = 15_000;
const armed = new Set<Command>();

function runArmed(): void {
  for (const [program, ...args] of [...armed].reverse()) {
    spawnSync(program, args, { stdio: 'ignore', timeout: EXIT_TIMEOUT });
  }
}

/**
 * Runs a clean-up command if this process ends before the returned function is called.
 *
 * An orderly exit runs it on the spot. For Ctrl-C and `kill -9` a detached shell waits on a pipe
 * from us, which closes however we end; so a library's user keeps their own signal handlers.
 */
export function armWatchdog(command: Command): () => void {
  const shell = spawn(
    '/bin/sh',
    ['-c', 'read -r _ || exec "$@"', 'aa-devnet-watchdog', ...command],
    {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    },
  );
  // Windows has no such shell, and makes do with the exit hook.
  shell.on('error', () => undefined);
  shell.stdin.on('error', () => undefined);
  shell.unref();
  if (armed.size === 0) process.on('exit', runArmed);
  armed.add(command);

  return () => {
    shell.stdin.end('\n');
    armed.delete(command);
    if (armed.size === 0) process.off('exit', runArmed);
  };
}
