import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { ChainState } from '../chain/chain';
import { dryRun, type ContractResult } from '../contract/dry-run';
import { BUNDLER_CODES } from '../protocol/bundler-codes';
import type { UserOperation } from '../protocol/operation';
import {
  decodeSignature,
  encodeAggregateSignatures,
  encodeValidateUserOpSignature,
} from '../protocol/phases';
import { describeRefusal } from '../protocol/validation';
import { verificationCap } from './config';
import type { Context } from './context';
import { nameOf } from './entities';
import { failureOf, RefusedError, withAaCode } from './refusal';

/** What an aggregator said of one operation. */
export interface Aggregation {
  readonly aggregator: Address;
  /** What the operation carries in a bundle, in place of its own signature. */
  readonly signature: Uint8Array;
  /** What checking it alone takes. Checking it in a group takes no more. */
  readonly refTime: bigint;
  readonly proofSize: bigint;
}

function ask(
  state: ChainState,
  to: Address,
  input: Uint8Array,
  context: Context,
): Promise<ContractResult> {
  const origin = context.signer.address;
  return dryRun(state, { origin, to, input, weightLimit: verificationCap(context.config) });
}

function signatureIn(result: ContractResult, aggregator: Address, context: Context): Uint8Array {
  const signature = failureOf(result) ? undefined : decodeSignature(result.output);
  if (signature) return signature;
  const failure = failureOf(result) ?? { tag: 'MalformedOutput', value: undefined };
  const name = nameOf(aggregator, context.labels);
  const common = { entity: { role: 'aggregator', address: aggregator } as const, failure };
  if (failure.tag === 'Reverted' || failure.tag === 'Trapped') {
    throw new RefusedError({
      ...withAaCode(
        'AA24',
        `aggregator ${name} refused the signature: ${describeRefusal(failure)}`,
      ),
      rpcCode: BUNDLER_CODES.badSignature,
      hint: "Sign the operation's hash with the key that the aggregator knows for this account.",
      ...common,
    });
  }
  throw new RefusedError({
    message: `${name} is not an aggregator: ${describeRefusal(failure)}`,
    rpcCode: BUNDLER_CODES.unsupportedAggregator,
    hint: 'The account must name a deployed contract with the Aggregator trait.',
    ...common,
  });
}

/** Has the aggregator check one operation's signature. Throws `RefusedError`. */
export async function checkSignature(
  state: ChainState,
  { op, hash, aggregator }: { op: UserOperation; hash: Hex; aggregator: Address },
  context: Context,
): Promise<Aggregation> {
  const result = await ask(state, aggregator, encodeValidateUserOpSignature(op, hash), context);
  const signature = signatureIn(result, aggregator, context);
  context.aggregatorCosts.set(aggregator, result.gasRequired.refTime);
  return { aggregator, signature, ...result.gasRequired };
}

/** What `checkSignature` will take. A stand-in signature fails, but only after all the work. */
export async function estimateSignatureCheck(
  state: ChainState,
  { op, hash, aggregator }: { op: UserOperation; hash: Hex; aggregator: Address },
  context: Context,
): Promise<bigint> {
  const known = context.aggregatorCosts.get(aggregator);
  if (known !== undefined) return known;
  const result = await ask(state, aggregator, encodeValidateUserOpSignature(op, hash), context);
  return result.gasRequired.refTime;
}

/** The signature of a group. Throws `RefusedError`. */
export async function aggregate(
  state: ChainState,
  aggregator: Address,
  ops: readonly UserOperation[],
  context: Context,
): Promise<Uint8Array> {
  const result = await ask(state, aggregator, encodeAggregateSignatures(ops), context);
  return signatureIn(result, aggregator, context);
}
