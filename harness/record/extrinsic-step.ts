// A plain extrinsic that was mined, as the step that sends it again and expects how it ended.

import type { Sandbox } from '../chain/chain';
import type { DispatchError } from '../chain/dispatch-error';
import { decodeExtrinsic } from '../chain/extrinsic';
import type { RuntimeMetadata } from '../chain/metadata';
import { dryRun } from '../contract/dry-run';
import { decodeInput } from '../contract/input';
import { decodeRevert } from '../contract/outcome';
import { requestOf, type CallRequest } from '../contract/request';
import type { Names } from '../devnet/names';
import { ANY_ERROR, errorReaderAt, reversion } from './reversion';
import type { Written } from './steps';

interface MinedExtrinsic {
  metadata: RuntimeMetadata;
  extrinsic: Uint8Array;
  error: DispatchError | undefined;
  /** The state on which it was dispatched. */
  before: () => Promise<Sandbox>;
}

function contractCallStep(request: CallRequest, names: Names): Written | undefined {
  const callee = names.at(request.to);
  const decoded = decodeInput(callee?.artifact?.abi.messages ?? [], request.input);
  if (!callee || decoded?.args === undefined) return undefined;
  const { value, weightLimit, storageDepositLimit: storageDeposit } = request;
  return {
    call: `${callee.name}.${decoded.message.name}`,
    ...(decoded.message.args.fields.length > 0 && { args: decoded.args }),
    ...(value ? { value } : {}),
    limits: { ...weightLimit, storageDeposit },
  };
}

/** A block does not hold what a contract reverted with, so the call runs again. */
async function revertEnding(request: CallRequest, state: Sandbox, names: Names): Promise<Written> {
  const reader = await errorReaderAt({ names, state }, request.to);
  const { reverted, output } = await dryRun(state, request);
  if (!reader || !reverted) return ANY_ERROR;
  const message = decodeInput(reader.abi.messages, request.input)?.message;
  const { source, error } = decodeRevert(reader.abi, message, output);
  return source === 'contract' ? reversion(error, reader) : ANY_ERROR;
}

export async function extrinsicStep(mined: MinedExtrinsic, names: Names): Promise<Written> {
  const { metadata, extrinsic, error, before } = mined;
  const { signer = '', pallet, call, args } = decodeExtrinsic(metadata, extrinsic);
  const sender = names.at(signer);
  const from = sender?.key ? sender.name : signer;
  const request = requestOf(metadata, extrinsic);
  const readable = request && 'to' in request && contractCallStep(request, names);
  if (readable && error?.name === 'Contracts.ContractReverted') {
    // Only `call` can expect a contract's error, so it impersonates a signer whose key we lack.
    const expect = await before().then(
      (state) => revertEnding(request, state, names),
      // A restore has taken the block away.
      () => ANY_ERROR,
    );
    return { ...readable, from, expect };
  }
  const fails = error && { fails: error.name };
  if (!sender?.key) {
    // We do not have this key, and its signature holds only for that nonce and era.
    const inner = { [pallet]: args === null ? call : { [call]: args } };
    return { tx: 'Sudo.sudo_as', args: { who: signer, call: inner }, expect: fails };
  }
  if (!readable) return { tx: `${pallet}.${call}`, args: args ?? undefined, from, expect: fails };
  const expect = error?.name === 'Contracts.ContractTrapped' ? { traps: true } : fails;
  return { ...readable, from, expect };
}
