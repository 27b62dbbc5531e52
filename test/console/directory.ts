// What a wallet knows, for tests that need no devnet.

import { readFileSync } from 'node:fs';
import { packageFile } from '../../harness/base/package-files';
import { devKey } from '../../harness/client';
import type { ConsoleSetup } from '../../harness/serve/console/protocol';
import { Directory } from '../../web/wallet/directory';
import { Vault, type Saved } from '../../web/wallet/vault';
import { storageWith } from './storage';

export const ACCOUNT_CODE = '0x01';
export const at = (name: string) => devKey(name).address;

const setup = {
  entryPoint: at('entryPoint'),
  factory: { accountCodeHash: ACCOUNT_CODE },
  latestAccountCodeHash: ACCOUNT_CODE,
  token: { address: at('token'), symbol: 'DEMO', decimals: 0 },
  tokenPaymaster: at('paymaster'),
  named: ['entryPoint', 'token', 'counter', 'paymaster'].map((name) => ({
    name,
    address: at(name),
    isEntity: name === 'paymaster',
  })),
  metadata: {
    [ACCOUNT_CODE]: JSON.parse(
      readFileSync(packageFile('fixtures', 'modular_account.contract'), 'utf8'),
    ),
  },
} as unknown as ConsoleSetup;

export function savedWith(contents: Partial<Saved>): Saved {
  return { ...new Vault(storageWith(), 'key').get(), ...contents };
}

export const directoryOf = (saved: Saved) =>
  new Directory(setup, saved, { symbol: 'UNIT', decimals: 12 });
