import { randomUUID } from 'node:crypto';
import { PassThrough } from 'node:stream';
import type Docker from 'dockerode';
import { GenericContainer, type WaitStrategy } from 'testcontainers';
import { nodeArguments } from './binary';
import { chainSpecFile } from './chain-spec';
import {
  connectEngine,
  labelsOf,
  removeLaunch,
  removeLaunchCommand,
  removeLeftovers,
} from './docker-engine';
import { ensureImage } from './docker-image';
import type { Launch } from './lifecycle';
import type { BackendOptions } from './options';

const RPC_PORT = 9944;
const SPEC_PATH = '/aa-devnet-spec.json';

/** Readiness is the lifecycle's to judge, in the same way for every backend. */
const NO_WAIT: WaitStrategy = {
  waitUntilReady: () => Promise.resolve(),
  withStartupTimeout: () => NO_WAIT,
  isStartupTimeoutSet: () => true,
  getStartupTimeout: () => 0,
};

class NodeContainer extends GenericContainer {
  constructor(
    image: string,
    private readonly docker: Docker,
    private readonly launch: Launch,
  ) {
    super(image);
    this.withExposedPorts(RPC_PORT).withWaitStrategy(NO_WAIT);
    // By default the port would be open on every interface.
    this.hostConfig.PortBindings = { [`${RPC_PORT}/tcp`]: [{ HostIp: '127.0.0.1', HostPort: '' }] };
    // Our watchdog cleans up, with no reaper image to pull.
    this.autoCleanup = false;
  }

  /** Attaches before the start, so that a node that dies at once is heard too. */
  protected override async containerCreated(id: string): Promise<void> {
    const { docker, launch } = this;
    const container = docker.getContainer(id);
    if (launch.signal.aborted) await container.remove({ force: true, v: true });
    launch.signal.throwIfAborted();

    const stream = await container.attach({ stream: true, stdout: true, stderr: true });
    const output = new PassThrough();
    docker.modem.demuxStream(stream, output, output);
    launch.follow(output);
    stream.on('error', (error: Error) => launch.fail(error.message));
    stream.on('end', () => {
      output.end();
      container.wait().then(
        ({ StatusCode }: { StatusCode: number }) =>
          launch.fail(`it exited with code ${StatusCode}`),
        () => launch.fail('its container has gone'),
      );
    });
  }
}

export async function startDocker(launch: Launch, options: BackendOptions): Promise<string> {
  const spec = chainSpecFile(launch, options);
  const docker = await connectEngine();
  await removeLeftovers(docker);
  const image = await ensureImage(docker, launch, options);

  const id = randomUUID();
  launch.own(() => removeLaunch(docker, id), removeLaunchCommand(docker, id));
  const container = await new NodeContainer(image, docker, launch)
    .withLabels(labelsOf(id))
    .withCopyFilesToContainer(spec ? [{ source: spec, target: SPEC_PATH, mode: 0o644 }] : [])
    .withCommand([
      ...nodeArguments('/tmp/node', RPC_PORT, spec && SPEC_PATH),
      // External to the container only: the engine publishes the port on loopback.
      ...['--unsafe-rpc-external', '--rpc-cors', 'all'],
    ])
    .start();
  return `ws://127.0.0.1:${container.getMappedPort(RPC_PORT)}`;
}
