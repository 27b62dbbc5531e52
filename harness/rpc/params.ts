import * as z from 'zod';
import { fromHex, isHex, type Hex } from '../base/bytes';
import { fromJson, scalar } from '../options/json';
import { within, type Schema } from '../options/options';
import type { RpcContext, RpcMethod } from './protocol';

/** A method whose parameters, given by position or by name, are read in the order listed. */
export function method<Params extends Record<string, Schema>>(
  params: Params,
  handle: (
    values: { [Name in keyof Params]: z.output<Params[Name]> },
    context: RpcContext,
  ) => unknown,
): RpcMethod {
  const entries = Object.entries(params);
  return (given, context) => {
    const values = entries.map(([name, schema], position) => {
      const input: unknown = Array.isArray(given) ? given[position] : Reflect.get(given, name);
      return [name, within([name], () => fromJson(schema, input))];
    });
    return handle(Object.fromEntries(values) as Parameters<typeof handle>[0], context);
  };
}

export const unsubscribe = method({ id: z.unknown() }, ({ id }, context) =>
  context.unsubscribe(id),
);

/** Bytes as a node takes them: in hex, with or without `0x`. */
export const nodeBytes = scalar<Hex, Uint8Array>('bytes in hex', (input) => {
  const hex = typeof input === 'string' && !input.startsWith('0x') ? `0x${input}` : input;
  return isHex(hex) ? fromHex(hex) : undefined;
});
