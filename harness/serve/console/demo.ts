// The contracts that the console's wallet needs, and that a plain devnet does not have.

import type { Address } from '../../base/address';
import { largest, wholeToken } from '../../base/amount';
import { InputError } from '../../base/errors';
import { loadFixture } from '../../contract/artifact-file';
import { ampleDeposit } from '../../contract/prices';
import type { DevnetContext } from '../../devnet/context';
import { fund } from '../../devnet/declare/funding';
import type { Devnet } from '../../devnet/devnet';
import { mustSucceed } from '../../devnet/outcome';
import type { ConsoleMethods, ConsoleSetup } from './protocol';

const TOKEN = { symbol: 'DEMO', decimals: 12 };
const WHOLE_TOKEN = 10n ** BigInt(TOKEN.decimals);
const FAUCET_TOKENS = 1000n * WHOLE_TOKEN;
const SIGNER = 'demoSponsorKey';

export type Demo = Pick<ConsoleSetup, 'factory' | 'token' | 'sponsor' | 'tokenPaymaster'>;

/** 1 UNIT, or more on a chain where that buys little storage. */
async function fundingUnit({ chain }: Devnet): Promise<bigint> {
  return largest([wholeToken(), ampleDeposit((await chain.state()).metadata)]);
}

/** Deploys what is missing: a restored snapshot or a saved state may have some of it. */
export async function provideDemo(devnet: Devnet, { names }: DevnetContext): Promise<Demo> {
  async function provide(
    name: string,
    fixture: string,
    add: (name: string) => Promise<Address>,
  ): Promise<Address> {
    const known = names.find(name);
    if (!known) return add(name);
    // Not by its code, since an earlier release may have deployed it.
    if (known.artifact?.name === loadFixture(fixture).name) return known.address;
    throw new InputError(`The console needs the name "${name}" for its own ${fixture}`, {
      hint: 'Rename that in the scenario that the devnet starts with.',
    });
  }
  const contract = (name: string, fixture: string, args: unknown[]): Promise<Address> =>
    provide(name, fixture, () => devnet.deploy(name, { fixture, args }));

  const factory = await provide('demoFactory', 'account_factory', (name) =>
    devnet.addFactory(name, { kind: 'modular' }),
  );
  const token = await contract('demoToken', 'psp22_token', [10n ** 12n * WHOLE_TOKEN]);
  await contract('demoCounter', 'counter', []);
  // Anyone could sign with a development key, and a real node's deposit comes from the funder.
  if (!names.find(SIGNER)) await devnet.addKey(SIGNER);
  const deposit = 1000n * (await fundingUnit(devnet));
  const sponsor = await provide('demoSponsor', 'verifying_paymaster', (name) =>
    devnet.addPaymaster(name, { kind: 'verifying', signer: SIGNER, deposit }),
  );
  const tokenPaymaster = await provide('demoTokenPaymaster', 'token_paymaster', (name) =>
    devnet.addPaymaster(name, {
      kind: 'token',
      token,
      price: 20n * WHOLE_TOKEN,
      credit: deposit / 2n,
      deposit,
    }),
  );
  const { accountCodeHash = loadFixture('modular_account').codeHash } = names.get(
    'factory',
    'demoFactory',
  ).factory;
  return {
    factory: { address: factory, accountCodeHash },
    token: { address: token, ...TOKEN },
    sponsor,
    tokenPaymaster,
  };
}

export async function pourFaucet(
  devnet: Devnet,
  context: DevnetContext,
  to: Address,
): Promise<ReturnType<ConsoleMethods['console_faucet']>> {
  const balance = 100n * (await fundingUnit(devnet));
  await fund(context, to, balance);
  const args = [to, FAUCET_TOKENS, '0x'];
  await mustSucceed('send tokens', devnet.call('demoToken.transfer', { args }));
  return { balance: String(balance), tokens: String(FAUCET_TOKENS) };
}
