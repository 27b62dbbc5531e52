// What the bundler takes and sends as JSON. The types in bundler-json.ts, the readers of its
// parameters and its OpenAPI description all come from here. Numbers are hex strings, as ERC-7769
// has them, and times are milliseconds.

import * as z from 'zod';
import * as json from '../options/json';
import { address, bytes, hash, text } from '../options/json';
import type { Failure } from './codecs';
import { AA_CODES, type AaCode } from './entry-point';
import { limitsSchema as limits, operationSchema as operation } from './operation-schema';

const object = z.strictObject;
const quantity = json.quantity();

export const failure = object({
  kind: text as z.ZodType<string, Failure['tag']>,
  data: bytes.optional().describe('The output that the contract reverted with'),
});

export const refusalData = z
  .looseObject({
    aaCode: z.enum(Object.keys(AA_CODES) as AaCode[]).optional(),
    rule: text.optional().describe('An ERC-7562 rule, such as STO-031'),
    entity: object({
      role: z.enum(['factory', 'account', 'paymaster', 'aggregator']),
      address,
    }).optional(),
    hint: text.optional(),
    failure: failure.optional(),
    userOpHash: hash.optional().describe('debug_bundler_traceUserOperation shows what ran'),
  })
  .describe("It also has the entity's address under its role, and the figures involved");

export const refusal = object({
  code: z.int().describe('The JSON-RPC code'),
  message: text,
  data: refusalData,
});

export const gasEstimate = object({
  preVerificationGas: quantity,
  verificationGasLimit: limits,
  callGasLimit: limits,
  factoryGasLimit: limits.optional(),
  paymasterVerificationGasLimit: limits.optional(),
  paymasterPostOpGasLimit: limits.optional(),
});

export const fees = object({ maxFeePerGas: quantity, maxPriorityFeePerGas: quantity });

export const inclusion = object({
  transactionHash: hash,
  transactionIndex: quantity,
  blockHash: hash,
  blockNumber: quantity,
  timestamp: quantity,
});

export const log = object({ address, topics: z.array(hash), data: bytes });

export const event = object({ pallet: text, name: text, fields: z.unknown() }).describe(
  'An event of a pallet. Its integers are decimal strings',
);

const failedPhase = failure.extend({
  phase: z.enum(['execution', 'postOp']),
  call: z.int().optional().describe("The place of the failing call in the account's batch"),
  message: text,
});

export const receipt = object({
  userOpHash: hash,
  entryPoint: address,
  sender: address,
  nonce: quantity,
  paymaster: address.nullable(),
  actualGasCost: quantity,
  actualGasUsed: quantity,
  success: z.boolean(),
  reason: bytes.optional().describe('Unless it succeeded: the revert data, or 0x after a trap'),
  failure: failedPhase.optional(),
  earlier: object({ reason: bytes, failure: failedPhase })
    .optional()
    .describe('If postOp failed: how the execution had failed before it, if it had'),
  logs: z.array(log).describe('What contracts emitted during its execution and postOp'),
  validationLogs: z.array(log).describe('The same, during its deployment and validation'),
  events: z.array(event).describe('All events of its execution and postOp, transfers among them'),
  receipt: inclusion.describe("The bundle's"),
});

export const trial = receipt.pick({
  ...{ success: true, actualGasCost: true, reason: true, failure: true, earlier: true },
  ...{ logs: true, validationLogs: true, events: true },
} as const);

/** The last three are null while it is pending. */
export const operationByHash = object({
  userOperation: operation,
  entryPoint: address,
  blockNumber: quantity.nullable(),
  blockHash: hash.nullable(),
  transactionHash: hash.nullable(),
});

export const unknownStatus = object({ userOpHash: hash, status: z.literal('unknown') });
const known = unknownStatus.extend({ userOperation: operation });

export const status = z
  .union([
    unknownStatus,
    known.extend({ status: z.enum(['pending', 'submitted']) }),
    known.extend({
      status: z.enum(['included', 'failed']),
      userOperation: operation.nullable(),
      receipt,
    }),
    known.extend({ status: z.literal('dropped'), reason: refusal }),
  ])
  .describe('submitted: in a bundle that is not mined yet. failed: included, its execution undone');

export const bundle = inclusion.extend({
  userOpHashes: z.array(hash),
  weight: object({ refTime: quantity, proofSize: quantity }),
  fee: quantity,
  storageDeposit: text.describe('With a minus sign for a refund'),
  income: quantity,
  failure: refusal.optional().describe('Why it was reverted as a whole'),
});

export const reputation = object({
  address,
  opsSeen: quantity,
  opsIncluded: quantity,
  status: z.enum(['ok', 'throttled', 'banned']),
});

export const stakeStatus = object({
  stakeInfo: object({ addr: address, stake: quantity, unstakeDelaySec: quantity }),
  isStaked: z.boolean().describe("Whether it meets this bundler's thresholds"),
  deposit: quantity,
  withdrawTime: quantity.describe('Zero unless the stake is unlocked'),
});

export const policy = object({
  minStake: quantity,
  minUnstakeDelay: quantity.describe('In milliseconds'),
  minValidity: quantity.describe('How many milliseconds an operation must stay valid'),
  allow: z.array(address).describe('Entities that are never throttled or banned'),
  block: z.array(address).describe('Entities that are always banned'),
});

export const health = object({
  status: z.enum(['ok', 'degraded']),
  entryPoint: address,
  chainId: hash,
  blockNumber: quantity,
  poolSize: z.int(),
  mode: z.enum(['auto', 'manual']),
  unsafe: z.boolean().describe('Whether the ERC-7562 rules are off'),
});

export const paymasterData = object({
  paymaster: address,
  paymasterData: bytes,
  paymasterVerificationGasLimit: limits.optional(),
  paymasterPostOpGasLimit: limits.optional(),
  sponsor: object({ name: text }).optional(),
  isFinal: z.boolean().optional(),
});
