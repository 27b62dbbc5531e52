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
  mode: oneOf(['auto', 'manual']).describe('Whether bundles go out by themselves, or on demand'),
  bundleThreshold: positive.describe('In auto mode, bundle once this many operations wait'),
  bundleInterval: duration.describe('In auto mode, bundle what has waited this long'),
  unsafe: flag.describe('Do not trace validation: no opcode, storage or code rules'),

  maxBundleOps: positive.describe('Operations in one bundle'),
  maxBundleSize: positive.describe('LIM-040: bytes of operations in one bundle'),
  maxBundleContextSize: count.describe('LIM-050: bytes of paymaster context in one bundle'),
  maxBundleRefTime: amount.describe(
    "Declared ref_time of one bundle; the chain's limit also holds",
  ),
  maxBundleDeposit: amount.describe('Storage deposit that the bundler advances for one bundle'),

  maxOpSize: positive.describe('LIM-010: bytes of one encoded operation'),
  maxContextSize: count.describe("LIM-020: bytes of one paymaster's context"),
  validationRefTimeSlack: amount.describe('LIM-030: ref_time that validation must leave unused'),
  maxVerificationRefTime: amount.describe('LIM-060: ref_time of each verification limit'),
  maxVerificationProofSize: amount.describe('LIM-060: proof size of each verification limit'),
  maxCallRefTime: amount.describe('The most ref_time that estimation tries a call or postOp with'),
  expectedBundleSize: positive.describe("LIM-070: how many operations share a bundle's own cost"),
  minValidity: duration.describe('An operation must stay valid at least this long'),

  maxPoolSize: positive.describe('Operations in the pool; beyond it the cheapest goes'),
  maxPoolTime: duration.describe("How long an operation may wait, by the chain's clock"),
  maxQueuedNonces: count.describe('Pending operations that a new one may build on'),
  replacementFeeBump: count.describe('Percent by which a replacement must raise both fees'),
  maxHistory: positive.describe('Finished operations whose status and receipt are kept'),

  minStake: amount.describe('SREP-010: the least stake of a staked entity'),
  minUnstakeDelay: duration.describe('SREP-010: the least unstake delay of a staked entity'),
  maxOpsPerSender: count.describe('UREP-010: pending operations of an unstaked sender'),
  maxOpsPerUnstakedEntity: count.describe('UREP-020: the same for a new paymaster or factory'),
  maxEarnedOps: count.describe('UREP-020: how many more its included operations can earn it'),
  throttledPoolOps: count.describe('GREP-020: pending operations of a throttled entity'),
  throttledBundleOps: positive.describe('GREP-020: its operations in one bundle'),
  throttledLiveBlocks: count.describe('GREP-020: blocks that its operations may wait'),
  inclusionDenominator: positive.describe('One in this many seen operations must be included'),
  throttlingSlack: count.describe('Missing inclusions that are borne before throttling'),
  banSlack: count.describe('Missing inclusions that are borne before a ban'),
  banPenalty: count.describe('GREP-040: the seen count of an entity that fails a bundle'),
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
