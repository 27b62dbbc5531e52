// What a plain key sends to a contract, without the bundler: a guardian's approval, a deployment.

import type { Address } from '../../harness/base/address';
import { DevnetError } from '../../harness/base/errors';
import type { KeyPair } from '../../harness/base/keys';
import type { Abi, Message } from '../../harness/contract/abi';
import type { Artifact } from '../../harness/contract/artifact';
import { dryRun } from '../../harness/contract/dry-run';
import { decodeInput } from '../../harness/contract/input';
import { decodeOutcome } from '../../harness/contract/outcome';
import { encodeRequest, type ContractRequest } from '../../harness/contract/request';
import type { ChainClient } from '../../harness/sdk/client/chain-client';
import type { Directory } from './directory';
import { mustReturn } from './failures';

interface Context {
  chain: ChainClient;
  directory: Directory;
}

/** A dry run comes first, since only that tells why a contract refuses. */
async function send(
  { chain, directory }: Context,
  key: KeyPair,
  request: ContractRequest,
  { abi, message }: { abi: Abi; message: Message | undefined },
): Promise<Address | undefined> {
  const state = await chain.state();
  const rehearsal = await dryRun(state, request);
  if (message) mustReturn(decodeOutcome(abi, message, rehearsal), directory);
  const { error } = await chain.transact(key, encodeRequest(state.metadata, request));
  if (error) throw new DevnetError(`The transaction failed: ${error.name}`, { hint: error.docs });
  return rehearsal.address;
}

/** Sends a message to a smart account. */
export async function callAs(
  context: Context,
  key: KeyPair,
  { to, data: input }: { to: Address; data: Uint8Array },
): Promise<void> {
  const abi = context.directory.accountAbi;
  const message = decodeInput(abi.messages, input)?.message;
  await send(context, key, { origin: key.address, to, input }, { abi, message });
}

export async function deployAs(
  context: Context,
  key: KeyPair,
  { code, abi }: Artifact,
  { message, data: input, value }: { message: Message; data: Uint8Array; value: bigint },
): Promise<Address> {
  const salt = crypto.getRandomValues(new Uint8Array(32));
  const request = { origin: key.address, code, input, value, salt };
  return (await send(context, key, request, { abi, message })) as Address;
}
