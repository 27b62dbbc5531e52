import * as z from 'zod';
import type { Address } from '../../base/address';
import { equalBytes, NO_BYTES } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { RefusedError } from '../../bundler/refusal';
import { anyValue, byName, flag, listOf, mapping, oneOf, shortOrLong } from '../../options/options';
import { text, uint, within } from '../../options/options';
import { encodeCalls } from '../../protocol/calls';
import { readNonce } from '../../protocol/ledger';
import { userOperation, userOpHash, type UserOperation } from '../../protocol/operation';
import { buildOperation, type Estimator } from '../../sdk/build-operation';
import { signUserOp, type Parties } from '../../sdk/signer';
import type { DevnetContext } from '../context';
import type { Action, OperationOutcome } from '../outcome';
import type { Account } from '../roles';
import type { ResolvedCall, SentOperation } from '../sent-operation';
import { entryPointStorage, isDeployed } from '../state';
import { bundleDirectly, bundleWith, hold } from './bundling';
import { messageName } from './call';
import { callOption, resolveCall } from './operation-calls';
import { errorTypesOf, refusedOutcome } from './operation-outcome';
import { overrideOption, resolveOverrides, type Overrides } from './override';

export const opOptions = mapping({
  op: text.describe('Estimates, signs, sends and bundles an operation of this account'),
  calls: listOf(callOption)
    .describe('The calls that the account makes. Either all of them take effect or none does')
    .nullish(),
  paymaster: shortOrLong(text, z.looseObject({ name: text }))
    .describe('The paymaster that pays instead of the account: a name, or { name, …options }')
    .nullish(),
  signers: listOf(text).describe("Who signs, in place of the account's owner").optional(),
  signing: byName(anyValue).describe("Options for the signer of the account's kind").optional(),
  nonceKey: uint(192).describe('Each key has its own sequence of nonces; by default 0').optional(),
  override: overrideOption.describe('Sets fields of the operation before it is signed').optional(),
  strictEstimate: flag
    .describe('Rejects the operation if it cannot be estimated, as a wallet would')
    .optional(),
  hold: flag.describe('Leaves it in the pool').optional(),
  via: oneOf(['bundler', 'entryPoint'])
    .describe('With entryPoint, the operation skips the bundler')
    .optional(),
});

export type OpOptions = Omit<z.input<typeof opOptions>, 'op'>;

type Options = z.output<typeof opOptions>;

/** An operation that is given whole, signature included, needs no declared account. */
function senderOf(
  { names }: DevnetContext,
  options: Options,
): { address: Address; account?: Account } {
  const { op: name, override } = options;
  if (!override?.signature || names.findAs('account', name)) return names.get('account', name);
  return { address: names.address(name) };
}

async function partiesOf(
  { names }: DevnetContext,
  account: Account | undefined,
  { paymaster, signers, signing, override }: Options,
  { signature, paymasterData, paymaster: otherPaymaster }: Partial<UserOperation>,
): Promise<Parties> {
  const own =
    signature && !signers && !signing ? undefined : await account?.signer(signers, signing);
  const signer =
    own && !signature
      ? own
      : { stubSignature: () => signature ?? NO_BYTES, sign: () => signature ?? NO_BYTES };
  if (paymaster === undefined || paymaster === null) return { signer };
  const { name, ...terms } = typeof paymaster === 'string' ? { name: paymaster } : paymaster;
  const sponsor = await within(['paymaster'], async () =>
    names.get('paymaster', name).paymaster.sponsor(terms),
  );
  if (override?.paymaster === null) return { signer };
  return {
    signer,
    sponsor: {
      address: otherPaymaster ?? sponsor.address,
      stubData: (op) => paymasterData ?? sponsor.stubData(op),
      data: (op, domain) => paymasterData ?? sponsor.data(op, domain),
    },
  };
}

interface Draft {
  readonly sender: Address;
  readonly account: Account | undefined;
  readonly callData: Uint8Array;
  readonly overrides: Overrides;
  readonly isDirect: boolean;
  readonly nonceKey: bigint;
}

