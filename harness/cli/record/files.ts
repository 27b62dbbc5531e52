// The files that `up` keeps: --state and --record.

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, messageOf } from '../../base/errors';
import { printable } from '../../base/text';
import { readBinaryFile } from '../../base/text-file';
import { EmbeddedChain } from '../../chain/embedded/embedded-chain';
import { saveDevnet } from '../../devnet/saved-state';
import type { World } from '../../devnet/world';
import { prepareFolder } from '../../report/output-file';
import { Autosave } from './autosave';
import { Recorder } from './recorder';
import { RECORDING_MARK } from './timeline';

export interface KeptFiles {
  state: string | undefined;
  record: string | undefined;
}

const MAX_RECORDING_BYTES = 1024 ** 3;

function warn(problem: unknown): void {
  process.stderr.write(`warning: ${printable(messageOf(problem))}\n`);
}

/** Checks what can be checked before a chain starts, and tells whether there is a state to resume. */
export function checkKeptFiles({ state, record }: KeptFiles, backend = 'embedded'): boolean {
  if (state !== undefined && backend !== 'embedded') {
    throw new InputError('--state needs the embedded chain', {
      hint: 'A real node keeps its own state. To keep changes to a copy of it, use --fork.',
    });
  }
  if (state !== undefined && record !== undefined && resolve(state) === resolve(record)) {
    throw new InputError('--state and --record name the same file');
  }
  if (record !== undefined && existsSync(record)) {
    const old = Buffer.from(readBinaryFile(record, MAX_RECORDING_BYTES));
    if (old.length > 0 && !old.subarray(0, 100).includes(RECORDING_MARK)) {
      throw new InputError('--record would overwrite a file that is no recording', {
        place: { file: record },
        hint: 'Name another file.',
      });
    }
  }
  for (const file of [state, record]) if (file !== undefined) prepareFolder(dirname(file));
  return state !== undefined && existsSync(state);
}

function keepState(world: World, file: string): Autosave {
  const { chain, bundler } = world;
  const autosave = new Autosave(file, () => saveDevnet(world), warn);
  const changed = (): void => autosave.changed();
  chain.onBlock(changed);
  bundler.on(changed);
  if (chain instanceof EmbeddedChain) chain.onRestore(changed);
  return autosave;
}

function keepRecording(world: World, file: string): Autosave {
  const autosave: Autosave = new Autosave(file, () => recorder.scenarioFile(), warn);
  const recorder = new Recorder(world, { onChange: () => autosave.changed(), onProblem: warn });
  return autosave;
}

/** Writes the files now, after every change, and when it is closed. */
export async function keepFiles(
  world: World,
  { state, record }: KeptFiles,
): Promise<{ close(): Promise<void> }> {
  const autosaves = [
    ...(state === undefined ? [] : [keepState(world, state)]),
    ...(record === undefined ? [] : [keepRecording(world, record)]),
  ];
  await Promise.all(autosaves.map((autosave) => autosave.save()));
  return { close: async () => void (await Promise.all(autosaves.map((each) => each.close()))) };
}
