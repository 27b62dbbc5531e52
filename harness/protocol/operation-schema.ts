// Reading an operation from anyone. Writing one is in operation-json.ts, which needs no zod.

import * as z from 'zod';
import { InputError } from '../base/errors';
import { isMapping } from '../base/mapping';
import { address, bytes, fromJson, quantity } from '../options/json';
import { option, within, type Schema } from '../options/options';
import { userOperation, type UserOperation } from './operation';

export const limitsSchema = z.strictObject({
  refTime: quantity(64),
  proofSize: quantity(64),
  storageDeposit: quantity(128),
});

const fields = z
  .strictObject({
    sender: address,
    nonce: quantity(256),
    callData: bytes,
    factory: address.optional(),
    factoryData: bytes.optional(),
    factoryGasLimit: limitsSchema.optional(),
    verificationGasLimit: limitsSchema,
    callGasLimit: limitsSchema,
    preVerificationGas: quantity(64),
    maxFeePerGas: quantity(128),
    maxPriorityFeePerGas: quantity(128),
    paymaster: address.optional(),
    paymasterData: bytes.optional(),
    paymasterVerificationGasLimit: limitsSchema.optional(),
    paymasterPostOpGasLimit: limitsSchema.optional(),
    signature: bytes,
  })
  .describe('The factory fields come all or none, and so do the paymaster fields.');
const anyFields = fields.partial();

export type LimitsJson = z.input<typeof limitsSchema>;

/** An operation as ERC-7769 sends it, with three figures in place of each gas limit. */
export type UserOperationJson = z.input<typeof fields>;

const IN_EVERY_DRAFT = ['sender', 'nonce', 'callData', 'factoryData'];

function readFields(input: unknown, draft: boolean): UserOperation {
  const withoutNulls = isMapping(input)
    ? Object.fromEntries(Object.entries(input).map(([name, value]) => [name, value ?? undefined]))
    : input;
  const op = fromJson(anyFields, withoutNulls);
  for (const [name, schema] of Object.entries(fields.shape)) {
    const owner = (['factory', 'paymaster'] as const).find((each) => name.startsWith(each));
    const isGiven = op[name as keyof typeof op] !== undefined;
    if (owner && !op[owner]) {
      if (isGiven) throw new InputError(`Given without ${owner}`, { path: [name] });
    } else if (!isGiven && (!draft || IN_EVERY_DRAFT.includes(name))) {
      // The field's own schema says what was expected.
      within([name], () => fromJson('unwrap' in schema ? schema.unwrap() : schema, undefined));
    }
  }
  return userOperation(op as UserOperation);
}

function operation<Input>(draft: boolean): Schema<UserOperation, Input> {
  return option(
    () => (draft ? anyFields : fields),
    (input) => {
      try {
        return readFields(input, draft);
      } catch (error) {
        // Wherever it is shown, it follows the name of the field.
        if (error instanceof InputError) error.message = error.message.replace(/^./, lowerCase);
        throw error;
      }
    },
  );
}

const lowerCase = (text: string): string => text.toLowerCase();

export const operationSchema = operation<UserOperationJson>(false);

/** For estimation and sponsorship: limits, fees and signatures may be missing. */
export const draftSchema = operation<Partial<UserOperationJson>>(true);

export interface UserOpFromJsonOptions {
  /** Whether limits, fees and signatures may be missing. */
  draft?: boolean;
}

/**
 * Reads an operation from anyone. A fault is an `InputError` that names the field.
 *
 * @example
 * const op = userOpFromJson(JSON.parse(body));
 *
 *     const op = userOpFromJson(JSON.parse(text));
 */
export function userOpFromJson(
  input: unknown,
  { draft = false }: UserOpFromJsonOptions = {},
): UserOperation {
  try {
    return fromJson(draft ? draftSchema : operationSchema, input);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { path, message, hint } = error;
    throw new InputError(`${path.join('.') || 'The operation'}: ${message}`, { path, hint });
  }
}
