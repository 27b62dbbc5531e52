import type { Hex } from '../base/bytes';
import type { Call } from '../protocol/calls';
import type { UserOperation } from '../protocol/operation';
import type { Callee } from './callee';

export interface ResolvedCall extends Call {
  readonly label: string;
  /** Unknown for a transfer, and for raw input that fits no message that we know. */
  readonly callee: Callee | undefined;
}

export interface SentOperation {
  readonly op: UserOperation;
  readonly hash: Hex;
  /** With these, the error of a call can be read. */
  readonly calls: readonly ResolvedCall[];
}
