import { readFileSync } from 'node:fs';
import { packageFile } from '../../harness/base/package-files';
import type { Report } from '../../harness/report/report';

/** The text of a shipped bundle, to stand for a user's own. */
export function fixture(name: string): string {
  return readFileSync(packageFile('fixtures', `${name}.contract`), 'utf8');
}

/** Adds `amount` to a counter, and expects to read `expected` back. That is on line 9. */
export function counting(
  name: string,
  {
    amount = 2,
    expected = amount,
    tag = 'counter',
  }: { amount?: number; expected?: number; tag?: string } = {},
): string {
  return `name: ${JSON.stringify(name)}
tags: [${tag}]
contracts:
  counter: { fixture: counter }
steps:
  - call: counter.add
    args: [${amount}]
  - query: counter.get
    expect: { returns: ${expected} }
`;
}

export function sponsored(name: string, amount: number): string {
  return `name: ${name}
contracts:
  token: { fixture: psp22_token, args: [1000] }
accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }
steps:
  - call: token.transfer
    args: [wallet, 100, 0x]
  - op: wallet
    paymaster: sponsor
    calls:
      - { call: token.transfer, args: [dave, ${amount}, 0x] }
`;
}

/** It runs for far longer than any test waits. */
export const ENDLESS = `name: Long
steps:
  - repeat: 100000
    steps:
      - { transfer: bob, value: 1 }
`;

/** A report without its durations, which are all that may differ between two runs. */
export function withoutTimes(json: string): Report {
  return JSON.parse(json, (key, value) => (key === 'durationMs' ? 0 : value));
}

export function statuses(json: string): Record<string, string> {
  return Object.fromEntries(withoutTimes(json).scenarios.map(({ name, status }) => [name, status]));
}
