import * as z from 'zod';
import { lazy } from '../../base/lazy';
import { address, anyObject, bytes, hash, quantityText, text } from '../../options/json';
import { spellingOf } from '../../options/options';
import * as wire from '../../protocol/bundler-schemas';
import { limitsSchema, operationSchema } from '../../protocol/operation-schema';

type Schema = Record<string, unknown>;

const ERROR = z.strictObject({
  ...wire.refusal.partial({ code: true, data: true }).shape,
  field: text.optional().describe('The path of the malformed field'),
  hint: text.optional(),
});

const COMPONENTS: Record<string, z.core.$ZodType> = {
  Address: address,
  Bytes: bytes,
  Hash: hash,
  Quantity: quantityText,
  Limits: limitsSchema,
  UserOperation: operationSchema,
  Log: wire.log,
  Receipt: wire.receipt,
  Error: ERROR,
  Status: wire.status,
  Reputation: wire.reputation,
  Health: wire.health,
};

const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });

/** The JSON Schema of `root`, in which each other component is a reference. */
function convert(root: z.core.$ZodType): Schema {
  const json: Schema = z.toJSONSchema(root, {
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const [name] = Object.entries(COMPONENTS).find(([, each]) => each === zodSchema) ?? [];
      if (name && zodSchema !== root) {
        for (const key of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, key);
        Object.assign(jsonSchema, ref(name));
      }
      const spelling = spellingOf(zodSchema);
      if (spelling) Object.assign(jsonSchema, refOrSchema(spelling));
    },
  });
  delete json.$schema;
  return json;
}

const refOrSchema = (schema: z.ZodType): Schema => convert(z.lazy(() => schema));

function json(description: string, body: z.ZodType): Schema {
  return { description, content: { 'application/json': { schema: refOrSchema(body) } } };
}

function get(operationId: string, summary: string, responses: Schema, more: Schema = {}): Schema {
  return { get: { operationId, summary, ...more, responses } };
}

const error = z.strictObject({ error: ERROR });
const envelope = z.strictObject({ userOperation: operationSchema, entryPoint: address.optional() });

/** The description of the REST routes. */
export const openApi = lazy(() => ({
  openapi: '3.1.0',
  info: {
    title: 'aa-devnet bundler',
    version: '1',
    description: 'JSON-RPC is served at /, by POST and over WebSocket.',
    license: { name: 'Apache-2.0', identifier: 'Apache-2.0' },
  },
  paths: {
    '/user-operations': {
      post: {
        operationId: 'sendUserOperation',
        summary: 'Validates an operation and pools it',
        requestBody: {
          required: true,
          ...json('The operation', z.union([operationSchema, envelope])),
        },
        responses: {
          202: json('It was accepted', wire.status),
          400: json('It is malformed, or was refused', error),
          413: json('The body is too large', error),
          429: json('The connection sends too fast', error),
          503: json('The chain does not answer', error),
        },
      },
    },
    '/user-operations/{hash}': get(
      'getUserOpStatus',
      "An operation's status, with its receipt or the reason why it was dropped",
      {
        200: json('Its status', wire.status),
        400: json('The hash is malformed', error),
        404: json('It is unknown', wire.unknownStatus.extend(error.shape)),
      },
      { parameters: [{ name: 'hash', in: 'path', required: true, schema: ref('Hash') }] },
    ),
    '/pool': get('getPool', 'The pending operations', {
      200: json('In order of arrival', z.array(wire.status)),
    }),
    '/reputation': get('getReputation', 'The standing of entities', {
      200: json('Each that has a record', z.array(wire.reputation)),
    }),
    '/health': get('getHealth', 'Whether the bundler can work', {
      200: json('It can', wire.health),
      503: json('The chain does not answer, or has lost the EntryPoint', wire.health),
    }),
    '/openapi.json': get('getOpenApi', 'This description', {
      200: json('OpenAPI 3.1', anyObject),
    }),
  },
  components: {
    schemas: Object.fromEntries(
      Object.entries(COMPONENTS).map(([name, schema]) => [name, convert(schema)]),
    ),
  },
}));
