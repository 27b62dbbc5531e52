/** What a scenario file may ask of us. docs/reference/scenarios.md states them. */
export const LIMITS = {
  /** Without the saved devnets that are written into it. */
  fileBytes: 4 * 1024 * 1024,
  fileBytesWithState: 64 * 1024 * 1024,
  /** Values in one document, with every alias, include and case expanded. */
  values: 1_000_000,
  nesting: 64,
  includeDepth: 16,
  cases: 1_000,
  /** Steps that one scenario runs, with every `repeat` unrolled. */
  steps: 100_000,
} as const;

export const DEFAULT_STEP_TIMEOUT_MS = 120_000;
export const DEFAULT_SCENARIO_TIMEOUT_MS = 1_800_000;
