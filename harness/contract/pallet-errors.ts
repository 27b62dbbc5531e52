// What each error of pallet-contracts means for whoever wrote the contract. The pallet's own
// documentation is addressed to those who build runtimes, and gives no figures.

import type { RuntimeMetadata } from '../chain/metadata';
import { asFields, asInteger } from '../scale/value';

/** The limits that the runtime sets for contracts. */
export interface PalletLimits {
  codeBytes: number;
  valueBytes: number;
  keyBytes: number;
  topics: number;
  memoryPages: number;
  subjectBytes: number;
  dependencies: number;
  transientBytes: number;
}

export function palletLimits(metadata: RuntimeMetadata): PalletLimits {
  const constant = (name: string): number =>
    Number(asInteger(metadata.constant(`Contracts.${name}`)));
  const limits = asFields(asFields(metadata.constant('Contracts.Schedule')).limits);
  const limit = (name: string): number => Number(asInteger(limits[name]));
  return {
    codeBytes: constant('MaxCodeLen'),
    valueBytes: limit('payload_len'),
    keyBytes: constant('MaxStorageKeyLen'),
    topics: limit('event_topics'),
    memoryPages: limit('memory_pages'),
    subjectBytes: limit('subject_len'),
    // Only an error that needs them reads these, and a pallet with the error has the constant.
    get dependencies() {
      return constant('MaxDelegateDependencies');
    },
    get transientBytes() {
      return constant('MaxTransientStorageSize');
    },
  };
}

const ADVICE: Record<string, string | ((limits: PalletLimits) => string)> = {
  InvalidSchedule: "The runtime's table of contract weights is invalid. Use another runtime.",
  InvalidCallFlags:
    'A call has flags that the pallet does not know, or a delegate call has ALLOW_REENTRY. Remove them from call_flags.',
  OutOfGas: 'Raise the weight limit, unless the contract loops without end.',
  OutputBufferTooSmall:
    "An input, a stored value or a callee's output is larger than the contract's buffer. Make it smaller, or build with a larger INK_STATIC_BUFFER_SIZE.",
  TransferFailed:
    'The sender must have the value and keep the existential deposit, and a new address must receive at least that deposit.',
  MaxCallDepthReached:
    'Contracts call each other more deeply than the runtime allows. Look for calls that go round in a circle.',
  ContractNotFound: 'Check the address, and that the contract is deployed and not terminated.',
  CodeTooLarge: ({ codeBytes }) =>
    `The limit is ${codeBytes} bytes of Wasm. Build in release mode, or split the contract.`,
  CodeNotFound: 'No code with that hash is on the chain. Upload it first.',
  CodeInfoNotFound: 'The chain has no record of code with that hash. Upload it first.',
  OutOfBounds:
    'The contract gave a host function a pointer or a length outside its memory. Look at its unsafe code and its own calls of the host.',
  DecodingFailed: ({ keyBytes }) =>
    `A host function could not read an argument. Most often a storage key is over ${keyBytes} bytes: hash a long Mapping key first.`,
  ContractTrapped: 'The contract panicked, or ran an invalid instruction.',
  ValueTooLarge: ({ valueBytes }) =>
    `One storage cell or event holds at most ${valueBytes} bytes, and all plain fields share a cell. Keep what grows in a Mapping or a StorageVec.`,
  TerminatedWhileReentrant:
    'A contract cannot terminate while an earlier call of it is still running. Terminate in the outermost call.',
  InputForwarded:
    'The contract read its input after passing it on with FORWARD_INPUT. Use CLONE_INPUT instead.',
  RandomSubjectTooLong: ({ subjectBytes }) =>
    `The subject of a random number has at most ${subjectBytes} bytes. Hash it first.`,
  TooManyTopics: ({ topics }) =>
    `An event has at most ${topics} topics, and its signature is one unless it is anonymous. Remove an #[ink(topic)].`,
  NoChainExtension:
    'This runtime has no chain extension. Use the runtime that the contract is written for, with --runtime or --fork.',
  XCMDecodeFailed: 'The XCM message is malformed, or of a version that the runtime does not know.',
  DuplicateContract:
    'The same deployer has used this code, constructor input and salt before. Choose another salt.',
  TerminatedInConstructor: 'A constructor may not terminate its contract. Return an error instead.',
  ReentranceDenied:
    'A contract was called while its own call was still running. If that is meant, it must make that call with ALLOW_REENTRY.',
  StateChangeDenied:
    'A read-only call tried to write storage, emit an event or move value. Call without READ_ONLY, or use a message that takes &self.',
  StorageDepositNotEnoughFunds: 'The caller pays a deposit for new storage and code. Fund it.',
  StorageDepositLimitExhausted:
    'Raise the storage deposit limit. Without one, the limit is what the caller can pay.',
  CodeInUse: 'Contracts still run that code, or have locked it as a dependency. Remove them first.',
  ContractReverted: 'The contract returned an error. A "call" or "query" step decodes it.',
  CodeRejected:
    'The Wasm uses an instruction or a host function that the runtime does not allow. Declare it as a contract to learn which.',
  Indeterministic:
    'The code uses floating point, so it can only be the target of a delegate call in a dry run. Use integers.',
  MigrationInProgress:
    "The pallet's storage is being migrated after a runtime upgrade. Mine blocks, or send Contracts.migrate, until that ends.",
  NoMigrationPerformed: 'There is nothing to migrate, or the weight limit is too low for one step.',
  MaxDelegateDependenciesReached: ({ dependencies }) =>
    `A contract can lock at most ${dependencies} code hashes. Unlock one first.`,
  DelegateDependencyNotFound: 'The contract unlocks a code hash that it has not locked.',
  DelegateDependencyAlreadyExists: 'The contract locks a code hash that it has locked already.',
  CannotAddSelfAsDelegateDependency:
    'A contract need not, and may not, lock its own code hash as a dependency.',
  OutOfTransientStorage: ({ transientBytes }) =>
    `All contracts of one call share ${transientBytes} bytes of transient storage. Store less there.`,
};

/** What to do about an error such as `Contracts.ValueTooLarge`. Nothing for another pallet's. */
export function palletAdvice(metadata: RuntimeMetadata, error: string): string | undefined {
  const [pallet, name = ''] = error.split('.');
  const advice = pallet === 'Contracts' && Object.hasOwn(ADVICE, name) ? ADVICE[name] : undefined;
  return typeof advice === 'function' ? advice(palletLimits(metadata)) : advice;
}
