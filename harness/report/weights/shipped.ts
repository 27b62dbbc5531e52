import { lazy } from '../../base/lazy';
import { packageFile } from '../../base/package-files';
import { fixtureNames, loadFixture } from '../../contract/artifact-file';
import { OutputFolder } from '../../toolchain/manifest';

/** The start of the hash of each shipped contract's code, and of the runtime, by name. */
export type ShippedCode = Readonly<Record<string, string>>;

export const RUNTIME = 'runtime';
const DIGITS = 16;

export const shippedCode: () => ShippedCode = lazy(() => ({
  ...Object.fromEntries(
    fixtureNames()
      .toSorted()
      .map((name) => [name, loadFixture(name).codeHash.slice(2, 2 + DIGITS)]),
  ),
  [RUNTIME]:
    new OutputFolder(packageFile('fixtures')).entry('runtime.wasm')?.file.slice(0, DIGITS) ?? '',
}));

/** What 0.1.0 shipped. Its snapshots do not say so themselves. */
export const FIRST_RELEASE: ShippedCode = {
  account_factory: '0ad04382c522ae7d',
  allow_list_paymaster: '976df2c02eb8cfef',
  bls_account: '904847e9d8a398b5',
  bls_aggregator: 'f982a6826fb8cb01',
  counter: '5aac81193559900c',
  entry_point: '547f94bdad3a3952',
  failing_paymaster: 'ddfa35d0af9ee964',
  modular_account: '9e358c6164701d86',
  psp22_token: 'b0c5ad4c163dc311',
  simple_account: 'd2920b4e00c4f65b',
  test_double: 'aa9383eef33310a7',
  token_paymaster: '6c8745a4c5bc06c7',
  upgraded_account: 'dd0fd1d35f52cfef',
  verifying_paymaster: '1ee1f0d4b05fec71',
  [RUNTIME]: 'b6e8f58803cd0134',
};

/** The names whose code is not what it was. */
export function changedSince(earlier: ShippedCode): string[] {
  return Object.keys(shippedCode()).filter((name) => earlier[name] !== shippedCode()[name]);
}
