// The files that `up` keeps: --state and --record.

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../base/errors';
import { prepareFolder } from '../../base/output-file';
import type { DevnetContext } from '../../devnet/context';
import { currentMoment } from '../../devnet/persist/saved-state';
import type { TransactionPool } from '../../node-rpc/pool';
import { Recorder } from '../../record/recorder';
import type { Resources } from '../resources';
import { servingOf } from '../saved-serving';
import { warn } from '../warn';
import { Autosave } from './autosave';
import { FileLock } from './file-lock';
import { RecordingFile } from './recording-file';
import { StateKeeper } from './state-keeper';

export interface KeptFiles {
  state: string | undefined;
  record: string | undefined;
}

export interface ClaimedFiles {
  state: FileLock | undefined;
  record: RecordingFile | undefined;
}

/** Checks the flags, and tells whether there is a state to resume. */
export function checkKeptFiles({ state, record }: KeptFiles, backend = 'embedded'): boolean {
  if (state !== undefined && backend !== 'embedded') {
    throw new InputError('--state needs the embedded chain', {
      hint: 'A real node keeps its own state. To keep changes to a copy of it, use --fork.',
    });
  }
  if (state !== undefined && record !== undefined && resolve(state) === resolve(record)) {
    throw new InputError('--state and --record name the same file');
  }
  for (const file of [state, record]) if (file !== undefined) prepareFolder(dirname(file));
  return state !== undefined && existsSync(state);
}

/** Makes the files this process's own, before either is read. */
export function claimFiles({ state, record }: KeptFiles, resources: Resources): ClaimedFiles {
  return {
    state: state === undefined ? undefined : resources.add(new FileLock(state)),
    record: record === undefined ? undefined : resources.add(new RecordingFile(record, warn)),
  };
}

/** Writes the files now, after every change, and when the command ends. */
export async function keepFiles(
  { devnet, pool }: { devnet: DevnetContext; pool: TransactionPool | undefined },
  { state, record }: ClaimedFiles,
  resources: Resources,
): Promise<void> {
  if (state) {
    const moment = (): ReturnType<typeof currentMoment> => currentMoment(devnet, servingOf(pool));
    const keeper = resources.add(await StateKeeper.start({ lock: state, moment, onProblem: warn }));
    // A receipt is then in the file before a call can ask for it.
    devnet.bundler.on((event) => void (event.type === 'bundle' && keeper.save()));
  }
  if (record) {
    const autosave = new Autosave(async () => record.write(await recorder.scenarioFile()), warn);
    const listeners = { onChange: () => autosave.changed(), onProblem: warn };
    const recorder: Recorder = new Recorder(devnet, listeners, record.earlier);
    await autosave.save();
    resources.add(autosave);
  }
}
