// The scenarios that the benchmark generates.

const SPONSORED = {
  contracts: { token: { fixture: 'psp22_token', args: [1_000_000] } },
  accounts: { wallet: { kind: 'simple', owner: 'bob' } },
  paymasters: { sponsor: { kind: 'verifying', signer: 'charlie', deposit: '10000 UNIT' } },
};

const PAY_DAVE = [{ call: 'token.transfer', args: ['dave', 1, '0x'] }];

/** An account sends tokens in so many sponsored operations, each in a bundle of its own. */
export function sponsoredOperations(count: number, name = `${count} operations`): object {
  return {
    name,
    ...SPONSORED,
    steps: [
      { call: 'token.transfer', args: ['wallet', count, '0x'] },
      { repeat: count, steps: [{ op: 'wallet', paymaster: 'sponsor', calls: PAY_DAVE }] },
      { query: 'token.balance_of', args: ['dave'], expect: { returns: count } },
    ],
  };
}

const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

export function manyScenarios(count: number, operations = 1): object[] {
  return times(count, (index) => sponsoredOperations(operations, `scenario ${index}`));
}

/** Written out, not repeated, so that loading them counts too. */
export function manySteps(count: number): object {
  const calls = times(count, () => ({ call: 'counter.increment' }));
  const check = { query: 'counter.get', expect: { returns: count } };
  return {
    name: 'steps',
    contracts: { counter: { fixture: 'counter' } },
    steps: [...calls, check],
  };
}

/** So many accounts each send an operation. Held ones are all pooled before any is bundled. */
export function manyAccounts(count: number, { hold }: { hold: boolean }): object {
  const wallet = { kind: 'simple', owner: 'bob', balance: '5 UNIT' };
  const calls = [{ call: 'counter.increment' }];
  return {
    name: 'accounts',
    // So many pending operations would get their shared factory throttled.
    bundler: { throttlingSlack: count, banSlack: count },
    contracts: { counter: { fixture: 'counter' } },
    accounts: Object.fromEntries(times(count, (index) => [`wallet${index}`, wallet])),
    steps: [
      ...times(count, (index) => ({ op: `wallet${index}`, calls, hold })),
      ...(hold ? [{ check: { pool: count } }, { bundle: 'now' }] : []),
      { query: 'counter.get', expect: { returns: count } },
    ],
  };
}