/** The operation without limits, fees and signatures. It follows those that its account has pooled. */
async function draftOf(devnet: DevnetContext, draft: Draft): Promise<UserOperation> {
  const { bundler } = devnet;
  const { sender, account, callData, overrides, isDirect, nonceKey } = draft;
  const next = isDirect
    ? await readNonce(await entryPointStorage(devnet), sender, nonceKey)
    : await bundler.nextNonce(sender, nonceKey);
  const nonce = overrides.fields.nonce ?? next;
  const isDeployedBy = (other: UserOperation): boolean =>
    other.sender === sender && other.factory !== undefined && other.nonce !== nonce;
  const deploys =
    overrides.deploys ??
    !(
      (await isDeployed(devnet, sender)) ||
      (!isDirect && bundler.isDeploying(sender) && bundler.pool().some(isDeployedBy))
    );
  const deployment = deploys &&
    account && { factory: account.factory, factoryData: account.factoryData };
  return overrides.apply(userOperation({ sender, nonce, callData, ...deployment }));
}

interface OperationSettings {
  refusesRevert?: boolean;
  label?: string | undefined;
  /** Gives fees and limits in the bundler's place. */
  estimator?: Estimator;
}

export interface OperationAction extends Action<OperationOutcome> {
  /** Estimates and signs the operation, without sending it. */
  build(): Promise<UserOperation>;
}

/**
 * An operation whose call reverts cannot be estimated. It is sent with generous limits, so that the
 * chain says why, unless `refusesRevert` lets the bundler refuse to estimate it.
 */
export async function prepareOperation(
  devnet: DevnetContext,
  options: Options,
  { refusesRevert = false, label, estimator: given }: OperationSettings = {},
): Promise<OperationAction> {
  const { bundler, names } = devnet;
  const { nonceKey = 0n } = options;
  const lenient = !(options.strictEstimate ?? refusesRevert);
  const isDirect = options.via === 'entryPoint';
  if (options.hold && isDirect) {
    const hint = 'Only the bundler has a pool. Remove one of the two.';
    throw new InputError('An operation "via: entryPoint" cannot be held', { path: ['hold'], hint });
  }
  const { address: sender, account } = within(['op'], () => senderOf(devnet, options));
  const calls: ResolvedCall[] = [];
  for (const [index, call] of (options.calls ?? []).entries()) {
    calls.push(await within(['calls', index], () => resolveCall(devnet, call)));
  }

  const overrides = within(['override'], () =>
    resolveOverrides(names, options.override ?? {}, nonceKey),
  );
  const callData =
    overrides.fields.callData ?? (await account?.encodeCalls(calls)) ?? encodeCalls(calls);
  const parties = await partiesOf(devnet, account, options, overrides.fields);
  const paymaster = parties.sponsor?.address ?? overrides.fields.paymaster;
  const isRaw = overrides.fields.callData && !equalBytes(callData, encodeCalls(calls));
  const known = isRaw ? [] : calls;

  async function build(): Promise<UserOperation> {
    const draft = await draftOf(devnet, {
      sender,
      account,
      callData,
      overrides,
      isDirect,
      nonceKey,
    });
    const estimator: Estimator = given ?? {
      nextNonce: (address) => bundler.nextNonce(address),
      fees: () => bundler.fees(),
      estimate: async (op) =>
        overrides.settleLimitsOf(op) ? {} : bundler.estimate(op, { lenient }),
    };
    const op = await buildOperation(estimator, draft, { ...parties, override: overrides.apply });
    return signUserOp(op, bundler.domain, parties);
  }

  async function run(): Promise<OperationOutcome> {
    let sent: SentOperation | undefined;
    try {
      const op = await build();
      sent = { op, hash: userOpHash(op, bundler.domain), calls: known };
      if (isDirect) return await bundleDirectly(devnet, sent);
      await bundler.send(op);
    } catch (error) {
      if (error instanceof RefusedError) return refusedOutcome(devnet, error, sent?.hash);
      throw error;
    }
    const outcome = await (options.hold ? hold(devnet, sent) : bundleWith(devnet, sent));
    if (outcome.sent) devnet.held = [...devnet.held, { label, account: options.op, action, sent }];
    return outcome;
  }

  const messages = known.map(({ callee, data }) =>
    callee ? messageName(callee) : data ? 'raw call' : 'transfer',
  );
  const message =
    messages.join(' + ') || (overrides.fields.callData?.length ? 'raw call' : 'no calls');
  const action = {
    name: label ? `The operation "${label}"` : `The operation of ${options.op}`,
    isOperation: true,
    message,
    errors: await errorTypesOf(devnet, { sender, paymaster, calls: known }),
    build,
    run,
  };
  return action;
}
