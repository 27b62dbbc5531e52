import { dirname, relative, resolve, sep } from 'node:path';
import type { Hex } from '../base/bytes';
import { memoize } from '../base/memo';
import type { Artifact } from '../contract/artifact';
import { AA_CODES } from '../protocol/entry-point';
import { type CountedFrame, countFrame, emptyAbiCounts, tick, zeros } from './abi-counts';
import type { CoverageBuild, SourceFunction, StackEntry } from './build';
import { loadCoverageBuild, ownerOf } from './build-file';
import {
  type AbiCounts,
  type CoverageData,
  emptyCoverage,
  type FunctionCounts,
  type ProtocolCounts,
  type Tally,
} from './data';
import { evaluate, findEarlyExits } from './early-exit';
import { type Count, COUNTER_SIZE } from './llvm-map';
import { addTallies, mergeCoverage } from './merge';

const REPUTATIONS = ['ok', 'throttled', 'banned'];

/** What a step met of the protocol. */
export interface ProtocolOutcome {
  /** Such as `AA21`. */
  code?: string | undefined;
  /** Such as `STO-031`. */
  rule?: string | undefined;
  reputation?: string | undefined;
}

interface Tracked {
  artifact: Artifact;
  abi: AbiCounts;
  source: (Counted & { build: CoverageBuild; directory: string }) | undefined;
}

interface Counted {
  hits: Map<Count, number>;
  exits: Map<SourceFunction, Tally>;
}

function countsIn({ regions, branches }: SourceFunction): Count[] {
  return [...regions.map(([, count]) => count), ...branches.flatMap(([, ...sides]) => sides)];
}

/** Each count of a build that can be other than zero. */
const countsOf = memoize(({ files }: CoverageBuild): Count[] =>
  files.flatMap(({ functions }) => functions.flatMap(countsIn)).filter((c) => c.length > 0),
);

/** The instances of a generic function add up. */
function countFunctions(
  functions: readonly SourceFunction[],
  { hits, exits }: Counted,
): Record<string, FunctionCounts> {
  const byStart: Record<string, FunctionCounts> = {};
  const of = (count: Count): number => hits.get(count) ?? 0;
  for (const instance of functions) {
    const { name, regions, branches } = instance;
    const [start = '', entry = []] = regions[0] ?? [];
    const sum = (byStart[start] ??= { name, calls: 0, regions: {}, branches: {} });
    sum.calls += of(entry);
    for (const [span, count] of regions) sum.regions[span] = (sum.regions[span] ?? 0) + of(count);
    for (const [span, whenTrue, whenFalse] of branches) {
      const [taken = 0, skipped = 0] = sum.branches[span] ?? [];
      sum.branches[span] = [taken + of(whenTrue), skipped + of(whenFalse)];
    }
    const left = exits.get(instance);
    if (left) sum.exits = addTallies(sum.exits ?? {}, left);
  }
  return byStart;
}

/** Sums up what `Tracing` sees. */
export class CoverageCollector {
  readonly #tracked = new Map<Hex, Tracked>();
  readonly #aliases = new Map<Hex, Hex>();
  readonly #protocol: ProtocolCounts;
  readonly #problems: Tally = {};

  /** `rules` are the ids of the ERC-7562 rules that the bundler can refuse by. */
  constructor({ rules = [] }: { rules?: readonly string[] } = {}) {
    const codes = zeros(Object.keys(AA_CODES));
    this.#protocol = { codes, rules: zeros(rules), reputation: zeros(REPUTATIONS) };
  }

  /** Makes a contract count, with its coverage build if one lies beside `file`. A stale one throws. */
  addArtifact(artifact: Artifact, file: string): void {
    const known = this.#tracked.get(artifact.codeHash);
    if (known?.source) return;
    const build = loadCoverageBuild(artifact, file);
    if (known && !build) return;
    const directory = dirname(resolve(file));
    const owner = ownerOf(build ? resolve(directory, build.crate) : file);
    const empty = emptyAbiCounts(artifact, owner, build !== undefined);
    this.#tracked.set(artifact.codeHash, {
      artifact,
      abi: { ...(known?.abi ?? empty), owner, hasSource: empty.hasSource },
      source: build && { build, directory, hits: new Map(), exits: new Map() },
    });
  }

  /** Counts what runs under one code hash for the contract of another, whose code took its place. */
  alias(onChain: Hex, codeHash: Hex): void {
    if (onChain !== codeHash) this.#aliases.set(onChain, codeHash);
  }

  #find(onChain: Hex): Tracked | undefined {
    return this.#tracked.get(this.#aliases.get(onChain) ?? onChain);
  }

  reached({ code, rule, reputation }: ProtocolOutcome): void {
    tick(this.#protocol.codes, code);
    tick(this.#protocol.rules, rule);
    tick(this.#protocol.reputation, reputation);
  }

  artifactOf(codeHash: Hex): Artifact | undefined {
    return this.#find(codeHash)?.artifact;
  }

  buildOf(codeHash: Hex): CoverageBuild | undefined {
    return this.#find(codeHash)?.source?.build;
  }

  addFrame(frame: CountedFrame): void {
    const tracked = this.#find(frame.codeHash);
    if (tracked) countFrame(tracked.abi, tracked.artifact, frame);
  }

  /** Adds the counters of one frame of a coverage build. `stack` is where that frame ended. */
  addCounters(codeHash: Hex, counters: Uint8Array, stack: readonly StackEntry[] = []): void {
    const source = this.#find(codeHash)?.source;
    if (!source || counters.length === 0) return;
    const view = new DataView(counters.buffer, counters.byteOffset, counters.length);
    // No frame has the weight to count past 32 bits.
    const values = (counter: number): number => view.getUint32(counter * COUNTER_SIZE, true);

    const excess = new Map<Count, number>();
    for (const exit of findEarlyExits(source.build, stack, values)) {
      for (const count of exit.excess) excess.set(count, (excess.get(count) ?? 0) + 1);
      const once = { [`${exit.position.line}:${exit.position.column}`]: 1 };
      source.exits.set(exit.function, addTallies(source.exits.get(exit.function) ?? {}, once));
    }
    for (const count of countsOf(source.build)) {
      const hits = evaluate(count, values) - (excess.get(count) ?? 0);
      if (hits > 0) source.hits.set(count, (source.hits.get(count) ?? 0) + hits);
    }
  }

  addProblem(reason: string): void {
    this.#problems[reason] = (this.#problems[reason] ?? 0) + 1;
  }

  data(): CoverageData {
    const contracts = [...this.#tracked].map(([codeHash, { abi, source }]): CoverageData => {
      const files = source?.build.files.map(({ path, text, functions }) => {
        const file = resolve(source.directory, path);
        const counts = countFunctions(functions, source);
        const key = relative('', file).split(sep).join('/');
        return [key, { owner: ownerOf(file), text, functions: counts }] as const;
      });
      return {
        ...emptyCoverage(),
        files: Object.fromEntries(files ?? []),
        abis: { [codeHash]: abi },
      };
    });
    const rest = { ...emptyCoverage(), protocol: this.#protocol, problems: this.#problems };
    return mergeCoverage([...contracts, rest]);
  }
}
