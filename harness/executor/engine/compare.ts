// `--engine both`: each runtime call runs on both builds, and they must agree.

import { equalBytes, toHex } from '../../base/bytes';
import { EnvironmentError, Interruption, messageOf } from '../../base/errors';
import { blake2_256 } from '../../base/hash';
import type { CallOutput } from '../execution';
import { NotLoaded } from '../node-source';
import type { HostObserver } from '../observer';
import type { State } from '../state';
import { OutOfTime } from '../time-limit';
import { ObserverLog } from './observer-log';

/** The compiled and the interpreted run of one call differ. That is a bug of aa-devnet. */
export class EngineMismatchError extends EnvironmentError {}

interface ComparedCall {
  method: string;
  input: Uint8Array;
  observer: HostObserver | undefined;
  /** `undefined` if the twin gave the call up. */
  compiled(observer: HostObserver | undefined): CallOutput | undefined;
  interpreted(observer: HostObserver | undefined): CallOutput;
}

/** How a run ended. An observer may end one by an error, and must then end both alike. */
type Ending<Result> = { result: Result } | { error: unknown };

function endingOf<Result>(run: () => Result): Ending<Result> {
  try {
    return { result: run() };
  } catch (error) {
    const isUnfinished = [NotLoaded, OutOfTime, Interruption].some((kind) => error instanceof kind);
    if (isUnfinished) throw error;
    return { error };
  }
}

const rootOf = (state: State | undefined): string => (state ? toHex(state.rootHash()) : 'none');

function describe(what: string, [compiled, interpreted]: string[]): string | undefined {
  if (compiled === interpreted) return undefined;
  return `${what}: compiled ${compiled}, interpreted ${interpreted}`;
}

function differenceOf(
  compiled: Ending<CallOutput>,
  interpreted: Ending<CallOutput>,
): string | undefined {
  if ('error' in compiled || 'error' in interpreted) {
    const errorOf = (side: Ending<CallOutput>): string =>
      'error' in side ? `"${messageOf(side.error)}"` : 'none';
    return describe('its error', [compiled, interpreted].map(errorOf));
  }
  const [a, b] = [compiled.result, interpreted.result];
  if (!equalBytes(a.output, b.output)) {
    const found = a.output.findIndex((byte, index) => byte !== b.output[index]);
    const at = found < 0 ? a.output.length : found;
    const excerpts = [a, b].map(({ output }) => toHex(output.subarray(at, at + 32)));
    return describe(`its output from byte ${at} on`, excerpts);
  }
  return (
    describe('its state root', [a.state, b.state].map(rootOf)) ??
    describe(
      'the state that its dispatch met',
      [a.firstTransaction, b.firstTransaction].map(rootOf),
    )
  );
}

/** Gives the interpreter's result. The observer sees only that run, and the twin gets its answers. */
export function runBoth(call: ComparedCall): CallOutput {
  const log = call.observer && new ObserverLog(call.observer);
  const interpreted = endingOf(() => call.interpreted(log?.recorder()));
  const second = endingOf(() => call.compiled(log?.replayer()));
  const compiled = 'error' in second ? second : second.result && { result: second.result };
  const difference = compiled && differenceOf(compiled, interpreted);
  if (difference !== undefined) {
    const input = toHex(blake2_256(call.input).subarray(0, 8));
    throw new EngineMismatchError(
      `The engines differ on ${call.method} (input ${input}) in ${difference}`,
      {
        hint: 'This is a bug of aa-devnet: please report it. Meanwhile, use --engine interpreter.',
      },
    );
  }
  if ('error' in interpreted) throw interpreted.error;
  return interpreted.result;
}
