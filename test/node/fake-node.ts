import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // Without an init process to reap it, a killed orphan stays as a zombie.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A folder of programs that stand in for a node or for Zombienet. Each notes how it was started. */
export function fakePrograms() {
  const root = mkdtempSync(join(tmpdir(), 'aa-devnet fakes é-'));
  const [bin, started, temp] = ['bin', 'started', 'temp'].map((name) => join(root, name));
  for (const folder of [bin, started, temp]) mkdirSync(folder);

  function write(name, body) {
    const script = `#!${process.execPath}
      const fs = require('fs'), net = require('net'), args = process.argv.slice(2);
      const flag = (name) => args[args.indexOf(name) + 1];
      if (args[0] === '--version') return console.log('substrate-contracts-node 0.42.0');
      if (args[0] === 'build-spec') return console.log('{"name": "Development", "big": 1152921504606846977}');
      const specFile = args.includes('--chain') ? flag('--chain') : process.env.AA_DEVNET_CHAIN_SPEC;
      const spec = specFile && fs.readFileSync(specFile, 'utf8');
      fs.writeFileSync(${JSON.stringify(started)} + '/' + process.pid, JSON.stringify({ args, spec }));
      const relay = (from, to, then) => net.createServer((client) => {
        const node = net.connect(to, '127.0.0.1').on('error', () => client.destroy());
        client.setNoDelay().on('error', () => node.destroy()).pipe(node.setNoDelay()).pipe(client);
      }).listen(from, '127.0.0.1', then);
      ${body}`;
    writeFileSync(join(bin, name), script, { mode: 0o755 });
    return join(bin, name);
  }

  return {
    bin,
    /** For TMPDIR, to see what is left there. */
    temp,
    write,
    /** A node that answers by relaying to this port. */
    node: (port) => write('substrate-contracts-node', `relay(flag('--rpc-port'), ${port});`),
    pids: () => readdirSync(started).map(Number),
    startOf: (pid) => JSON.parse(readFileSync(join(started, String(pid)), 'utf8')),
    close: () => rmSync(root, { recursive: true }),
  };
}
