import { parseAddress, type Address } from '../../base/address';
import { checkAddress, type Addressable } from '../../base/arguments';
import { toHex, type Hex } from '../../base/bytes';
import { InputError, UnsupportedError, type Path } from '../../base/errors';
import { describeInput, suggest } from '../../base/text';
import type { Abi } from '../../contract/abi';
import { parseAbi } from '../../contract/artifact';
import { codeHashAt } from '../../contract/contract-state';
import type { ContractRequest } from '../../contract/request';
import type { DevnetMethods, NamedJson } from '../../protocol/devnet-json';
import { toQuantity } from '../../protocol/operation-json';
import { RPC_CODES, RpcError } from '../../rpc/protocol';
import type { BundlerClient } from './bundler-client';
import type { ChainClient } from './chain-client';

/** What a client knows of addresses: the ABIs that it was given, and what a devnet can tell it. */
export class Catalog {
  readonly #byAddress = new Map<Address, Abi>();
  readonly #byCode = new Map<Hex, Abi>();

  constructor(
    private readonly bundler: BundlerClient,
    private readonly chain: ChainClient,
  ) {}

  /** `instead` tells how to do without a devnet. */
  async ask<Name extends keyof DevnetMethods>(
    instead: string,
    method: Name,
    ...params: Parameters<DevnetMethods[Name]>
  ): Promise<ReturnType<DevnetMethods[Name]>> {
    try {
      const answer: unknown = await this.bundler.request(method, ...(params as never));
      return answer as ReturnType<DevnetMethods[Name]>;
    } catch (cause) {
      if (!(cause instanceof RpcError) || cause.code !== RPC_CODES.methodNotFound) throw cause;
      const message = `The bundler does not serve ${method}, which only aa-devnet up has`;
      throw new UnsupportedError(message, { hint: instead, cause });
    }
  }

  names(): Promise<NamedJson[]> {
    return this.ask('Give addresses in place of names.', 'dev_getNames');
  }

  /** An address as it is, or what the devnet knows by a name. */
  async find(input: Addressable, path: Path): Promise<Partial<NamedJson> & { address: Address }> {
    // No name is as long as an address, so a mistyped address is refused as one.
    const isName = typeof input === 'string' && input.length < 40 && !parseAddress(input);
    if (!isName) return { address: checkAddress(input, path) };
    const all = await this.names();
    const named = all.find(({ name }) => name === input);
    if (named) return named;
    const known = all.map(({ name }) => name);
    const hint = suggest(input, known);
    throw new InputError(`The devnet has no name ${describeInput(input)}`, { path, hint });
  }

  add(address: Address, abi: Abi): void {
    this.#byAddress.set(address, abi);
  }

  async abiOf(codeHash: Hex): Promise<Abi | undefined> {
    if (!this.#byCode.has(codeHash)) {
      const metadata = await this.ask('Give the artifact.', 'dev_getMetadata', codeHash);
      if (metadata) this.#byCode.set(codeHash, parseAbi(metadata));
    }
    return this.#byCode.get(codeHash);
  }

  /** Such as `panicked: too late (src/lib.rs:46)`, of a dry run that trapped, if a devnet can tell. */
  async trapOf(request: ContractRequest): Promise<string | undefined> {
    const { origin, input, value = 0n } = request;
    const code = 'code' in request ? request.code : undefined;
    const json = {
      ...{ origin, input: toHex(input), value: toQuantity(value) },
      ...('to' in request && { to: request.to }),
      ...(code instanceof Uint8Array && { code: toHex(code) }),
    };
    return (await this.bundler.request('dev_explainTrap', json).catch(() => null)) ?? undefined;
  }

  /** It never fails, since a receipt is worth having undecoded too. */
  async abiAt(address: Address | undefined): Promise<Abi | undefined> {
    if (address === undefined) return undefined;
    if (this.#byAddress.has(address)) return this.#byAddress.get(address);
    try {
      const codeHash = await codeHashAt(await this.chain.state(), address);
      return codeHash && (await this.abiOf(codeHash));
    } catch {
      return undefined;
    }
  }
}
