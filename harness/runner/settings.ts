import type { DevnetOptions } from '../devnet/provider';
import type { Minimums } from '../report/coverage/gate';
import type { PlayOptions, Selection } from '../scenario';
import type { ProjectConfig } from '../scenario/project-config';

export interface OutputSettings {
  json: boolean;
  reportDir: string | undefined;
  minimums: Minimums;
  strict: boolean;
}

/** What every job is told. It is plain data, since it crosses threads. */
export interface JobSettings {
  devnet: Omit<DevnetOptions, 'onNodeOutput'>;
  nodeLogs: boolean;
  play: Omit<PlayOptions, 'signal' | 'onProgress'>;
  bail: boolean;
}

export interface RunSettings extends OutputSettings, JobSettings {
  config: ProjectConfig;
  paths: string[];
  selection: Selection;
  /** The backend as reports name it. An address may hold a password, so it is left out. */
  backendName: string;
  jobs: number;
  /** Whether to build what is stale. */
  build: boolean;
}

/** The run is one of several shards. */
export function isPartOfSuite({ selection }: RunSettings): boolean {
  return (selection.shard?.count ?? 1) > 1;
}
