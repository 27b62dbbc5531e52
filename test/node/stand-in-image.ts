// An image that takes seconds to make and needs no pull: this Node, serving an embedded chain.

import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { packageFile } from '../../harness/base/package-files';
import { connectEngine } from '../../harness/launch/docker-engine';
import { buildImage, stageRootFolder } from '../../harness/launch/docker-image';

export const STAND_IN_IMAGE = 'aa-devnet-test:stand-in';
export const QUIET = { signal: new AbortController().signal, log: () => {} };

const PROGRAM = `
  import { EmbeddedChain } from './harness/chain/embedded/embedded-chain';
  import { serveChain } from './harness/node-rpc/serve';
  const port = Number(process.argv[process.argv.indexOf('--rpc-port') + 1]);
  EmbeddedChain.start().then((chain) => serveChain(chain, { host: '0.0.0.0', port }));`;

const DOCKERFILE = `FROM scratch
COPY root/ /
ENV XDG_CACHE_HOME=/tmp
ENTRYPOINT ["/usr/local/bin/substrate-contracts-node", "/app/dist/node/main.js"]`;

export async function buildStandInImage() {
  const context = mkdtempSync(join(tmpdir(), 'aa-devnet-image-'));
  const app = join(context, 'root', 'app');
  try {
    stageRootFolder(process.execPath, join(context, 'root'));
    cpSync(packageFile('fixtures'), join(app, 'fixtures'), { recursive: true });
    cpSync(packageFile('package.json'), join(app, 'package.json'));
    buildSync({
      stdin: { contents: PROGRAM, resolveDir: packageFile() },
      outfile: join(app, 'dist', 'node', 'main.js'),
      bundle: true,
      platform: 'node',
    });
    writeFileSync(join(context, 'Dockerfile'), DOCKERFILE);
    await buildImage(await connectEngine(), QUIET, context, STAND_IN_IMAGE);
  } finally {
    rmSync(context, { recursive: true });
  }
}
