import type { Address } from '../../base/address';
import { checkAddress, checkMethods } from '../../base/arguments';
import { fromHex, type Hex } from '../../base/bytes';
import { DeadlineError, EnvironmentError, InputError } from '../../base/errors';
import { describeInput } from '../../base/text';
import type {
  BundlerMethods,
  Notifications,
  ReceiptJson,
  RefusalData,
  StateOverridesJson,
  StatusFilter,
  StatusJson,
} from '../../protocol/bundler-json';
import { checkOperationFields } from '../../protocol/check-operation';
import type { DevnetMethods } from '../../protocol/devnet-json';
import { givenFields, type Domain, type UserOperation } from '../../protocol/operation';
import { limitsFromJson, toQuantity, userOpToJson } from '../../protocol/operation-json';
import type { RpcClient } from '../../rpc/client';
import { DEFAULT_TIMEOUT, httpClient } from '../../rpc/http-client';
import { RpcError } from '../../rpc/protocol';
import { SocketClient } from '../../rpc/socket-client';
import { buildOperation } from '../build-operation';
import { signUserOp, type Parties, type Sponsor } from '../signer';

type Methods = BundlerMethods & DevnetMethods;

const SUBSCRIPTIONS = ['eth_subscribe', 'eth_unsubscribe'] as const;

export interface BundlerClientOptions {
  /** How long a reply may take, in milliseconds. */
  timeout?: number | undefined;
  /** Tells when the socket opens or drops. What happened while it was down is not told again. */
  onConnection?: ((isConnected: boolean) => void) | undefined;
  /** How often `waitForReceipt` asks, in milliseconds. */
  pollInterval?: number | undefined;
}

/** The fields that estimation fills in. */
export type Estimate = Pick<
  UserOperation,
  'preVerificationGas' | (`${string}GasLimit` & keyof UserOperation)
>;

/**
 * The AAxx code, rule, entity and hint in an error that the bundler gave.
 *
 *     const { aaCode, hint } = refusalData(error) ?? {};
 */
export function refusalData(error: unknown): RefusalData | undefined {
  return error instanceof RpcError ? ((error.data ?? {}) as RefusalData) : undefined;
}

/**
 * A bundler's JSON-RPC, over HTTP or WebSocket as the address says, in Node or a browser.
 * What the bundler refuses is thrown as an `RpcError`; a lost connection as an `EnvironmentError`.
 *
 *     const client = new BundlerClient('http://127.0.0.1:3000');
 *     const op = await client.prepare({ sender, callData }, { signer });
 *     const receipt = await client.waitForReceipt(await client.send(op));
 */
export class BundlerClient {
  readonly #socket: SocketClient;
  readonly #transport: RpcClient;
  readonly #pollInterval: number;
  #domain: Domain | undefined;

  constructor(url: string, options: BundlerClientOptions = {}) {
    const { timeout = DEFAULT_TIMEOUT, pollInterval = 100, onConnection } = options;
    if (!/^(http|ws)s?:\/\/[^/]/.test(url)) {
      throw new InputError(`Expected an http:// or ws:// address, found ${describeInput(url)}`);
    }
    const server = 'the bundler';
    const settings = { server, onConnection, replyTimeout: timeout, retryFor: 0 };
    // Subscriptions go to the same port.
    this.#socket = new SocketClient(url.replace(/^http/, 'ws'), settings);
    this.#transport = url.startsWith('ws') ? this.#socket : httpClient(url, { server, timeout });
    this.#pollInterval = pollInterval;
  }

  /** Any method, with its parameters and result as they are sent. */
  request<Name extends keyof Methods>(
    method: Name,
    ...params: Parameters<Methods[Name]>
  ): Promise<ReturnType<Methods[Name]>> {
    return this.#transport.call(method, params);
  }

