import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { packageFile } from '../harness/base/package-files';
import { PRINT_PEAK_MEMORY, scenarioFile } from './processes';

export interface Server {
  /** The bundler's WebSocket address. */
  url: string;
  /** Gives the process's peak memory in bytes. */
  stop(): Promise<number>;
}

/** `aa-devnet up` in a process of its own, after it has played this scenario. */
export async function startServer(scenario: object): Promise<Server> {
  const ports = ['--port', '0', '--bundler-port', '0'];
  const up = ['up', scenarioFile('served', scenario), '--json', ...ports];
  const args = ['--import', PRINT_PEAK_MEMORY, packageFile('bin', 'aa-devnet.js'), ...up];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  process.once('exit', () => child.kill());
  const exited = once(child, 'exit');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const nextLine = async (): Promise<string> => {
    const line = await lines.next();
    if (line.done) throw new Error('aa-devnet up ended early');
    return line.value;
  };
  const { bundler } = JSON.parse(await nextLine()) as { bundler: string };
  const stop = async (): Promise<number> => {
    child.kill('SIGTERM');
    const [kibibytes] = await Promise.all([nextLine(), exited]);
    return Number(kibibytes) * 1024;
  };
  return { url: bundler.replace('http', 'ws'), stop };
}
