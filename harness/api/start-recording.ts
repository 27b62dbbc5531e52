import { messageOf } from '../base/errors';
import type { AnyDevnet } from '../devnet/devnet';
import { contextOf } from '../devnet/methods';
import { Recorder } from '../record/recorder';

export interface Recording {
  /** The text of a scenario file that does again what has happened so far. */
  scenarioFile(): Promise<string>;
  /** Records nothing more. What was recorded stays. */
  stop(): void;
}

export async function startRecording(devnet: AnyDevnet): Promise<Recording> {
  const recorder = new Recorder(contextOf(devnet), {
    onChange: () => undefined,
    onProblem: (problem) => process.emitWarning(messageOf(problem)),
  });
  // This waits until the first state is saved, which the caller's next action must not be part of.
  await recorder.scenarioFile();
  return { scenarioFile: () => recorder.scenarioFile(), stop: () => recorder.stop() };
}
