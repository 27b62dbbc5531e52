// Paymasters, factories and aggregators: deployed at once, and staked if they are shipped.

import type * as z from 'zod';
import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { Artifact } from '../../contract/artifact';
import { mapping, parseOptions, type Schema } from '../../options/options';
import { saltFor, type DevnetContext } from '../context';
import { ACCOUNT_KINDS, AGGREGATOR_KINDS, FACTORY_KINDS, PAYMASTER_KINDS } from '../kinds';
import type {
  AggregatorKind,
  Construction,
  FactoryKind,
  Kind,
  PaymasterKind,
  PaymasterSetup,
} from '../kinds/kind';
import { ownAggregator, ownFactory, ownPaymaster } from '../kinds/own';
import type { Named } from '../names';
import type { Paymaster } from '../roles';
import { artifactOf } from './artifact-source';
import { instantiate } from './deploy';
import { ensureStake, fundsOptions, provideFunds } from './funds';
import { contextFor } from './kind-context';
import { kindOption, type Declared, type KindInput } from './kind-option';
import { upload } from './upload';

type Funds = z.output<typeof fundsOptions>;
type Section<
  OfKind,
  Kinds extends Record<string, Kind<z.ZodObject, unknown>>,
  Own extends Kind<z.ZodObject, unknown>,
> = Schema<Declared<OfKind, Funds>, KindInput<Kinds, Own, z.input<typeof fundsOptions>>>;

export const NO_OPTIONS = mapping({});
const FACTORY_FIXTURE = 'account_factory';

function factoryArgs(entryPoint: Address, manager: Address, accountCodeHash: Hex): unknown {
  return [entryPoint, manager, accountCodeHash];
}

/** The shipped factory, for accounts of this fixture. */
function shippedFactory(accountFixture: string): FactoryKind<typeof NO_OPTIONS> {
  return {
    fixture: FACTORY_FIXTURE,
    options: NO_OPTIONS,
    async setUp(_options, { upload: uploadFixture, domain, manager }) {
      const accountCodeHash = await uploadFixture(accountFixture);
      return { args: factoryArgs(domain.entryPoint, manager, accountCodeHash), accountCodeHash };
    },
  };
}

type ShippedFactories = Record<
  Exclude<keyof typeof ACCOUNT_KINDS, keyof typeof FACTORY_KINDS>,
  FactoryKind<typeof NO_OPTIONS>
>;

const factoryKinds = {
  ...(Object.fromEntries(
    Object.entries(ACCOUNT_KINDS).map(([name, { fixture }]) => [name, shippedFactory(fixture)]),
  ) as ShippedFactories),
  ...FACTORY_KINDS,
};

export const paymasterOptions: Section<PaymasterKind, typeof PAYMASTER_KINDS, typeof ownPaymaster> =
  kindOption(
    'paymaster',
    PAYMASTER_KINDS as Record<string, PaymasterKind>,
    ownPaymaster,
    fundsOptions,
  );

export const factoryOptions: Section<FactoryKind, typeof factoryKinds, typeof ownFactory> =
  kindOption('factory', factoryKinds as Record<string, FactoryKind>, ownFactory, fundsOptions);

export const aggregatorOptions: Section<
  AggregatorKind,
  typeof AGGREGATOR_KINDS,
  typeof ownAggregator
> = kindOption(
  'aggregator',
  AGGREGATOR_KINDS as Record<string, AggregatorKind>,
  ownAggregator,
  fundsOptions,
);

async function addEntity<Setup extends Construction>(
  devnet: DevnetContext,
  name: string,
  declared: Declared<Kind<z.ZodObject, Setup>, Funds>,
  roleOf: (setup: Setup, address: Address) => Partial<Named>,
): Promise<Address> {
  const { kind, kindName, options } = declared;
  const artifact = declared.code();
  const setup = await kind.setUp(options, contextFor(devnet, name, artifact));
  const address = await instantiate(devnet, name, artifact, setup);
  devnet.names.add({ name, address, artifact, ...roleOf(setup, address) });
  await setup.finish?.(address);
  await provideFunds(devnet, name, {
    ...options,
    stake: options.stake ?? (kindName ? {} : undefined),
  });
  return address;
}

export function paymasterOf(
  address: Address,
  behaviour: () => Promise<{ kind: PaymasterKind; setup: PaymasterSetup<Record<string, unknown>> }>,
): Paymaster {
  return {
    async sponsor(terms) {
      const { kind, setup } = await behaviour();
      return setup.sponsor(address, parseOptions(kind.terms ?? NO_OPTIONS, terms));
    },
  };
}

export function addPaymaster(
  devnet: DevnetContext,
  name: string,
  declared: z.output<typeof paymasterOptions>,
): Promise<Address> {
  const { kind } = declared;
  return addEntity(devnet, name, declared, (setup, address) => ({
    paymaster: paymasterOf(address, async () => ({ kind, setup })),
  }));
}

export function addFactory(
  devnet: DevnetContext,
  name: string,
  declared: z.output<typeof factoryOptions>,
): Promise<Address> {
  return addEntity(devnet, name, declared, ({ accountCodeHash }) => ({
    factory: { accountCodeHash },
  }));
}

export function addAggregator(
  devnet: DevnetContext,
  name: string,
  declared: z.output<typeof aggregatorOptions>,
): Promise<Address> {
  return addEntity(devnet, name, declared, () => ({}));
}

/** The name of the staked factory for accounts of this code, such as `simpleFactory`. */
export async function defaultFactory(
  devnet: DevnetContext,
  stem: string,
  code: Artifact,
): Promise<string> {
  const { names, entryPoint, funder } = devnet;
  const isOurs = (name: string): boolean =>
    names.find(name)?.factory?.accountCodeHash === code.codeHash;
  let name = `${stem}Factory`;
  for (let number = 2; names.find(name) && !isOurs(name); number++)
    name = `${stem}Factory${number}`;
  if (!isOurs(name)) {
    const accountCodeHash = await upload(devnet, code);
    const artifact = artifactOf({ fixture: FACTORY_FIXTURE });
    const args = factoryArgs(entryPoint, funder.address, accountCodeHash);
    const salt = saltFor(devnet, `default ${name}`);
    const address = await instantiate(devnet, name, artifact, { args, salt });
    names.add({ name, address, artifact, factory: { accountCodeHash }, isImplicit: true });
  }
  if (names.find(name)?.isImplicit) await ensureStake(devnet, name, {});
  return name;
}