  /** The EntryPoint and chain that hashes are bound to. */
  async domain(): Promise<Domain> {
    if (this.#domain) return this.#domain;
    const [entryPoint] = await this.request('eth_supportedEntryPoints');
    if (!entryPoint) throw new EnvironmentError('The bundler supports no EntryPoint');
    return (this.#domain = { entryPoint, chainId: await this.request('eth_chainId') });
  }

  async fees(): Promise<Pick<UserOperation, 'maxFeePerGas' | 'maxPriorityFeePerGas'>> {
    const { maxFeePerGas, maxPriorityFeePerGas } = await this.request('aa_getFees');
    return {
      maxFeePerGas: BigInt(maxFeePerGas),
      maxPriorityFeePerGas: BigInt(maxPriorityFeePerGas),
    };
  }

  /** The nonce for a new operation, after those that are pending. */
  async nextNonce(sender: Address, key = 0n): Promise<bigint> {
    return BigInt(await this.request('aa_getNonce', sender, toQuantity(key)));
  }

  /** The operation needs stand-in signatures of their final size: see `withStubs`. */
  async estimate(op: UserOperation, overrides?: StateOverridesJson): Promise<Estimate> {
    const { entryPoint } = await this.domain();
    const json = await this.request(
      'eth_estimateUserOperationGas',
      userOpToJson(op),
      entryPoint,
      overrides,
    );
    const limits = (
      field: Exclude<keyof Estimate, 'preVerificationGas'>,
    ): Estimate['callGasLimit'] => (json[field] ? limitsFromJson(json[field]) : op[field]);
    return {
      preVerificationGas: BigInt(json.preVerificationGas),
      factoryGasLimit: limits('factoryGasLimit'),
      verificationGasLimit: limits('verificationGasLimit'),
      paymasterVerificationGasLimit: limits('paymasterVerificationGasLimit'),
      callGasLimit: limits('callGasLimit'),
      paymasterPostOpGasLimit: limits('paymasterPostOpGasLimit'),
    };
  }

  /** Fills in the nonce, fees and limits that `fields` leaves out, and signs. */
  async prepare(
    fields: Partial<UserOperation> & { sender: Address },
    parties: Parties,
  ): Promise<UserOperation> {
    checkOperationFields(fields);
    checkAddress(fields.sender, ['sender']);
    checkMethods(parties?.signer, ['stubSignature', 'sign'], 'a signer', ['signer']);
    // What a sponsor and a signer make is theirs to set, whatever `fields` has.
    const override = (op: UserOperation): UserOperation => {
      const { paymaster, paymasterData, signature } = op;
      return { ...op, ...givenFields(fields), paymaster, paymasterData, signature };
    };
    const op = await buildOperation(this, fields, { ...parties, override });
    return signUserOp(op, await this.domain(), parties);
  }

  /** Gives the operation's hash once it has been validated and pooled. */
  async send(op: UserOperation): Promise<Hex> {
    checkOperationFields(op);
    return this.request(
      'eth_sendUserOperation',
      userOpToJson(op),
      (await this.domain()).entryPoint,
    );
  }

  status(hash: Hex): Promise<StatusJson> {
    return this.request('getUserOpStatus', hash);
  }

  /** A failed execution has a receipt too. An operation that was dropped throws the reason. */
  async waitForReceipt(hash: Hex, { timeout = DEFAULT_TIMEOUT } = {}): Promise<ReceiptJson> {
    const deadline = Date.now() + timeout;
    for (;;) {
      const current = await this.status(hash);
      if ('receipt' in current) return current.receipt;
      if ('reason' in current) {
        throw new RpcError(current.reason.code, current.reason.message, current.reason.data);
      }
      if (Date.now() >= deadline) {
        throw new DeadlineError(
          `The operation ${hash} is still ${current.status} after ${timeout / 1000} s`,
        );
      }
      await new Promise((resolve) => setTimeout(resolve, this.#pollInterval));
    }
  }

  /** Outlives a dropped connection. Returns the function that ends it. */
  subscribe<Topic extends keyof Notifications>(
    topic: Topic,
    listener: (item: Notifications[Topic]) => void,
    filter?: StatusFilter,
  ): Promise<() => void> {
    return this.#socket.follow(SUBSCRIPTIONS, [topic, filter], listener);
  }

  /** A paymaster for which the bundler signs, by ERC-7677. */
  sponsor(address: Address): Sponsor {
    const ask = async (
      method: 'pm_getPaymasterStubData' | 'pm_getPaymasterData',
      op: UserOperation,
    ): Promise<Uint8Array> => {
      const { entryPoint, chainId } = await this.domain();
      const answer = await this.request(method, userOpToJson(op), entryPoint, chainId, {
        paymaster: address,
      });
      return fromHex(answer.paymasterData);
    };
    return {
      address,
      stubData: (op) => ask('pm_getPaymasterStubData', op),
      data: (op) => ask('pm_getPaymasterData', op),
    };
  }

  /** Closes the WebSocket, if one was opened. */
  close(): void {
    this.#socket.close();
  }
}
