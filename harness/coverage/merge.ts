import { InputError } from '../base/errors';
import { describeInput } from '../base/text';
import {
  type AbiCounts,
  COVERAGE_VERSION,
  type CoverageData,
  emptyCoverage,
  type FileCounts,
  type FunctionCounts,
  type Tally,
} from './data';

/** Keys come out sorted, so that the order of the parts leaves no mark. */
function union<Item>(
  a: Record<string, Item>,
  b: Record<string, Item>,
  combine: (a: Item, b: Item, key: string) => Item,
  alone: (item: Item) => Item = (item) => item,
): Record<string, Item> {
  const merged = new Map(Object.entries(a));
  for (const [key, item] of Object.entries(b)) {
    const known = merged.get(key);
    merged.set(key, known === undefined ? alone(item) : combine(known, item, key));
  }
  return Object.fromEntries([...merged].sort(([x], [y]) => (x < y ? -1 : 1)));
}

export const addTallies = (a: Tally, b: Tally): Tally => union(a, b, (x, y) => x + y);
const least = <Text extends string>(a: Text, b: Text): Text => (a < b ? a : b);

function addFunctions(a: FunctionCounts, b: FunctionCounts): FunctionCounts {
  return {
    name: least(a.name, b.name),
    calls: a.calls + b.calls,
    regions: addTallies(a.regions, b.regions),
    branches: union(a.branches, b.branches, (x, y) => [x[0] + y[0], x[1] + y[1]]),
    ...((a.exits ?? b.exits) && { exits: addTallies(a.exits ?? {}, b.exits ?? {}) }),
  };
}

function addFiles(a: FileCounts, b: FileCounts, path: string): FileCounts {
  if (a.text !== b.text) {
    throw new InputError(`The coverage to be merged is of two versions of ${path}`, {
      hint: 'Run every part on the same source.',
    });
  }
  const sorted = (counts: FunctionCounts): FunctionCounts =>
    addFunctions({ ...counts, calls: 0, regions: {}, branches: {}, exits: undefined }, counts);
  return { ...a, functions: union(a.functions, b.functions, addFunctions, sorted) };
}

function addAbis(a: AbiCounts, b: AbiCounts): AbiCounts {
  return {
    contract: least(a.contract, b.contract),
    owner: least(a.owner, b.owner),
    hasSource: a.hasSource || b.hasSource,
    constructors: addTallies(a.constructors, b.constructors),
    messages: addTallies(a.messages, b.messages),
    errors: addTallies(a.errors, b.errors),
    events: addTallies(a.events, b.events),
  };
}

const NO_TALLIES = { constructors: {}, messages: {}, errors: {}, events: {} };

/** Adds up the coverage of shards or workers. The order of the parts makes no difference. */
export function mergeCoverage(parts: readonly CoverageData[]): CoverageData {
  return parts.reduce((sum, part) => {
    if (part.version !== COVERAGE_VERSION) {
      throw new InputError(
        `Expected coverage of version ${COVERAGE_VERSION}, found ${describeInput(part.version)}`,
        { hint: 'Make and merge all parts with the same version of aa-devnet.' },
      );
    }
    return {
      version: COVERAGE_VERSION,
      files: union(sum.files, part.files, addFiles, (file) =>
        addFiles({ ...file, functions: {} }, file, ''),
      ),
      abis: union(sum.abis, part.abis, addAbis, (abi) => addAbis({ ...abi, ...NO_TALLIES }, abi)),
      protocol: {
        codes: addTallies(sum.protocol.codes, part.protocol.codes),
        rules: addTallies(sum.protocol.rules, part.protocol.rules),
        reputation: addTallies(sum.protocol.reputation, part.protocol.reputation),
      },
      problems: addTallies(sum.problems, part.problems),
    };
  }, emptyCoverage());
}
