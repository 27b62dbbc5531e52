import type * as z from 'zod';
import type { Address } from '../../base/address';
import type { Path } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { REPUTATION_STATUSES } from '../../bundler/reputation';
import type { DevnetContext } from '../../devnet/context';
import { fundOf, nonceOf, poolSize, readField, reputationOf, storageOf } from '../../devnet/state';
import {
  anyValue,
  byName,
  expected,
  mapping,
  parseOptions,
  uint,
  within,
} from '../../options/options';
import { isNullable, UNIT_TYPE, unsigned, type Type, type Value } from '../../scale/types';
import { COMPARISONS } from '../expect/match';
import { alwaysHolds, valueCheck } from '../expect/value';
import { structType, type StepType } from './step';

const values = byName(anyValue);

const checks = mapping({
  balance: values.describe('Free balances'),
  deposit: values.describe('Deposits in the EntryPoint'),
  stake: values.describe('Stakes in the EntryPoint'),
  funds: values.describe('Balances and deposits together'),
  nonce: values.describe("A smart account's next sequence, or { key, sequence }; a key's nonce"),
  reputation: values.describe('ok, throttled or banned; or { status, opsSeen, opsIncluded }'),
  storage: values.describe("A contract's storage, by its fields and their keys"),
  pool: anyValue.describe('How many operations are pooled'),
}).partial();

const options = mapping({ check: checks.describe('Asserts on state') });

type Topic = Exclude<keyof z.output<typeof checks>, 'pool' | 'storage'>;

/** What to read, and what is expected of it. */
interface Reading {
  readonly type: Type;
  readonly input: unknown;
  readonly path?: string[];
  read(): Promise<Value>;
}

const COUNT = unsigned(64);
const STATUS: Type = {
  kind: 'enum',
  name: 'Reputation',
  variants: REPUTATION_STATUSES.map((name, index) => ({
    name,
    index,
    payload: UNIT_TYPE,
    docs: [],
  })),
};
const STANDING = structType({ status: STATUS, opsSeen: COUNT, opsIncluded: COUNT });
const keyedNonce = mapping({ key: uint(192).optional(), sequence: anyValue.nonoptional() });

function readingOf(topic: Topic, address: Address, input: unknown, devnet: DevnetContext): Reading {
  if (topic === 'reputation') {
    const isWhole = isMapping(input) && !('not' in input);
    const read = async (): Promise<Value> => {
      const { status, opsSeen, opsIncluded } = await reputationOf(devnet, address);
      return isWhole
        ? { status, opsSeen: BigInt(opsSeen), opsIncluded: BigInt(opsIncluded) }
        : status;
    };
    return { type: isWhole ? STANDING : STATUS, input, read };
  }
  if (topic !== 'nonce') {
    return { type: unsigned(128), input, read: () => fundOf(devnet, topic, address) };
  }
  if (!isMapping(input) || !('key' in input || 'sequence' in input)) {
    return { type: COUNT, input, read: () => nonceOf(devnet, address) };
  }
  const { key = 0n, sequence } = parseOptions(keyedNonce, input);
  return {
    type: COUNT,
    input: sequence,
    path: ['sequence'],
    read: () => nonceOf(devnet, address, key),
  };
}

interface Assertion {
  /** Its path, if no value could fail it. */
  readonly vacuous: Path[];
  /** Gives what it has read. */
  check(): Promise<Value>;
}

function assertion(reading: Reading, at: string[], what: string, devnet: DevnetContext): Assertion {
  const path = [...at, ...(reading.path ?? [])];
  const check = valueCheck(
    { ...reading, path, message: `${what} is not as expected` },
    devnet.names,
  );
  return {
    vacuous: alwaysHolds(reading.type, reading.input) ? [path] : [],
    async check() {
      const value = await reading.read();
      check(value);
      return value;
    },
  };
}

async function storageAssertions(
  devnet: DevnetContext,
  name: string,
  given: unknown,
): Promise<Assertion[]> {
  const at = ['check', 'storage', name];
  const wanted = await within(at, async () =>
    (await storageOf(devnet, name)).fields.expand(given, COMPARISONS),
  );
  return wanted.map(({ field, input, path }) => {
    // What has a key to itself may be absent.
    const mayLack = field.inner.length === 0 && !isNullable(field.type);
    const type: Type = mayLack ? { kind: 'option', some: field.type } : field.type;
    const read = (): Promise<Value> => within(at, () => readField(devnet, name, field));
    return assertion(
      { type, input, path: path.map(String), read },
      at,
      `${name}.${field.label}`,
      devnet,
    );
  });
}

function refuseEmpty(given: object, path: string[]): void {
  if (Object.keys(given).length > 0) return;
  within(path, () => {
    throw expected('something to check', undefined, 'Write, say, balance: { dave: 5 UNIT }.');
  });
}

export const checkStep: StepType<typeof options> = {
  kind: 'check',
  options,
  async prepare({ check }, { devnet, onRead }) {
    refuseEmpty(check, ['check']);
    const { pool, storage, ...topics } = check;
    const assertions = Object.entries(topics).flatMap(([topic, wanted = {}]) => {
      refuseEmpty(wanted, ['check', topic]);
      return Object.entries(wanted).map(([name, input]) => {
        const path = ['check', topic, name];
        const reading = within(path, () =>
          readingOf(topic as Topic, devnet.names.address(name), input, devnet),
        );
        return assertion(reading, path, `The ${topic} of ${name}`, devnet);
      });
    });
    if (storage) refuseEmpty(storage, ['check', 'storage']);
    for (const [name, input] of Object.entries(storage ?? {})) {
      assertions.push(...(await storageAssertions(devnet, name, input)));
    }
    if (pool !== undefined) {
      const read = async (): Promise<Value> => BigInt(await poolSize(devnet));
      const reading = { type: COUNT, input: pool, read };
      assertions.push(assertion(reading, ['check', 'pool'], 'The size of the pool', devnet));
    }
    return {
      vacuous: assertions.flatMap(({ vacuous }) => vacuous),
      async run() {
        for (const each of assertions) {
          const value = await each.check();
          onRead?.(value);
        }
        return undefined;
      },
    };
  },
};
