import { packageFile } from '../../harness/base/package-files';

/** The bugs that each contract of planted/ can be given, with the fewest actions that show each. */
export const PLANTED = {
  puzzles: {
    Magic32: 1,
    Magic64: 1,
    Magic128: 1,
    Payment: 1,
    Password: 1,
    Nested: 1,
    Window: 2,
    Derived: 2,
    Reveal: 2,
    Ticket: 3,
    Stages: 3,
    Order: 6,
    Count: 18,
  },
  bank: { SelfTransfer: 2, Division: 3, Overvesting: 3, DoubleRefund: 5 },
} as const;

export type PlantedContract = keyof typeof PLANTED;

/** Rebuild with `aa-devnet build test/fuzz/planted --out-dir test/fuzz/planted/built --no-coverage`. */
export const plantedBundle = (contract: PlantedContract): string =>
  packageFile('test', 'fuzz', 'planted', 'built', `${contract}.contract`);
