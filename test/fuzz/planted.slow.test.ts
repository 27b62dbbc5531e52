import { fuzz, startDevnet } from '../../harness';
import { PLANTED, plantedBundle, type PlantedContract } from './bugs';

let devnet, fresh;
beforeAll(async () => {
  devnet = await startDevnet();
  fresh = await devnet.snapshot();
});
afterAll(() => devnet.close());

async function search(contract: PlantedContract, bug: string | null, options = {}) {
  await fresh.restore();
  await devnet.deploy(contract, { bundle: plantedBundle(contract), args: [bug] });
  return fuzz(devnet, {
    fuzz: contract,
    failOn: contract === 'bank' ? 'trap' : [],
    invariants: [{ query: `${contract}.is_sound`, expect: { returns: true } }],
    ...options,
  });
}

const BUGS = Object.entries(PLANTED).flatMap(([contract, bugs]) =>
  Object.entries(bugs).map(([bug, actions]) => ({
    contract: contract as PlantedContract,
    bug,
    actions,
  })),
);

test.each(BUGS)(
  '$bug is found, and shrunk to $actions actions',
  async ({ contract, bug, actions }) => {
    expect((await search(contract, bug)).failure).toMatchObject({ actions });
  },
  300_000,
);

test.each(['puzzles', 'bank'] as const)(
  'the correct %s raises no alarm',
  async (contract) => {
    expect(await search(contract, null, { runs: 40 })).toMatchObject({
      failure: undefined,
      unconfirmed: 0,
      runs: 40,
      actions: 1200,
    });
  },
  300_000,
);

test('no sequence is longer than the depth', async () => {
  const options = { fuzz: ['bank.deposit', 'bank.transfer'], runs: 600 };
  expect((await search('bank', 'SelfTransfer', { ...options, depth: 1 })).failure).toBeUndefined();
  expect((await search('bank', 'SelfTransfer', { ...options, depth: 2 })).failure).toBeDefined();
});

test('the same seed gives the same search, and another seed another', async () => {
  const messagesWith = async (seed) => (await search('bank', null, { runs: 3, seed })).messages;
  const first = await messagesWith(7);
  expect(await messagesWith(7)).toEqual(first);
  expect(await messagesWith(8)).not.toEqual(first);
});
