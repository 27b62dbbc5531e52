export const COVERAGE_VERSION = 1;

/** Whose a contract or a source file is. Totals leave out test doubles and what is excluded. */
export type Owner = 'user' | 'shipped' | 'double' | 'excluded';

/** How often each name was reached, those that never were included. */
export type Tally = Record<string, number>;

/** `line:column-line:column`, counted from 1, the end exclusive. */
export type Span = string;

export interface FunctionCounts {
  name: string;
  calls: number;
  regions: Record<Span, number>;
  /** How often each condition was true, and false. */
  branches: Record<Span, [number, number]>;
  /** By `line:column`, how often a frame ended there, in the middle of a region. */
  exits?: Tally | undefined;
}

export interface FileCounts {
  owner: Owner;
  text: string;
  /** By the span of the function's first region. */
  functions: Record<Span, FunctionCounts>;
}

export interface AbiCounts {
  contract: string;
  owner: Owner;
  /** Whether it has a coverage build, and so a share in `files`. */
  hasSource: boolean;
  constructors: Tally;
  messages: Tally;
  errors: Tally;
  events: Tally;
}

export interface ProtocolCounts {
  /** AAxx codes. */
  codes: Tally;
  /** ERC-7562 rules. */
  rules: Tally;
  reputation: Tally;
}

/** Plain JSON, in which every number is a sum: the parts of a run add up to exactly the whole. */
export interface CoverageData {
  version: typeof COVERAGE_VERSION;
  /** By path, relative to the folder that the run started in. */
  files: Record<string, FileCounts>;
  /** By code hash. */
  abis: Record<string, AbiCounts>;
  protocol: ProtocolCounts;
  /** Why some calls were not counted, and how many for each reason. */
  problems: Tally;
}

export function emptyCoverage(): CoverageData {
  const protocol = { codes: {}, rules: {}, reputation: {} };
  return { version: COVERAGE_VERSION, files: {}, abis: {}, protocol, problems: {} };
}
