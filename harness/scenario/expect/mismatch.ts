import { DevnetError, type Path } from '../../base/errors';
import type { CallTrace } from '../../trace/call-trace';
import type { Counterexample } from '../result';

export interface MismatchDetails {
  /** Leads from the step to the expectation that does not hold. */
  readonly path: Path;
  readonly expected: string;
  readonly actual: string;
  readonly reason?: string | undefined;
  readonly hint?: string | undefined;
  readonly counterexample?: Counterexample;
  readonly trace?: CallTrace;
}

/** The chain did something other than what the scenario says. */
export class Mismatch extends DevnetError {
  readonly path: Path;

  constructor(
    message: string,
    readonly details: MismatchDetails,
  ) {
    super(message, { hint: details.hint });
    this.path = details.path;
  }
}
