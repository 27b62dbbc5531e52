import { DevnetError, type Path } from '../../base/errors';

export interface MismatchDetails {
  /** Leads from the step to the expectation that does not hold. */
  readonly path: Path;
  readonly expected: string;
  readonly actual: string;
  readonly reason?: string | undefined;
  readonly hint?: string | undefined;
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
