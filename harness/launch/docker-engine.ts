import { hostname } from 'node:os';
import Docker from 'dockerode';
import { getContainerRuntimeClient } from 'testcontainers';
import { EnvironmentError, messageOf } from '../base/errors';
import type { Command } from './watchdog';

const ENGINE_TIMEOUT = 5000;
const OWNER_LABEL = 'aa-devnet.owner';
const LAUNCH_LABEL = 'aa-devnet.launch';

async function findEngine(): Promise<Docker> {
  // Left alone, testcontainers would pass over a dead DOCKER_HOST for another engine.
  if (process.env.DOCKER_HOST) await new Docker({ timeout: ENGINE_TIMEOUT }).ping();
  return (await getContainerRuntimeClient()).container.dockerode;
}

export async function connectEngine(): Promise<Docker> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error('no answer')), ENGINE_TIMEOUT);
  });
  try {
    return await Promise.race([findEngine(), silence]);
  } catch (cause) {
    const { DOCKER_HOST } = process.env;
    const where = DOCKER_HOST ? ` at ${DOCKER_HOST} (${messageOf(cause)})` : '';
    throw new EnvironmentError(`no Docker engine is running${where}`, {
      hint: 'Install and start Docker, or point DOCKER_HOST at an engine on this machine.',
      cause,
    });
  } finally {
    clearTimeout(timer);
  }
}

export function labelsOf(launchId: string): Record<string, string> {
  return { [OWNER_LABEL]: `${process.pid}@${hostname()}`, [LAUNCH_LABEL]: launchId };
}

function isAbandoned(owner = ''): boolean {
  const [pid, host] = owner.split('@');
  if (host !== hostname()) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

function remove(docker: Docker, id: string): Promise<unknown> {
  return docker.getContainer(id).remove({ force: true, v: true });
}

/** Removes our containers whose process has gone, and leaves those of running devnets alone. */
export async function removeLeftovers(docker: Docker): Promise<void> {
  const ours = await docker.listContainers({ all: true, filters: { label: [OWNER_LABEL] } });
  const abandoned = ours.filter(({ Labels }) => isAbandoned(Labels[OWNER_LABEL]));
  // Another devnet may be removing the same ones.
  await Promise.allSettled(abandoned.map(({ Id }) => remove(docker, Id)));
}

function launchFilter(launchId: string): Docker.ContainerListOptions {
  return { all: true, filters: { label: [`${LAUNCH_LABEL}=${launchId}`] } };
}

export async function removeLaunch(docker: Docker, launchId: string): Promise<void> {
  const containers = await docker.listContainers(launchFilter(launchId));
  await Promise.all(containers.map(({ Id }) => remove(docker, Id)));
}

/** `removeLaunch` as a program of its own. */
export function removeLaunchCommand(docker: Docker, launchId: string): Command {
  const { socketPath } = docker.modem as { socketPath?: unknown };
  const script = `
    const [library, engine, filter] = JSON.parse(process.argv[1]);
    const docker = new (require(library))(engine);
    docker.listContainers(filter).then((all) =>
      all.map(({ Id }) => docker.getContainer(Id).remove({ force: true, v: true })));`;
  const engine = typeof socketPath === 'string' ? { socketPath } : {};
  const input = [require.resolve('dockerode'), engine, launchFilter(launchId)];
  return [process.execPath, '-e', script, JSON.stringify(input)];
}
