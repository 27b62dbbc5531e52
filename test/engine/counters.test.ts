import { startDevnet } from '../../harness';
import { type Comparison, type Feedback, SITES } from '../../harness/executor/engine/counters';
import { engineCounts } from '../../harness/executor/engine/engine';

const GUESS = 0x1bad_b002_dead_10ccn;
let devnet, execution;

/** Queries the contract under both engines, which must agree, and gives what it counted. */
async function observe(message: string, args: unknown[], logsOperands = true) {
  const seen = { edges: [] as number[], comparisons: [] as Comparison[], texts: [] as string[] };
  const feedback: Feedback = {
    logsOperands,
    take(counters) {
      seen.edges = [...counters.touched].filter((mark) => mark < SITES);
      seen.comparisons = counters.comparisons();
      seen.texts = counters
        .byteComparisons()
        .flatMap((pair) => pair.map((each) => Buffer.from(each).toString()));
    },
  };
  execution.feedback = feedback;
  const { weight, status } = await devnet
    .query(`puzzles.${message}`, { args })
    .finally(() => delete execution.feedback);
  return { ...seen, weight, status };
}

beforeAll(async () => {
  devnet = await startDevnet({ engine: 'both' });
  const bundle = `${__dirname}/../fuzz/planted/built/puzzles.contract`;
  await devnet.deploy('puzzles', { bundle, args: [null] });
  ({ execution } = await devnet.chain.state());
});
afterAll(() => {
  expect(engineCounts.fallbacks).toEqual(new Map());
  return devnet.close();
});

test('counting costs no weight', async () => {
  const { weight } = await devnet.query('puzzles.guess64', { args: [5] });
  expect((await observe('guess64', [5])).weight).toEqual(weight);
});

test('the same path takes the same edges, and another path takes others', async () => {
  const [five, six, right] = [
    await observe('guess64', [5]),
    await observe('guess64', [6]),
    await observe('guess64', [GUESS]),
  ];
  expect(five.edges.length).toBeGreaterThan(20);
  expect(six.edges).toEqual(five.edges);
  expect(right.edges.filter((edge) => !five.edges.includes(edge))).not.toEqual([]);
});

test('operands are logged on request only', async () => {
  const pairs = (await observe('guess64', [12345])).comparisons.map(
    ({ left, right }) => new Set([left, right]),
  );
  expect(pairs).toContainEqual(new Set([12345n, GUESS]));
  expect((await observe('guess64', [12345], false)).comparisons).toEqual([]);
});

test('both halves of a comparison of 128 bits are logged', async () => {
  const operands = (await observe('guess128', [1])).comparisons.flatMap(({ left, right }) => [
    left,
    right,
  ]);
  expect(operands).toEqual(
    expect.arrayContaining([0x7a3f_19c4_88d2_e601n, 0xb5f7_2c90_4e6d_a813n]),
  );
});

test('bytes that are compared are logged whole', async () => {
  expect((await observe('say', ['open, sesame'])).texts).toEqual(
    expect.arrayContaining(['open, sesame', 'open, barley']),
  );
});
