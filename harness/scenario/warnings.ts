import type { Warning } from '../base/warning';
import type { Position } from './load/tree';

/** docs/reference/reports.md explains each. */
export type WarningCode =
  | 'always-holds'
  | 'empty-folder'
  | 'left-in-pool'
  | 'misread-skip'
  | 'misread-tags'
  | 'never-succeeded'
  | 'passed-over'
  | 'ran-nothing'
  | 'unconfirmed-failure'
  | 'recorded-code'
  | 'unknown-pallet'
  | 'unmatched-tag'
  | 'unverified-state'
  | 'xcm-not-carried';

export function warningAt({ file, line }: Position, code: WarningCode, message: string): Warning {
  return { code, message, file: file.name, line };
}
