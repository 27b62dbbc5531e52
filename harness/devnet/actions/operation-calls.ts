import * as z from 'zod';
import { checkKeys } from '../../base/arguments';
import { NO_BYTES } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { ChainState } from '../../chain/chain';
import { decodeInput } from '../../contract/input';
import {
  amount,
  anyValue,
  byName,
  bytes,
  mapping,
  option,
  parseOptions,
} from '../../options/options';
import { text, within } from '../../options/options';
import type { Call } from '../../protocol/calls';
import { artifactAt } from '../code-at';
import type { DevnetContext } from '../context';
import type { Names } from '../names';
import type { ResolvedCall } from '../sent-operation';
import { callOptions, encodeCallNow, value } from './call';

const FORMS = {
  call: callOptions.pick({ call: true, args: true, value: true }),
  transfer: mapping({ transfer: text.describe('Sends a balance here'), value: amount }),
  to: mapping({ to: text.describe('Sends raw input here'), data: bytes.optional(), value }),
};
type Form = (typeof FORMS)[keyof typeof FORMS];
const anyMapping = byName(anyValue);

/** One of an operation's `calls`. */
export const callOption = option<z.input<Form>, z.output<Form>>(
  () => z.union(Object.values(FORMS)),
  (input) => {
    const keys = Object.keys(parseOptions(anyMapping, input));
    const form = Object.entries(FORMS).find(([key]) => keys.includes(key))?.[1];
    if (form) return parseOptions(form, input);
    const known = Object.values(FORMS).flatMap(({ shape }) => Object.keys(shape));
    checkKeys(input, known);
    throw new InputError('The call does not say what to call', {
      hint: 'Write { call: token.transfer, args: […] }, { transfer: dave, value: 1 UNIT } or { to, data }.',
    });
  },
);

export async function resolveCall(
  devnet: DevnetContext,
  call: z.output<typeof callOption>,
): Promise<ResolvedCall> {
  const { chain, names } = devnet;
  const { value } = call;
  if ('call' in call) {
    const { to, input, ...callee } = await encodeCallNow(devnet, 'call', call);
    return { to, value, data: input, label: call.call, callee };
  }
  if ('transfer' in call) {
    const to = within(['transfer'], () => names.address(call.transfer));
    return { to, value, label: `the transfer to ${names.nameOf(to)}`, callee: undefined };
  }
  const to = within(['to'], () => names.address(call.to));
  return resolveRawCall(names, await chain.state(), { to, value, data: call.data });
}

/** Finds the message that a call's input names, by the code at its address. */
export async function resolveRawCall(
  names: Names,
  state: ChainState,
  { to, value, data = NO_BYTES }: Call,
): Promise<ResolvedCall> {
  const abi = (await artifactAt(names, state, to))?.abi;
  const message = abi && decodeInput(abi.messages, data)?.message;
  const label = message ? `${names.nameOf(to)}.${message.name}` : `the call to ${names.nameOf(to)}`;
  return { to, value, data, label, callee: message && { label, abi, message } };
}
