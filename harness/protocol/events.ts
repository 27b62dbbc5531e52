import { Option, Struct, bool, type Codec, type CodecType } from 'scale-ts';
import { fromText, toHex, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { address, decodeWith, failure, hash, u128, u64 } from './codecs';
import { nonceCodec as nonce } from './operation';

const identity = { userOpHash: hash, sender: address };

// Each event's field types as its source spells them, which is what ink! hashes into its first topic.
const EVENTS = {
  UserOperationEvent: {
    types: 'Hash,AccountId,Option<AccountId>,Nonce,bool,Balance,u64',
    codec: Struct({
      ...identity,
      paymaster: Option(address),
      nonce,
      success: bool,
      actualGasCost: u128,
      actualGasUsed: u64,
    }),
  },
  AccountDeployed: {
    types: 'Hash,AccountId,AccountId,Option<AccountId>',
    codec: Struct({ ...identity, factory: address, paymaster: Option(address) }),
  },
  UserOperationRevertReason: {
    types: 'Hash,AccountId,Nonce,Failure',
    codec: Struct({ ...identity, nonce, revertReason: failure }),
  },
  PostOpRevertReason: {
    types: 'Hash,AccountId,Nonce,Failure',
    codec: Struct({ ...identity, nonce, revertReason: failure }),
  },
  UserOperationPrefundTooLow: {
    types: 'Hash,AccountId,Nonce',
    codec: Struct({ ...identity, nonce }),
  },
  BeforeExecution: { types: '', codec: Struct({}) },
  SignatureAggregatorChanged: {
    types: 'Option<AccountId>',
    codec: Struct({ aggregator: Option(address) }),
  },
  Deposited: {
    types: 'AccountId,Balance',
    codec: Struct({ account: address, totalDeposit: u128 }),
  },
  Withdrawn: {
    types: 'AccountId,AccountId,Balance',
    codec: Struct({ account: address, to: address, amount: u128 }),
  },
  StakeLocked: {
    types: 'AccountId,Balance,u64',
    codec: Struct({ account: address, totalStaked: u128, unstakeDelay: u64 }),
  },
  StakeUnlocked: {
    types: 'AccountId,Timestamp',
    codec: Struct({ account: address, withdrawTime: u64 }),
  },
  StakeWithdrawn: {
    types: 'AccountId,AccountId,Balance',
    codec: Struct({ account: address, to: address, amount: u128 }),
  },
};

type EventName = keyof typeof EVENTS;

/** `actualGasCost` is all that the payer was charged, storage deposits included. */
export type EntryPointEvent<Name extends EventName = EventName> = {
  [Each in Name]: { name: Each } & CodecType<(typeof EVENTS)[Each]['codec']>;
}[Name];

/** The name of each event, by its first topic. */
export const EVENT_TOPICS: ReadonlyMap<Hex, EventName> = new Map(
  Object.entries(EVENTS).map(([name, { types }]) => [
    toHex(blake2_256(fromText(`${name}(${types})`))),
    name as EventName,
  ]),
);

/** Decodes a `ContractEmitted` event. Check first that the EntryPoint is what emitted it. */
export function decodeEntryPointEvent(
  topics: readonly Hex[],
  data: Uint8Array,
): EntryPointEvent | undefined {
  const name = topics[0] && EVENT_TOPICS.get(topics[0]);
  if (!name) return undefined;
  const codec = EVENTS[name].codec as unknown as Codec<object>;
  return { name, ...decodeWith(codec, data) } as EntryPointEvent;
}
