import { devKey } from '../../harness/client';
import { at, directoryOf, savedWith } from '../../test/console/directory';
import { credentialOf } from './keys';
import { readRecovery, requestIn, requestQuery } from './recovery';

const [asked, thief, other] = ['eve', 'thief', 'bob'].map((name) => credentialOf(devKey(name)));
const stateOf = (owners) => ({ owners, threshold: 1, recoveries: [] });
const link = requestQuery(asked, { state: stateOf([asked, thief]), block: 1 });
const oldLink = { owner: link.owner };

test.each([
  ['open', link, [asked, thief]],
  ['open', oldLink, [asked, thief]],
  ['outdated', link, [asked, thief, other]],
  ['finished', link, [asked]],
  ['finished', oldLink, [asked]],
])('a request of one of two owners is %s in case %#', async (is, query, owners) => {
  const client = {
    chain: { state: async () => ({ block: { number: 2 } }) },
    bundler: { request: async () => [] },
    modularAccount: async () => ({ state: async () => stateOf(owners) }),
  };
  const context = { client, directory: directoryOf(savedWith({})) };
  const { fate } = await readRecovery(context, at('mine'), requestIn(new URLSearchParams(query)));
  expect(fate).toEqual({ is });
});
