// An EntryPoint on the embedded chain with no bundler in the way, for tests of the contracts.

import { u32 } from 'scale-ts';
import type { Address } from '../../harness/base/address';
import { UNIT } from '../../harness/base/amount';
import { toHex } from '../../harness/base/bytes';
import { devKey, type KeyPair } from '../../harness/base/keys';
import { balanceOf, balanceWrites } from '../../harness/chain/accounts';
import { EmbeddedChain } from '../../harness/chain/embedded/embedded-chain';
import { findConstructor, findMessage } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { readContractStorage } from '../../harness/contract/contract-state';
import { dryRun } from '../../harness/contract/dry-run';
import { asEmission } from '../../harness/contract/events';
import { encodeInput } from '../../harness/contract/input';
import { decodeOutcome } from '../../harness/contract/outcome';
import type { CallRequest } from '../../harness/contract/request';
import { deployContract, sendCall, uploadCode } from '../../harness/contract/send';
import { bundleWeightLimit } from '../../harness/protocol/cost';
import { decodeBundleError, encodeHandleOps } from '../../harness/protocol/entry-point';
import { decodeEntryPointEvent, type EntryPointEvent } from '../../harness/protocol/events';
import { counterfactualAccount } from '../../harness/protocol/factory';
import { ENTRY_SIZE, readDeposit, readNonce } from '../../harness/protocol/ledger';
import {
  encodeUserOp,
  userOperation,
  type Limits,
  type UserOperation,
} from '../../harness/protocol/operation';
import { decode } from '../../harness/scale/decode';
import { signUserOp, type Sponsor } from '../../harness/sdk/signer';
import { encodeKey, keySigner } from '../../harness/sdk/signers/key-signer';

export const ITEM_DEPOSIT = UNIT / 10n;
export const BYTE_DEPOSIT = 5_000_000n;
export const ENTRY_DEPOSIT = ITEM_DEPOSIT + ENTRY_SIZE * BYTE_DEPOSIT;
export const EXISTENTIAL_DEPOSIT = 10n ** 9n;

/** For the bytes that signing adds. */
const SIGNING_GAS = 6_000n;

export const alice = devKey('alice');
export const bundler = devKey('ferdie');

/** What the EntryPoint cannot measure: the operation's bytes and settlement, and the extrinsic. */
export function unmeteredGas(op: UserOperation, opsInBundle = 1) {
  return 1_300_000n / BigInt(opsInBundle) + 850_000n + 30n * BigInt(encodeUserOp(op).length);
}

/** Enough weight for anything small, and no storage. */
export function limits(changes: Partial<Limits> = {}): Limits {
  return { refTime: 5_000_000_000n, proofSize: 500_000n, storageDeposit: 0n, ...changes };
}

export function inputOf(fixture: string, message: string, args: unknown = []) {
  return encodeInput(findMessage(loadFixture(fixture).abi, message), args);
}

/** What a double takes as a signature, as paymaster data or as call data. */
export function script(...actions: unknown[]) {
  return inputOf('test_double', 'run', [actions]);
}

export function keyOf({ scheme, publicKey }: KeyPair) {
  return { [encodeKey({ scheme, publicKey })[0] ? 'Ecdsa' : 'Sr25519']: toHex(publicKey) };
}

type CallOptions = Partial<Omit<CallRequest, 'origin' | 'to' | 'input'>> & { from?: KeyPair };

export class Deployed {
  constructor(
    private readonly chain: EmbeddedChain,
    readonly fixture: string,
    readonly address: Address,
  ) {}

  async dryRun(message: string, args?: unknown, { from = alice, ...rest }: CallOptions = {}) {
    const request = { origin: from.address, to: this.address, ...rest };
    const input = inputOf(this.fixture, message, args);
    const result = await dryRun(await this.chain.state(), { ...request, input });
    const { abi } = loadFixture(this.fixture);
    return { ...result, outcome: decodeOutcome(abi, findMessage(abi, message), result) };
  }

  /** The value that a message returns; anything else fails the test. */
  async query(message: string, args?: unknown, options?: CallOptions) {
    const { outcome } = await this.dryRun(message, args, options);
    if (outcome.status === 'returned') return outcome.value;
    throw new Error(`${message} ${outcome.status}`, { cause: outcome });
  }

  async send(message: string, args?: unknown, { from = alice, ...rest }: CallOptions = {}) {
    const input = inputOf(this.fixture, message, args);
    return (await sendCall(this.chain, from, { to: this.address, input, ...rest })).receipt;
  }
}

export class Rig {
  entryPoint!: Deployed;
  #salt = 0;

  private constructor(readonly chain: EmbeddedChain) {}

  static async start() {
    const rig = new Rig(await EmbeddedChain.start());
    rig.entryPoint = await rig.deploy('entry_point', [rig.chain.genesisHash, ENTRY_DEPOSIT]);
    return rig;
  }

  /** Starts one chain for a file's tests, and gives each test the state that `setUp` left. */
  static forEachTest(setUp: (rig: Rig) => unknown) {
    let rig: Rig;
    let restore: () => Promise<void>;
    beforeAll(async () => {
      rig = await Rig.start();
      await setUp(rig);
      restore = await rig.mark();
    });
    afterEach(() => restore());
    afterAll(() => rig.chain.close());
  }

