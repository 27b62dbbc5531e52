import type * as z from 'zod';
import type { Address } from '../../base/address';
import { deriveKey, KEY_SCHEMES, type KeyPair, type KeyScheme } from '../../base/keys';
import type { Artifact } from '../../contract/artifact';
import { amount, mapping, oneOf, option, parseOptions, within } from '../../options/options';
import { saltFor, type DevnetContext } from '../context';
import type { Named } from '../names';
import type { Section } from '../roles';
import { accountOptions, addAccount, factoryOf } from './account';
import { artifactOf } from './artifact-source';
import { contractOptions, deploy } from './deploy';
import { addAggregator, addFactory, addPaymaster } from './entities';
import { aggregatorOptions, factoryOptions, paymasterOptions } from './entities';
import { fund } from './funding';
import { upload } from './upload';

const keyFields = mapping({
  scheme: oneOf(KEY_SCHEMES).describe('By default sr25519'),
  balance: amount.describe('By default 0'),
}).partial();

const keyOptions = option<z.input<typeof keyFields>, z.output<typeof keyFields>>(
  () => keyFields.nullable(),
  (input) => parseOptions(keyFields, input ?? {}),
);

export function keyNamed(
  devnet: DevnetContext,
  name: string,
  options: z.output<typeof keyOptions>,
): Named {
  const keys = new Map<KeyScheme, KeyPair>();
  const key = (scheme = options.scheme ?? 'sr25519'): KeyPair => {
    const pair = keys.get(scheme) ?? deriveKey(saltFor(devnet, `key ${name}`), [], scheme);
    keys.set(scheme, pair);
    return pair;
  };
  return { name, address: key().address, key };
}

async function addKey(
  devnet: DevnetContext,
  name: string,
  options: z.output<typeof keyOptions>,
): Promise<Address> {
  const named = keyNamed(devnet, name, options);
  await within(['balance'], () => fund(devnet, named.address, options.balance ?? 0n));
  devnet.names.add(named);
  return named.address;
}

/** What can be declared, in the order in which it is set up unless one thing mentions another. */
export const SECTIONS = {
  keys: keyOptions.describe('Keys besides alice … ferdie'),
  contracts: contractOptions.describe('Contracts, deployed before the first step'),
  factories: factoryOptions.describe('Account factories, besides the shipped ones'),
  aggregators: aggregatorOptions.describe('Signature aggregators'),
  accounts: accountOptions.describe('Smart accounts, counterfactual until their first operation'),
  paymasters: paymasterOptions.describe('Paymasters'),
} satisfies Record<Section, z.ZodType>;
export type DeclarationInput<Of extends Section> = z.input<(typeof SECTIONS)[Of]>;
type Options = { [Of in Section]: z.output<(typeof SECTIONS)[Of]> };

const ADD: {
  [Of in Section]: (devnet: DevnetContext, name: string, options: Options[Of]) => Promise<Address>;
} = {
  keys: addKey,
  contracts: deploy,
  factories: addFactory,
  aggregators: addAggregator,
  accounts: addAccount,
  paymasters: addPaymaster,
};

/** Sets something up and gives it a name. */
export async function declare<Of extends Section>(
  devnet: DevnetContext,
  section: Of,
  name: string,
  input: unknown,
): Promise<Address> {
  const options = parseOptions(SECTIONS[section], input) as Options[Of];
  devnet.names.checkFree(name);
  const address = await ADD[section](devnet, name, options);
  devnet.names.add({ ...devnet.names.find(name), name, address, declaration: { section, input } });
  return address;
}

/** A part of the set-up that is the same in every scenario that needs it. */
export interface Need {
  readonly key: string;
  readonly code: Artifact;
  provide(devnet: DevnetContext): Promise<unknown>;
}

/** Loads a declaration's artifact, and tells what can be done for it in advance. */
export function needsOf(section: Section, options: Options[Section]): Need[] {
  if (section === 'keys') return [];
  const code = 'code' in options ? options.code() : artifactOf(options as Options['contracts']);
  const account = section === 'accounts' ? (options as Options['accounts']) : undefined;
  if (account && account.options.factory === undefined) {
    const key = `account ${account.kindName} ${code.codeHash}`;
    return [{ key, code, provide: (devnet) => factoryOf(devnet, account) }];
  }
  const exists = 'address' in options && options.address !== undefined;
  const provide = async (devnet: DevnetContext): Promise<unknown> => exists || upload(devnet, code);
  return [{ key: `code ${exists} ${code.codeHash}`, code, provide }];
}
