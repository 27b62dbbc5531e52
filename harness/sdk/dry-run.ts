// Dry runs that must return, and the error of one that does not.

import type { Address } from '../base/address';
import { toHex } from '../base/bytes';
import { DevnetError } from '../base/errors';
import type { ChainState } from '../chain/chain';
import type { Abi, Message } from '../contract/abi';
import { dryRun, type ContractResult } from '../contract/dry-run';
import { decodeOutcome, type Outcome, type RawOutcome } from '../contract/outcome';
import type { ContractRequest } from '../contract/request';
import { describeRevert } from '../protocol/explain-failure';
import type { Value } from '../scale/types';
import type { Catalog } from './client/catalog';

/** A query, or the dry run of a key's call, did not return. */
export class ContractError extends DevnetError {
  /** The contract's own error, decoded. */
  readonly error: Value | undefined;

  constructor(
    label: string,
    readonly outcome: Exclude<Outcome, { status: 'returned' }>,
    trap?: string,
  ) {
    const hint = outcome.status === 'failed' ? outcome.error.docs : 'Nothing was changed.';
    super(`${label} ${trap ?? describeOutcome(outcome)}`, { hint });
    this.error = outcome.status === 'reverted' ? outcome.error : undefined;
  }
}

function describeOutcome(outcome: ContractError['outcome']): string {
  if (outcome.status === 'trapped') return 'panicked';
  if (outcome.status === 'failed') return `failed with ${outcome.error.name}`;
  return `reverted: ${describeRevert(outcome)}`;
}

/** Throws unless a dry run returned. With the message, it decodes the contract's error. */
export function mustReturn(
  raw: RawOutcome,
  label: string,
  {
    abi,
    message,
    trap,
  }: { abi?: Abi | undefined; message?: Message | undefined; trap?: string | undefined } = {},
): void {
  if (!raw.error && !raw.reverted) return;
  const outcome = abi && message && decodeOutcome(abi, message, raw);
  if (outcome && outcome.status !== 'returned') throw new ContractError(label, outcome, trap);
  if (raw.error) throw new ContractError(label, { status: 'failed', error: raw.error }, trap);
  const data = toHex(raw.output);
  throw new ContractError(label, { status: 'reverted', source: 'unknown', error: undefined, data });
}

/** A dry run, and the text of its panic if it has one and a devnet can tell it. */
export async function explainedDryRun(
  state: ChainState,
  request: ContractRequest,
  catalog: Catalog,
): Promise<ContractResult & { trap: string | undefined }> {
  const result = await dryRun(state, request);
  const isTrap = result.error?.name === 'Contracts.ContractTrapped';
  return { ...result, trap: isTrap ? await catalog.trapOf(request) : undefined };
}

/** The raw output of a message that must succeed, for a contract whose ABI we do not load. */
export async function queryRaw(
  state: ChainState,
  to: Address,
  input: Uint8Array,
  origin = to,
): Promise<Uint8Array> {
  const result = await dryRun(state, { origin, to, input });
  mustReturn(result, `The contract at ${to}`);
  return result.output;
}
