import type * as z from 'zod';
import type { Address } from '../../base/address';
import { concat } from '../../base/bytes';
import { bytes, flag, parseOptions, text, within, type Schema } from '../../options/options';
import { encodeCalls } from '../../protocol/calls';
import { counterfactualAccount } from '../../protocol/factory';
import { asText } from '../../scale/value';
import { saltFor, type DevnetContext } from '../context';
import { ACCOUNT_KINDS } from '../kinds';
import type { AccountKind, AccountSetup } from '../kinds/kind';
import { ownAccount } from '../kinds/own';
import type { Account } from '../roles';
import { isDeployed } from '../state';
import { encodeConstruction } from './deploy';
import { defaultFactory, NO_OPTIONS } from './entities';
import { fundsOptions, provideFunds } from './funds';
import { contextFor } from './kind-context';
import { kindOption, type Declared, type KindInput } from './kind-option';
import { upload } from './upload';

const common = fundsOptions.extend({
  deployed: flag.describe('Deploys it now, not in its first operation').optional(),
  factory: text.describe('A declared factory, in place of the shipped one').optional(),
  factoryData: bytes.describe("By default a salt and then the constructor's input").optional(),
});

export const accountOptions: Schema<
  Declared<AccountKind, z.output<typeof common>>,
  KindInput<typeof ACCOUNT_KINDS, typeof ownAccount, z.input<typeof common>>
> = kindOption('account', ACCOUNT_KINDS as Record<string, AccountKind>, ownAccount, common);

type DeclaredAccount = z.output<typeof accountOptions>;

/** The name of an account's factory, which is deployed unless the account names one. */
export async function factoryOf(devnet: DevnetContext, declared: DeclaredAccount): Promise<string> {
  const { factory } = declared.options;
  const code = declared.code();
  if (factory === undefined) return defaultFactory(devnet, declared.kindName ?? code.name, code);
  const { name } = within(['factory'], () => devnet.names.get('factory', factory));
  await upload(devnet, code);
  return name;
}

export function accountOf(
  { address, ...deployment }: { address: Address } & Pick<Account, 'factory' | 'factoryData'>,
  behaviour: () => Promise<{ kind: AccountKind; setup: AccountSetup<Record<string, unknown>> }>,
): Account {
  return {
    ...deployment,
    async signer(signers, given) {
      const { kind, setup } = await behaviour();
      const signing = within(['signing'], () =>
        parseOptions(kind.signing ?? NO_OPTIONS, given ?? {}),
      );
      return setup.signer({ address, signers, signing });
    },
    encodeCalls: async (calls) =>
      (await behaviour()).setup.encodeCalls?.(calls) ?? encodeCalls(calls),
  };
}

export async function addAccount(
  devnet: DevnetContext,
  name: string,
  declared: DeclaredAccount,
): Promise<Address> {
  const { kind, options } = declared;
  const artifact = declared.code();
  within(['bundle'], () => devnet.register(artifact));
  const context = contextFor(devnet, name, artifact);
  const setup = await kind.setUp(options, context);
  const { input } = encodeConstruction(devnet, name, artifact, setup);
  const factory = devnet.names.get('factory', await factoryOf(devnet, declared));
  const { accountCodeHash } = factory.factory;
  const salt = saltFor(devnet, name);
  const factoryData = options.factoryData ?? concat(salt, input);
  const create = [`${factory.name}.create_account`, { args: [factoryData] }] as const;
  const address =
    accountCodeHash && !options.factoryData
      ? counterfactualAccount({ address: factory.address, accountCodeHash }, input, salt).sender
      : asText(await context.query(...create));

  const account = accountOf({ address, factory: factory.address, factoryData }, async () => ({
    kind,
    setup,
  }));
  devnet.names.add({ name, address, artifact, account });
  // Only a contract that exists can stake.
  const isStaked = options.stake !== undefined && options.stake.amount !== 0n;
  if ((options.deployed || isStaked) && !(await isDeployed(devnet, address))) {
    await context.call(...create);
  }
  await setup.finish?.(address);
  await provideFunds(devnet, name, options);
  return address;
}
