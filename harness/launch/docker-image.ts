import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import type Docker from 'dockerode';
import { EnvironmentError } from '../base/errors';
import { packageFile } from '../base/package-files';
import { findNodeBinary, NODE_NAME, NODE_VERSION } from './binary';
import type { Launch } from './lifecycle';
import type { BackendOptions } from './options';

const REPOSITORY = 'aa-devnet-node';
/** The node's release for Linux is built for this one only. */
const RELEASE_ARCHITECTURE = 'amd64';

interface Progress {
  stream?: string;
  status?: string;
  progress?: string;
  error?: string;
}

function exists(docker: Docker, image: string): Promise<boolean> {
  return docker
    .getImage(image)
    .inspect()
    .then(Boolean, () => false);
}

function followProgress(
  docker: Docker,
  launch: Pick<Launch, 'signal' | 'log'>,
  stream: NodeJS.ReadableStream,
): Promise<void> {
  // The engine cancels a build or a pull whose client hangs up.
  launch.signal.addEventListener('abort', () => (stream as Readable).destroy());
  return new Promise((resolve, reject) => {
    docker.modem.followProgress(
      stream,
      (error, events: Progress[]) => {
        const failure = error?.message ?? events.find((event) => event.error)?.error;
        if (failure) reject(new EnvironmentError(`its image could not be made: ${failure}`));
        else resolve();
      },
      (event: Progress) => launch.log(event.progress ? '' : (event.stream ?? event.status ?? '')),
    );
  });
}

/** The absolute paths of the shared libraries that a Linux executable needs. */
function librariesOf(binary: string): string[] {
  if (process.platform !== 'linux') {
    throw new EnvironmentError('an image can be made from a local binary only on Linux', {
      hint: 'Leave out --node-binary to build it from the release.',
    });
  }
  try {
    const listing = execFileSync('ldd', [binary], { encoding: 'utf8', stdio: 'pipe' });
    return [...listing.matchAll(/(\/.*) \(0x/g)].map(([, path = '']) => path);
  } catch {
    // A static executable has none.
    return [];
  }
}

/** Puts an executable, as the node, and its shared libraries where an image will have them. */
export function stageRootFolder(binary: string, root: string): void {
  const files = librariesOf(binary).map((library): [string, string] => [library, library]);
  files.push([binary, `/usr/local/bin/${NODE_NAME}`]);
  for (const [source, target] of files) {
    mkdirSync(dirname(join(root, target)), { recursive: true });
    copyFileSync(source, join(root, target));
  }
}

/** Builds the Dockerfile in a folder, by default for the engine's own architecture. */
export async function buildImage(
  docker: Docker,
  launch: Pick<Launch, 'signal' | 'log'>,
  context: string,
  image: string,
  architecture?: string,
): Promise<void> {
  const isForeign = architecture !== undefined && architecture !== (await docker.version()).Arch;
  // Version 2 is BuildKit. With containerd's image store, which Docker Desktop uses, the classic
  // builder loses a foreign platform after the first step.
  const foreign = { platform: `linux/${architecture}`, version: '2' } as const;
  const settings = { t: image, forcerm: true, ...(isForeign ? foreign : {}) };
  const build = await docker.buildImage({ context, src: readdirSync(context) }, settings);
  await followProgress(docker, launch, build);
}

/** The name of the node's image, which is pulled or built if the engine lacks it. */
export async function ensureImage(
  docker: Docker,
  launch: Launch,
  options: BackendOptions,
): Promise<string> {
  if (options.image !== undefined) {
    if (!(await exists(docker, options.image))) {
      await followProgress(docker, launch, await docker.pull(options.image));
    }
    return options.image;
  }

  const binary = options.nodeBinary === undefined ? undefined : findNodeBinary(options);
  const dockerfile = packageFile('docker', binary ? 'node-local.Dockerfile' : 'node.Dockerfile');
  const identity = createHash('sha256').update(readFileSync(dockerfile));
  if (binary) identity.update(`${binary} ${statSync(binary).size} ${statSync(binary).mtimeMs}`);
  const image = `${REPOSITORY}:${binary ? 'local' : NODE_VERSION}-${identity.digest('hex').slice(0, 12)}`;
  if (await exists(docker, image)) return image;

  const context = launch.tempDir();
  copyFileSync(dockerfile, join(context, 'Dockerfile'));
  if (binary) stageRootFolder(binary, join(context, 'root'));
  await buildImage(docker, launch, context, image, binary ? undefined : RELEASE_ARCHITECTURE);
  return image;
}
