import type * as z from 'zod';
import { parseAddress, type Address } from '../base/address';
import { UNIT } from '../base/amount';
import { InputError } from '../base/errors';
import { describeInput, suggest } from '../base/text';
import type { Weight } from '../base/weight';
import {
  amount,
  count,
  duration,
  flag,
  listOf,
  mapping,
  oneOf,
  parseOptions,
  text,
} from '../options/options';
import type { AddressBook } from '../scale/types';

const positive = count.refine((value) => value > 0, 'Expected at least 1');

const parameters = mapping({
  mode: oneOf(['auto', 'manual']).describe('Whether bundles are sent automatically or on request'),
  bundleThreshold: positive.describe(
    'In auto mode, a bundle is sent when this many operations are waiting',
  ),
  bundleInterval: duration.describe(
    'In auto mode, a bundle is sent when an operation has waited this long',
  ),
  unsafe: flag.describe(
    'Turns off the tracing of validation, and the rules about host functions, storage and code',
  ),

  maxBundleOps: positive.describe('Operations in one bundle'),
  maxBundleSize: positive.describe('The most bytes of operations in one bundle (LIM-040)'),
  maxBundleContextSize: count.describe(
    'The most bytes of paymaster context in one bundle (LIM-050)',
  ),
  maxBundleRefTime: amount.describe(
    "The most ref_time that one bundle may declare. The chain's own limit also applies",
  ),
  maxBundleDeposit: amount.describe(
    'The most storage deposit that the bundler advances for one bundle',
  ),

  maxOpSize: positive.describe('The most bytes in one encoded operation (LIM-010)'),
  maxContextSize: count.describe("The most bytes in one paymaster's context (LIM-020)"),
  validationRefTimeSlack: amount.describe(
    'How much of its ref_time limit validation must leave unused (LIM-030)',
  ),
  maxVerificationRefTime: amount.describe(
    'The highest ref_time of each verification limit (LIM-060)',
  ),
  maxVerificationProofSize: amount.describe(
    'The highest proof size of each verification limit (LIM-060)',
  ),
  maxCallRefTime: amount.describe(
    'The most ref_time that an estimate gives to execution or postOp',
  ),
  expectedBundleSize: positive.describe(
    "How many operations are assumed to share a bundle's fixed cost (LIM-070)",
  ),
  minValidity: duration.describe('An operation must stay valid at least this long'),

  maxPoolSize: positive.describe(
    'The most operations in the pool. When it is full, the one that pays least is evicted',
  ),
  maxPoolTime: duration.describe("How long an operation may wait, by the chain's clock"),
  maxQueuedNonces: count.describe('How many pending operations a new one may depend on'),
  replacementFeeBump: count.describe('The percentage by which a replacement must raise both fees'),
  maxHistory: positive.describe('How many finished operations keep their status and receipt'),

  minStake: amount.describe('The smallest stake that counts as staked (SREP-010)'),
  minUnstakeDelay: duration.describe('The shortest unstake delay that counts as staked (SREP-010)'),
  maxOpsPerSender: count.describe('The most pending operations of an unstaked sender (UREP-010)'),
  maxOpsPerUnstakedEntity: count.describe(
    'The most pending operations of a new, unstaked paymaster or factory (UREP-020)',
  ),
  maxEarnedOps: count.describe(
    'How far the limit of an unstaked entity can rise as its operations are included (UREP-020)',
  ),
  throttledPoolOps: count.describe('The most pending operations of a throttled entity (GREP-020)'),
  throttledBundleOps: positive.describe(
    'The most operations of a throttled entity in one bundle (GREP-020)',
  ),
  throttledLiveBlocks: count.describe(
    'How many blocks an operation of a throttled entity may wait (GREP-020)',
  ),
  inclusionDenominator: positive.describe(
    'An entity is expected to get one operation included for every this many that are accepted',
  ),
  throttlingSlack: count.describe(
    'An entity is throttled when it is more than this many inclusions short of what is expected',
  ),
  banSlack: count.describe(
    'An entity is banned when it is more than this many inclusions short of what is expected',
  ),
  banPenalty: count.describe(
    'The count of accepted operations given to an entity that fails a bundle, which bans it (GREP-040)',
  ),
  allow: listOf(text).describe('Entities that are never throttled, banned or limited in count'),
  block: listOf(text).describe('Entities that are always banned'),
});

/** Every parameter of the bundler, each optional. A scenario's `bundler:` block has this shape. */
export const bundlerConfigSchema = parameters.partial();

export type BundlerConfig = Readonly<z.output<typeof parameters>>;
export type BundlerConfigInput = z.input<typeof bundlerConfigSchema>;

/** On another chain, the two amounts follow its token and its prices. */
export const DEFAULT_CONFIG: BundlerConfig = {
  mode: 'auto',
  bundleThreshold: 16,
  bundleInterval: 100,
  unsafe: false,
  maxBundleOps: 64,
  maxBundleSize: 65_536,
  maxBundleContextSize: 65_536,
  maxBundleRefTime: 1_500_000_000_000n,
  maxBundleDeposit: 1_000n * UNIT,
  maxOpSize: 8192,
  maxContextSize: 2048,
  validationRefTimeSlack: 4_000_000n,
  maxVerificationRefTime: 300_000_000_000n,
  maxVerificationProofSize: 5_000_000n,
  maxCallRefTime: 300_000_000_000n,
  expectedBundleSize: 1,
  minValidity: 30_000,
  maxPoolSize: 10_000,
  maxPoolTime: 86_400_000,
  maxQueuedNonces: 64,
  replacementFeeBump: 10,
  maxHistory: 5_000,
  minStake: UNIT,
  minUnstakeDelay: 86_400_000,
  maxOpsPerSender: 4,
  maxOpsPerUnstakedEntity: 10,
  maxEarnedOps: 10_000,
  throttledPoolOps: 4,
  throttledBundleOps: 4,
  throttledLiveBlocks: 10,
  inclusionDenominator: 10,
  throttlingSlack: 10,
  banSlack: 50,
  banPenalty: 10_000,
  allow: [],
  block: [],
};

/** LIM-060: the most weight that one verification may be given. */
export function verificationCap(config: BundlerConfig): Weight {
  return { refTime: config.maxVerificationRefTime, proofSize: config.maxVerificationProofSize };
}

function resolveList(key: 'allow' | 'block', names: string[], book?: AddressBook): Address[] {
  return names.map((name, index) => {
    const address = parseAddress(book?.resolve(name) ?? name);
    if (address) return address;
    throw new InputError(`Expected an address in ${key}, found ${describeInput(name)}`, {
      path: [key, index],
      hint: book && suggest(name, book.names()),
    });
  });
}

/** Checks `changes` and lays them over `base`. The book gives addresses for names in the lists. */
export function resolveConfig(
  changes: unknown,
  base: BundlerConfig = DEFAULT_CONFIG,
  book?: AddressBook,
): BundlerConfig {
  const parsed = parseOptions(bundlerConfigSchema, changes ?? {});
  const given = Object.entries(parsed).filter(([, value]) => value !== undefined);
  const config = { ...base, ...Object.fromEntries(given) } as BundlerConfig;
  return {
    ...config,
    allow: resolveList('allow', config.allow, book),
    block: resolveList('block', config.block, book),
  };
}
