import * as z from 'zod';
import type { Address } from '../../base/address';
import { address, entries, fromJson, optional, quantity } from '../../options/json';
import { expected, option, type Schema } from '../../options/options';
import type { Domain } from '../../protocol/operation';
import { nodeBytes } from '../../rpc/params';
import type { StateOverride } from '../estimation/overrides';

export function entryPointOf({ entryPoint }: Domain): Schema<Address> {
  return option(z.string, (input) => {
    if (fromJson(address, input) === entryPoint) return entryPoint;
    throw expected(`the EntryPoint ${entryPoint}`, input, 'This bundler serves only that one.');
  });
}

const storage = optional(entries(nodeBytes, optional(nodeBytes)));
const override = z.strictObject({
  balance: optional(quantity(100)),
  code: optional(nodeBytes),
  state: storage,
  stateDiff: storage,
});

export const overrides = entries(address, override).transform((all): StateOverride[] =>
  all.map(([address, changes]) => ({ address, ...changes })),
);
