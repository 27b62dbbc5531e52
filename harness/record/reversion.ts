// What to expect of a contract that reverted, as exactly as a replay can check it.

import type { Address } from '../base/address';
import type { ChainState } from '../chain/chain';
import type { Abi } from '../contract/abi';
import { artifactAt } from '../devnet/code-at';
import type { Names } from '../devnet/names';
import { toJson } from '../rpc/protocol';
import { showValue } from '../scale/print';
import type { Value } from '../scale/types';
import type { Written } from './steps';

export const ANY_ERROR = { reverts: true };

/** How a replay reads the errors of a contract. */
export interface ErrorReader {
  abi: Abi;
  names: Names;
  /** Whether it has that ABI from the start, which is when a scenario's errors are looked up. */
  isKnownAtStart: boolean;
}

/** A step, as a replay meets it. */
export interface ReplayedStep {
  names: Names;
  state: ChainState;
  /** Whether the scenario starts from that state. */
  isStart?: boolean;
}

/** `undefined` if the replay has no metadata for the code at that address. */
export async function errorReaderAt(
  { names, state, isStart = false }: ReplayedStep,
  address: Address,
): Promise<ErrorReader | undefined> {
  const abi = (await artifactAt(names, state, address))?.abi;
  return abi && { abi, names, isKnownAtStart: isStart || abi === names.at(address)?.artifact?.abi };
}

/** Expects this error of a contract: by its name if a scenario can, and else by its words. */
export function reversion(error: Value | undefined, reader: ErrorReader): Written {
  const json = toJson(error ?? null);
  // After `reverts`, these mean something else.
  const isReserved = /^(null|"?(true|false)"?)$/i.test(json);
  // In a scenario, a single dollar sign starts a variable.
  const escaped = (text: string): string => text.replaceAll('$', '$$$$');
  if (reader.isKnownAtStart && !isReserved) return { reverts: JSON.parse(escaped(json)) };
  return { ...ANY_ERROR, reason: escaped(`reverted: ${showValue(error, reader.names)}`) };
}