  async mark() {
    const snapshot = await this.chain.snapshots.take();
    return () => this.chain.snapshots.restore(snapshot);
  }

  get domain() {
    return { entryPoint: this.entryPoint.address, chainId: this.chain.genesisHash };
  }

  async deploy(fixture: string, args: unknown = []) {
    const artifact = loadFixture(fixture);
    const input = encodeInput(findConstructor(artifact.abi), args);
    const salt = u32.enc(this.#salt++);
    const { address, receipt } = await deployContract(this.chain, alice, { artifact, input, salt });
    if (!address) throw new Error(`Cannot deploy ${fixture}: ${receipt.error?.name}`);
    return new Deployed(this.chain, fixture, address);
  }

  /** The constructor input of a double without scripts. */
  doubleConstructor() {
    const args = [this.entryPoint.address, alice.address, [], [], null];
    return encodeInput(findConstructor(loadFixture('test_double').abi), args);
  }

  async double({ balance = 0n, deposit = 0n } = {}) {
    const args = [this.entryPoint.address, alice.address, [], [], null];
    const double = await this.deploy('test_double', args);
    if (balance) await this.fund(double.address, balance);
    if (deposit) await this.entryPoint.send('deposit_to', [double.address], { value: deposit });
    return double;
  }

  /** Gives a function that makes the fields of a simple account's first operation. */
  async simpleAccountFactory() {
    const account = loadFixture('simple_account');
    await uploadCode(this.chain, alice, account);
    const { entryPoint } = this.domain;
    const accountCodeHash = account.codeHash;
    const args = [entryPoint, alice.address, accountCodeHash];
    const { address } = await this.deploy('account_factory', args);
    return (owner: KeyPair, salt = 0) => ({
      ...counterfactualAccount(
        { address, accountCodeHash },
        encodeInput(findConstructor(account.abi), [entryPoint, keyOf(owner)]),
        new Uint8Array(32).fill(salt),
      ),
      factoryGasLimit: limits({ storageDeposit: (21n * UNIT) / 100n }),
    });
  }

  async balance(address: Address) {
    return balanceOf(await this.chain.state(), address);
  }

  async fund(address: Address, amount: bigint) {
    const free = (await this.balance(address)) + amount;
    await this.chain.cheats.write(await balanceWrites(await this.chain.state(), address, free));
  }

  readonly storage = async (key: Uint8Array) =>
    readContractStorage(await this.chain.state(), this.entryPoint.address, key);

  deposit(address: Address) {
    return readDeposit(this.storage, address);
  }

  /** An operation with the next nonce and ample limits, that pays its bundler no more than it must. */
  async op(fields: Partial<UserOperation> & { sender: Address }) {
    const op = userOperation({
      nonce: await readNonce(this.storage, fields.sender),
      verificationGasLimit: limits({ storageDeposit: ENTRY_DEPOSIT }),
      callGasLimit: limits(),
      paymasterVerificationGasLimit: limits(),
      paymasterPostOpGasLimit: limits(),
      maxFeePerGas: 2000n,
      ...fields,
    });
    return {
      ...op,
      preVerificationGas: fields.preVerificationGas ?? unmeteredGas(op) + SIGNING_GAS,
    };
  }

  /** The operation as an argument, by way of the EntryPoint's own ABI. */
  argumentOf(op: UserOperation) {
    return decode(
      findMessage(loadFixture('entry_point').abi, 'get_user_op_hash').args.fields[0]!.type,
      encodeUserOp(op),
    );
  }

  sign(op: UserOperation, owner: KeyPair, sponsor?: Sponsor) {
    return signUserOp(op, this.domain, { signer: keySigner(owner), sponsor });
  }

  /** Mines a bundle, for the bundler's own benefit. */
  async handle(ops: UserOperation[], options: Partial<Omit<CallRequest, 'origin'>> = {}) {
    const before = await this.balance(bundler.address);
    const to = options.to ?? this.entryPoint.address;
    const { receipt, result } = await sendCall(this.chain, bundler, {
      to,
      input: encodeHandleOps(ops, bundler.address),
      weightLimit: bundleWeightLimit(ops),
      ...options,
    });
    const events = receipt.events.flatMap((event) => {
      const emission = asEmission(event);
      return emission?.contract === to
        ? [decodeEntryPointEvent(emission.topics, emission.data)!]
        : [];
    });
    const named = <Name extends EntryPointEvent['name']>(name: Name) =>
      events.filter((event) => event.name === name) as EntryPointEvent<Name>[];
    const isRevert = receipt.error?.name === 'Contracts.ContractReverted';
    return {
      receipt,
      events,
      named,
      results: named('UserOperationEvent'),
      /** The EntryPoint's own error, or else the name of the runtime's. */
      error: isRevert ? decodeBundleError((await result()).output) : receipt.error?.name,
      profit: (await this.balance(bundler.address)) - before,
    };
  }
}
