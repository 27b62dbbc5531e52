import type { Message } from '../contract/abi';
import type { Artifact } from '../contract/artifact';
import { decodeInput } from '../contract/input';
import { decodeReturn, decodeRevert } from '../contract/outcome';
import type { Value } from '../scale/types';
import type { Frame } from './frame';

export interface DecodedFrame {
  message: Message | undefined;
  args: Value | undefined;
  /** What it returned, or the error that it reverted with. */
  result: Value | undefined;
}

/** Reads a frame's input and output with the ABI of its code. What does not fit is `undefined`. */
export function decodeFrame(
  frame: Pick<Frame, 'kind' | 'input' | 'output' | 'outcome'>,
  { abi }: Artifact,
): DecodedFrame {
  const candidates = frame.kind === 'instantiate' ? abi.constructors : abi.messages;
  const { message, args } = decodeInput(candidates, frame.input) ?? {};
  let result: Value | undefined;
  if (frame.outcome === 'reverted') result = decodeRevert(abi, message, frame.output).error;
  // A constructor's output is not of the type that its metadata gives, and says nothing.
  else if (frame.outcome === 'succeeded' && frame.kind === 'instantiate') result = null;
  else if (frame.outcome === 'succeeded' && message) result = decodeReturn(message, frame.output);
  return { message, args, result };
}
