// What a plain key sends, without the bundler: funds, a guardian's approval, a deployment.

import { randomBytes } from '@noble/hashes/utils';
import type { Address } from '../../base/address';
import { checkKeys, checkMethods, checkUnsigned } from '../../base/arguments';
import type { KeyPair } from '../../base/keys';
import { encodeRuntimeCall } from '../../chain/extrinsic';
import { findConstructor, type Abi, type Message } from '../../contract/abi';
import type { Artifact } from '../../contract/artifact';
import { decodeInput } from '../../contract/input';
import { encodeRequest, fittedWeightLimit, type ContractRequest } from '../../contract/request';
import { checkCall, type Call } from '../../protocol/calls';
import { encodeArguments } from '../contract';
import { ContractError, explainedDryRun, mustReturn } from '../dry-run';
import type { Connection } from './connection';

export interface ConstructorOptions {
  /** By default the only constructor, or the default one. */
  constructorName?: string | undefined;
  /** By position or by name. */
  args?: unknown;
}

export interface DeployOptions extends ConstructorOptions {
  value?: bigint | undefined;
}

async function submit({ chain }: Connection, key: KeyPair, call: Uint8Array): Promise<void> {
  const { error } = await chain.transact(key, call);
  if (error) throw new ContractError('The transaction', { status: 'failed', error });
}

/** A dry run comes first, since only that tells why a contract refuses. */
async function send(
  connection: Connection,
  key: KeyPair,
  request: ContractRequest,
  abi: Abi | undefined,
  message: Message | undefined,
): Promise<Address | undefined> {
  const state = await connection.chain.state();
  const result = await explainedDryRun(state, request, connection.catalog);
  const label = abi && message ? `${abi.contractName}.${message.name}` : 'The call';
  mustReturn(result, label, { abi, message, trap: result.trap });
  const weightLimit = fittedWeightLimit(state.metadata, result.gasRequired);
  await submit(connection, key, encodeRequest(state.metadata, { ...request, weightLimit }));
  return result.address;
}

export async function callAs(connection: Connection, key: KeyPair, call: Call): Promise<void> {
  checkMethods(key, ['sign'], 'a key pair', ['key']);
  checkKeys(call, ['to', 'value', 'data'], ['call']);
  const { to, value, data: input } = checkCall(call, ['call']);
  if (input.length === 0) {
    const { metadata } = await connection.chain.state();
    const transfer = encodeRuntimeCall(metadata, 'Balances.transfer_keep_alive', [to, value]);
    return submit(connection, key, transfer);
  }
  const abi = await connection.catalog.abiAt(to);
  const message = abi && decodeInput(abi.messages, input)?.message;
  await send(connection, key, { origin: key.address, to, value, input }, abi, message);
}

export async function deployAs(
  connection: Connection,
  key: KeyPair,
  { code, abi }: Artifact,
  options: DeployOptions,
): Promise<Address> {
  checkMethods(key, ['sign'], 'a key pair', ['key']);
  checkKeys(options, ['args', 'constructorName', 'value']);
  const message = findConstructor(abi, options.constructorName);
  const input = encodeArguments(abi, message, options.args);
  const value = checkUnsigned(options.value ?? 0n, ['value'], 128);
  const request = { origin: key.address, code, input, value, salt: randomBytes(32) };
  return (await send(connection, key, request, abi, message)) as Address;
}
