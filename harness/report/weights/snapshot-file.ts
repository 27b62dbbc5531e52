import { existsSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import * as z from 'zod';
import { InputError } from '../../base/errors';
import { writeWhole } from '../../base/output-file';
import { groupBy, sortedByKey } from '../group-by';
import { readStored } from '../stored-json';
import { changedSince, FIRST_RELEASE, shippedCode } from './shipped';
import { FIGURES, type WeightEntry, type WeightSnapshot } from './snapshot';

const VERSION = 1;

const integer = z.string().regex(/^-?\d{1,40}$/, 'expected an integer in quotes');
const byName = <Item extends z.ZodType>(item: Item): z.ZodRecord<z.ZodString, Item> =>
  z.record(z.string(), item);
const figures = z.object({ refTime: integer, proofSize: integer, storageDeposit: integer });
const schema = z.object({
  weights: byName(byName(byName(figures))),
  shipped: byName(z.string()).optional(),
  /** By file and scenario: where what was shipped differed, for those that a write did not play. */
  shippedEarlier: byName(byName(byName(z.string()))).optional(),
});

export function readSnapshot(file: string): WeightSnapshot {
  if (!existsSync(file)) {
    throw new InputError(`There is no weight snapshot ${file}`, {
      hint: 'Make it with: aa-devnet weights write',
    });
  }
  const hint = 'Restore it, or remove it and run: aa-devnet weights write';
  const {
    weights,
    shipped = FIRST_RELEASE,
    shippedEarlier,
  } = readStored(file, {
    name: 'a weight snapshot',
    version: VERSION,
    schema,
    hint,
  });
  return Object.entries(weights).flatMap(([path, scenarios]) =>
    Object.entries(scenarios).flatMap(([scenario, steps]) =>
      Object.entries(steps).map(([step, { refTime, proofSize, storageDeposit }]) => ({
        path: resolve(dirname(file), path),
        scenario,
        step,
        shipped: () => ({ ...shipped, ...shippedEarlier?.[path]?.[scenario] }),
        figures: {
          refTime: BigInt(refTime),
          proofSize: BigInt(proofSize),
          storageDeposit: BigInt(storageDeposit),
        },
      })),
    ),
  );
}

function block(members: [name: string, value: string][], depth: number): string {
  const lines = members.map(
    ([name, value]) => `${'  '.repeat(depth + 1)}${JSON.stringify(name)}: ${value}`,
  );
  return members.length === 0 ? '{}' : `{\n${lines.join(',\n')}\n${'  '.repeat(depth)}}`;
}

/** JSON with one step on each line. Files and scenarios are sorted; steps are as they ran. */
export function writeSnapshot(file: string, snapshot: WeightSnapshot): void {
  const sortedBlock = (
    entries: WeightSnapshot,
    depth: number,
    keyOf: (entry: WeightEntry) => string,
    inner: (group: WeightSnapshot) => string,
  ): string =>
    block(
      sortedByKey(groupBy(entries, keyOf)).map(([key, group]) => [key, inner(group)]),
      depth,
    );
  const line = ({ step, figures }: WeightEntry): [string, string] => [
    step,
    `{ ${FIGURES.map((name) => `"${name}": "${figures[name]}"`).join(', ')} }`,
  ];
  const nameOf = ({ path }: WeightEntry): string =>
    relative(dirname(file), path).split(sep).join('/');
  const weights = sortedBlock(snapshot, 1, nameOf, (ofFile) =>
    sortedBlock(
      ofFile,
      2,
      ({ scenario }) => scenario,
      (steps) => block(steps.map(line), 3),
    ),
  );
  const differences = ({ shipped }: WeightEntry): [string, string][] =>
    changedSince(shipped()).map((name) => [name, JSON.stringify(shipped()[name] ?? '')]);
  const older = snapshot.filter((entry) => differences(entry).length > 0);
  const earlier = sortedBlock(older, 1, nameOf, (ofFile) =>
    sortedBlock(
      ofFile,
      2,
      ({ scenario }) => scenario,
      (steps) => block(steps.slice(0, 1).flatMap(differences), 3),
    ),
  );
  // On one line, which changes only with a release.
  const shipped = JSON.stringify(shippedCode());
  writeWhole(
    file,
    `${block(
      [
        ['version', String(VERSION)],
        ['weights', weights],
        ['shipped', shipped],
        ...(older.length > 0 ? [['shippedEarlier', earlier] as [string, string]] : []),
      ],
      0,
    )}\n`,
  );
}
