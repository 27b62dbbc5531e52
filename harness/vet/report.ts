// What `vet` gives, and what its --json prints.

import type { Failure } from '../scenario/result';
import type { CheckName, Role } from './catalog';

export const VET_VERSION = 1;

export interface VetFinding {
  check: CheckName;
  /** Its name in the scenario. */
  contract: string;
  /** What happened, why it matters and how to mend it, on a line each. */
  message: string;
  /** A scenario that fails because of it, relative to the working directory. */
  file: string;
  /** The file that declares the contract, and the line. */
  scenario: string;
  line: number;
}

export interface CheckResult {
  check: CheckName;
  contract: string;
  role: Role;
  scenario: string;
  status: 'passed' | 'failed' | 'skipped';
  /** Why it could not run. */
  reason?: string;
}

export interface VetReport {
  version: typeof VET_VERSION;
  findings: VetFinding[];
  checks: CheckResult[];
  /** Of the scenarios that failed by themselves. */
  failures: Failure[];
  interrupted: boolean;
}
