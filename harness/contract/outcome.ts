import { toHex, type Hex } from '../base/bytes';
import type { DispatchError } from '../chain/dispatch-error';
import { tryDecode } from '../scale/decode';
import type { Value } from '../scale/types';
import { asVariant } from '../scale/value';
import type { Abi, Message } from './abi';

/** How a call ended, before its output is read with an ABI. */
export interface RawOutcome {
  /** Set if the pallet failed the call, as it does for a trap or a lack of weight. */
  error: DispatchError | undefined;
  /** The contract set the revert flag: its changes are undone, whatever its output says. */
  reverted: boolean;
  output: Uint8Array;
}

export interface Revert {
  status: 'reverted';
  /** `language` is ink! refusing the input; `unknown` is output that fits no declared error. */
  source: 'contract' | 'language' | 'unknown';
  error: Value | undefined;
  data: Hex;
}

export type Outcome =
  /** `value` is `undefined` if the output does not fit the message's return type. */
  | { status: 'returned'; value: Value | undefined; data: Hex }
  | Revert
  /** The contract panicked. */
  | { status: 'trapped' }
  | { status: 'failed'; error: DispatchError };

/** What every ink! contract answers to an unknown selector: `Err(CouldNotReadInput)`. */
const UNREADABLE_INPUT = '0x0101';

/** Reads the output of a frame that reverted. `message` is the one that was called, if known. */
export function decodeRevert(abi: Abi, message: Message | undefined, output: Uint8Array): Revert {
  const data = toHex(output);
  const revert = (source: Revert['source'], error?: Value): Revert => ({
    status: 'reverted',
    source: error === undefined ? 'unknown' : source,
    error,
    data,
  });

  const solang = abi.errorsBySelector.get(toHex(output.subarray(0, 4)));
  if (solang) {
    const fields = tryDecode(solang.payload, output.subarray(4), { padded: true });
    if (fields === undefined) return revert('unknown');
    return revert(
      'contract',
      solang.payload.kind === 'unit' ? solang.name : { [solang.name]: fields },
    );
  }
  if (data === UNREADABLE_INPUT && (message?.wrapped ?? true)) {
    return revert('language', 'CouldNotReadInput');
  }
  const own = message && ownOutput(message, output);
  if (own === undefined || !message?.fallible) return revert('unknown');
  const { name, payload } = asVariant(own);
  return revert('contract', name === 'Err' ? payload : undefined);
}

/** Reads the output of a frame that did not revert. */
export function decodeReturn(message: Message, output: Uint8Array): Value | undefined {
  const own = ownOutput(message, output);
  if (own === undefined || !message.fallible) return own;
  const { name, payload } = asVariant(own);
  // An `Err` without the revert flag is no revert, and must not pass for an `Ok` either.
  return name === 'Ok' ? payload : own;
}

export function decodeOutcome(abi: Abi, message: Message, raw: RawOutcome): Outcome {
  const { error, reverted, output } = raw;
  if (error?.name === 'Contracts.ContractTrapped') return { status: 'trapped' };
  if (error) return { status: 'failed', error };
  if (reverted) return decodeRevert(abi, message, output);
  return { status: 'returned', value: decodeReturn(message, output), data: toHex(output) };
}

/** The output without ink!'s wrapper. */
function ownOutput(message: Message, output: Uint8Array): Value | undefined {
  const value = tryDecode(message.output, output, message);
  if (value === undefined || !message.wrapped) return value;
  const { name, payload } = asVariant(value);
  return name === 'Ok' ? payload : undefined;
}
