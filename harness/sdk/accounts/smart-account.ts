import type { Address } from '../../base/address';
import { checkAddress, checkKeys, checkList, checkMethods } from '../../base/arguments';
import { checkUnsigned, type Addressable } from '../../base/arguments';
import { toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { checkCall, encodeCalls, type Call } from '../../protocol/calls';
import { checkOperationFields } from '../../protocol/check-operation';
import { requiredPrefund } from '../../protocol/cost';
import { encodeDepositTo, encodeWithdrawTo } from '../../protocol/entry-point';
import { readDeposit } from '../../protocol/ledger';
import { hashMessage } from '../../protocol/message';
import { givenFields, unpackNonce, type UserOperation } from '../../protocol/operation';
import { OWNERS_NONCE_KEY } from '../../protocol/owners-nonce';
import { readBalance } from '../assets';
import { buildOperation, type Estimator } from '../build-operation';
import type { Connection } from '../client/connection';
import type { Receipt } from '../operation/effects';
import { toOperationError } from '../operation/errors';
import type { Outbox } from '../operation/outbox';
import { PreparedOperation } from '../operation/prepared-operation';
import { checkWaitOptions, WAIT_OPTIONS } from '../operation/tracked-operation';
import type { TrackedOperation, WaitOptions } from '../operation/tracked-operation';
import { signMessage, type Signer, type Sponsor } from '../signer';

/** The fields with which an account's first operation deploys it. */
export interface Deployment {
  readonly factory: Address;
  readonly factoryData: Uint8Array;
}

/** All that tells one account from another. */
export interface AccountParts {
  readonly connection: Connection;
  readonly outbox: Outbox;
  readonly address: Address;
  readonly deployment: Deployment | undefined;
  readonly signer: Signer;
  readonly encodeCalls?: ((calls: readonly Call[]) => Uint8Array) | undefined;
}

const OVERRIDES = [
  ...['maxFeePerGas', 'maxPriorityFeePerGas', 'nonce', 'preVerificationGas', 'factoryGasLimit'],
  ...['verificationGasLimit', 'callGasLimit'],
  ...['paymasterVerificationGasLimit', 'paymasterPostOpGasLimit'],
] as const;

export interface PrepareOptions {
  /** All of them take effect, or none. An empty list only deploys the account, or uses a nonce. */
  calls: readonly Call[];
  /** Who pays: a `Sponsor`, or the name or address of a paymaster for which the bundler signs. */
  sponsor?: Sponsor | string | undefined;
  /** Each key has its own sequence of nonces; by default 0. */
  nonceKey?: bigint | undefined;
  /** Fees, limits or a nonce, in place of those that the bundler gives. */
  override?: Partial<Pick<UserOperation, (typeof OVERRIDES)[number]>> | undefined;
}

export interface SendOptions extends PrepareOptions, WaitOptions {
  /** Is awaited before the operation leaves, so that you can store it for `client.resume`. */
  onSigned?: ((operation: TrackedOperation) => unknown) | undefined;
}

const PREPARE_OPTIONS = ['calls', 'sponsor', 'nonceKey', 'override'];
/** Enough to reach back over all that an account can have pending. */
const RECENT_OPERATIONS = 32;

/** With all of them given, there is nothing to estimate, and so no estimate that could fail. */
function givesEveryLimit(override: NonNullable<PrepareOptions['override']>): boolean {
  const limits = OVERRIDES.filter((field) => /GasLimit$|^preVerificationGas$/.test(field));
  return limits.every((field) => override[field] !== undefined);
}

function checked(options: PrepareOptions, known: string[]): PrepareOptions & { nonceKey: bigint } {
  checkKeys(options, known);
  const { sponsor, nonceKey = 0n, override = {} } = options;
  const calls = checkList(options.calls, 'calls', ['calls']).map((call, index) => {
    checkKeys(call, ['to', 'value', 'data'], ['calls', index]);
    return checkCall(call, ['calls', index]);
  });
  if (sponsor !== undefined && typeof sponsor !== 'string') {
    checkMethods(sponsor, ['stubData', 'data'], 'a sponsor, a name or an address', ['sponsor']);
  }
  checkKeys(override, OVERRIDES, ['override']);
  checkOperationFields(override, ['override']);
  return { calls, sponsor, override, nonceKey: checkUnsigned(nonceKey, ['nonceKey'], 192) };
}

/**
 * An account, deployed or not. `client.simpleAccount` and its kin make one.
 *
 *     const receipt = await account.send({ calls: [transfer(dave, UNIT)], sponsor });
 */
export class SmartAccount {
  /** It can receive funds before the account is deployed. */
  readonly address: Address;
  readonly #parts: AccountParts;

  constructor(parts: AccountParts) {
    this.address = parts.address;
    this.#parts = parts;
  }

  async isDeployed(): Promise<boolean> {
    return (await this.#parts.connection.chain.codeHashAt(this.address)) !== undefined;
  }

  /** What it can spend of the chain's own currency, or of a PSP22 token. */
  async balance(token?: Addressable): Promise<bigint> {
    const asset =
      token === undefined || token === 'native' ? 'native' : checkAddress(token, ['token']);
    return readBalance(await this.#parts.connection.chain.state(), this.address, asset);
  }

  /** What it has at the EntryPoint. Its fees come from there first, and change returns there. */
  async deposit(): Promise<bigint> {
    const { chain, domain } = this.#parts.connection;
    return readDeposit(await chain.storageOf(domain.entryPoint), this.address);
  }

  /** A call that adds to this account's deposit. Anyone can make it. */
  depositCall(amount: bigint): Call {
    const to = this.#parts.connection.domain.entryPoint;
    const value = checkUnsigned(amount, ['amount'], 128);
    return { to, value, data: encodeDepositTo(this.address) };
  }

  /** A call with which the account takes from its deposit, by default into its balance. */
  withdrawCall(amount: bigint, recipient: Addressable = this.address): Call {
    const to = this.#parts.connection.domain.entryPoint;
    const taken = checkUnsigned(amount, ['amount'], 128);
    return { to, data: encodeWithdrawTo(checkAddress(recipient, ['recipient']), taken) };
  }

  /** Builds and estimates an operation, and signs nothing. It does not reserve its nonce. */
  async prepare(options: PrepareOptions): Promise<PreparedOperation> {
    const { calls, sponsor: given, nonceKey, override = {} } = checked(options, PREPARE_OPTIONS);
    const { connection, signer } = this.#parts;
    const { bundler, catalog } = connection;
    const sponsor =
      typeof given === 'string'
        ? bundler.sponsor((await catalog.find(given, ['sponsor'])).address)
        : given;
    const callsFor = (maxCost?: bigint): Call[] => [...calls, ...(sponsor?.calls?.(maxCost) ?? [])];
    const nonce = override.nonce ?? (await bundler.nextNonce(this.address, nonceKey));
    const deployment = await this.#deploymentAt(nonce);
    const callData = this.#encode(callsFor());

    // A refusal is explained with the operation as far as it had got.
    let latest: UserOperation | undefined;
    const estimator: Estimator = {
      nextNonce: async () => nonce,
      fees: () => bundler.fees(),
      estimate: async (op) => (givesEveryLimit(override) ? {} : bundler.estimate((latest = op))),
    };
    const op = await buildOperation(
      estimator,
      { ...deployment, sender: this.address, callData },
      { signer, sponsor, override: (draft) => (latest = { ...draft, ...givenFields(override) }) },
    ).catch(async (error: unknown) => {
      throw latest ? await toOperationError(connection, latest, error) : error;
    });
    const all = callsFor(requiredPrefund(op));
    const final = { ...op, callData: this.#encode(all) };
    return new PreparedOperation(connection, final, all, { signer, sponsor });
  }

  /**
   * Deploys the account if need be, estimates, signs, sends, and waits for the receipt. Sends at the
   * same time take effect in the order in which they were made. After an `OutcomeUnknownError`, the
   * same calls again wait for that same operation.
   */
  async send(options: SendOptions): Promise<Receipt> {
    const request = checked(options, [...PREPARE_OPTIONS, ...WAIT_OPTIONS, 'onSigned']);
    checkWaitOptions(options);
    return this.#parts.outbox.send({
      ...options,
      key: toHex(encodeCalls(request.calls)),
      prepare: () => this.prepare(request),
      isUrgent: request.nonceKey === OWNERS_NONCE_KEY,
      mayRebuild: request.override?.nonce === undefined,
    });
  }

  /** A signature of a text or bytes that holds only for this account, and is no operation's. */
  async signMessage(message: string | Uint8Array): Promise<Uint8Array> {
    const { entryPoint } = this.#parts.connection.domain;
    const signed = { entryPoint, account: this.address, hash: hashMessage(message) };
    return signMessage(signed, this.#parts.signer);
  }

  #encode(calls: readonly Call[]): Uint8Array {
    return (this.#parts.encodeCalls ?? encodeCalls)(calls);
  }

  /** Only the account's first operation names the factory, even while that one is pending. */
  async #deploymentAt(nonce: bigint): Promise<Deployment | undefined> {
    const { connection, deployment } = this.#parts;
    if (unpackNonce(nonce).sequence > 0n) return undefined;
    // In this order, an operation that is mined meanwhile is seen in one place or the other.
    const recent = await connection.bundler.request(
      'aa_getHistory',
      this.address,
      RECENT_OPERATIONS,
    );
    const isDeploying = recent.some(
      (each) =>
        (each.status === 'pending' || each.status === 'submitted') &&
        each.userOperation.factory !== undefined &&
        BigInt(each.userOperation.nonce) !== nonce,
    );
    if (isDeploying || (await this.isDeployed())) return undefined;
    if (deployment) return deployment;
    throw new InputError(`There is no account at ${this.address}`, {
      hint: 'Check the address. For an account that is not deployed yet, give its factory in place of the address.',
    });
  }
}
