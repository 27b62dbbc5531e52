import { REPUTATION_STATUSES } from '../reputation';

type Schema = Record<string, unknown>;

const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
const listOf = (items: Schema): Schema => ({ type: 'array', items });
const orNull = (schema: Schema): Schema => ({ oneOf: [schema, { type: 'null' }] });
const hex = (pattern: string, description: string): Schema => ({
  type: 'string',
  pattern: `^0x${pattern}$`,
  description,
});

function record(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return {
    type: 'object',
    required: Object.keys(required),
    properties: { ...required, ...optional },
    additionalProperties: false,
  };
}

const text = { type: 'string' };
const [address, bytes, hash] = [ref('Address'), ref('Bytes'), ref('Hash')];
const [quantity, limits, operation] = [ref('Quantity'), ref('Limits'), ref('UserOperation')];

const SCHEMAS = {
  Address: { type: 'string', description: 'SS58, or 32 bytes of hex' },
  Bytes: hex('([0-9a-fA-F]{2})*', 'Bytes; none are 0x'),
  Hash: hex('[0-9a-fA-F]{64}', 'A blake2-256 hash'),
  Quantity: hex('[0-9a-fA-F]{1,64}', 'An unsigned integer'),
  Limits: record({ refTime: quantity, proofSize: quantity, storageDeposit: quantity }),
  UserOperation: {
    description: 'The factory fields come all or none, and so do the paymaster fields.',
    ...record(
      {
        sender: address,
        nonce: quantity,
        callData: bytes,
        verificationGasLimit: limits,
        callGasLimit: limits,
        preVerificationGas: quantity,
        maxFeePerGas: quantity,
        maxPriorityFeePerGas: quantity,
        signature: bytes,
      },
      {
        factory: address,
        factoryData: bytes,
        factoryGasLimit: limits,
        paymaster: address,
        paymasterData: bytes,
        paymasterVerificationGasLimit: limits,
        paymasterPostOpGasLimit: limits,
      },
    ),
  },
  Log: record({ address, topics: listOf(hash), data: bytes }),
  Receipt: record(
    {
      userOpHash: hash,
      entryPoint: address,
      sender: address,
      nonce: quantity,
      paymaster: orNull(address),
      actualGasCost: quantity,
      actualGasUsed: quantity,
      success: { type: 'boolean' },
      logs: listOf(ref('Log')),
      validationLogs: listOf(ref('Log')),
      events: listOf(record({ pallet: text, name: text, fields: { type: 'object' } })),
      receipt: record({
        transactionHash: hash,
        transactionIndex: quantity,
        blockHash: hash,
        blockNumber: quantity,
        timestamp: quantity,
      }),
    },
    {
      reason: bytes,
      failure: record(
        { kind: text, phase: { enum: ['execution', 'postOp'] }, message: text },
        { data: bytes, call: { type: 'integer' } },
      ),
    },
  ),
  Error: record(
    { message: text },
    {
      code: { type: 'integer', description: 'The JSON-RPC code' },
      data: { type: 'object', description: 'aaCode, rule, entity, hint and the figures involved' },
      field: { type: 'string', description: 'The path of the malformed field' },
      hint: text,
    },
  ),
  Status: record(
    {
      userOpHash: hash,
      status: { enum: ['unknown', 'pending', 'submitted', 'included', 'failed', 'dropped'] },
    },
    {
      userOperation: orNull(operation),
      receipt: ref('Receipt'),
      reason: ref('Error'),
      error: ref('Error'),
    },
  ),
  Reputation: record({
    address,
    opsSeen: quantity,
    opsIncluded: quantity,
    status: { enum: REPUTATION_STATUSES },
  }),
  Health: record({
    status: { enum: ['ok', 'degraded'] },
    entryPoint: address,
    chainId: hash,
    blockNumber: quantity,
    poolSize: { type: 'integer' },
    mode: { enum: ['auto', 'manual'] },
    unsafe: { type: 'boolean' },
  }),
};

function json(description: string, schema: Schema): Schema {
  return { description, content: { 'application/json': { schema } } };
}

function get(operationId: string, summary: string, responses: Schema, more: Schema = {}): Schema {
  return { get: { operationId, summary, ...more, responses } };
}

const error = record({ error: ref('Error') });

/** The description of the REST routes. */
export const OPENAPI = {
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
          ...json('The operation', {
            oneOf: [operation, record({ userOperation: operation }, { entryPoint: address })],
          }),
        },
        responses: {
          202: json('It was accepted', ref('Status')),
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
        200: json('Its status', ref('Status')),
        400: json('The hash is malformed', error),
        404: json('It is unknown', ref('Status')),
      },
      { parameters: [{ name: 'hash', in: 'path', required: true, schema: hash }] },
    ),
    '/pool': get('getPool', 'The pending operations', {
      200: json('In order of arrival', listOf(ref('Status'))),
    }),
    '/reputation': get('getReputation', 'The standing of entities', {
      200: json('Each that has a record', listOf(ref('Reputation'))),
    }),
    '/health': get('getHealth', 'Whether the bundler can work', {
      200: json('It can', ref('Health')),
      503: json('The chain does not answer, or has lost the EntryPoint', ref('Health')),
    }),
    '/openapi.json': get('getOpenApi', 'This description', {
      200: json('OpenAPI 3.1', { type: 'object' }),
    }),
  },
  components: { schemas: SCHEMAS },
};
