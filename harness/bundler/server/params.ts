import { parseAddress, type Address } from '../../base/address';
import { InputError } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { describeInput } from '../../base/text';
import { unknownKey, within } from '../../options/options';
import type { Domain, UserOperation } from '../../protocol/operation';
import { quantityFromJson, userOpFromJson } from '../../protocol/operation-json';
import { bytes, misfit, optional, type Param } from '../../rpc/params';
import type { StateOverride, StorageEntries } from '../estimation/overrides';

export const address: Param<Address> = (input) => {
  const parsed = typeof input === 'string' ? parseAddress(input) : undefined;
  if (parsed) return parsed;
  throw misfit('an address, as SS58 or 32 bytes of hex', input);
};

/** The server puts the path before the message, and these readers have done so already. */
function withoutPath<Value>(read: Param<Value>): Param<Value> {
  return (input) => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const problem = error.message.slice(error.message.indexOf(': ') + 2);
      throw new InputError(problem, { path: error.path, hint: error.hint });
    }
  };
}

export const operation: Param<UserOperation> = withoutPath(userOpFromJson);
export const draft: Param<UserOperation> = withoutPath((input) =>
  userOpFromJson(input, { draft: true }),
);

export function quantity(bits: number): Param<bigint> {
  return withoutPath((input) => quantityFromJson(input, [], bits));
}

export function entryPointOf({ entryPoint }: Domain): Param<Address> {
  return (input) => {
    if (address(input) === entryPoint) return entryPoint;
    throw new InputError(`Expected the EntryPoint ${entryPoint}, found ${describeInput(input)}`, {
      hint: 'This bundler serves no other.',
    });
  };
}

/** An object. Without `keys`, it may have any. */
export function object(input: unknown, keys?: readonly string[]): Record<string, unknown> {
  if (!isMapping(input)) throw misfit('an object', input);
  const unknown = keys && Object.keys(input).find((key) => !keys.includes(key));
  if (keys && unknown !== undefined) throw unknownKey(unknown, keys);
  return input;
}

export function field<Value>(
  owner: Record<string, unknown>,
  key: string,
  read: Param<Value>,
): Value {
  return within([key], () => read(owner[key]));
}

const storage: Param<StorageEntries> = (input) => {
  const entries = object(input);
  return Object.keys(entries).map((key) => [bytes(key), field(entries, key, optional(bytes))]);
};

export const overrides: Param<StateOverride[]> = (input) => {
  const byAddress = object(input);
  return Object.keys(byAddress).map((key) =>
    field(byAddress, key, (entry) => {
      const override = object(entry, ['balance', 'code', 'state', 'stateDiff']);
      return {
        address: address(key),
        balance: field(override, 'balance', optional(quantity(100))),
        code: field(override, 'code', optional(bytes)),
        state: field(override, 'state', optional(storage)),
        stateDiff: field(override, 'stateDiff', optional(storage)),
      };
    }),
  );
};
