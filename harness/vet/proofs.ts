// An account's signature and a paymaster's approval are both proofs. This makes them with the
// contract's own signer, but for another operation, chain or key than the right one.

import type { Address } from '../base/address';
import { equalBytes, fromHex } from '../base/bytes';
import { accountOptions } from '../devnet/declare/account';
import { NO_OPTIONS, paymasterOptions } from '../devnet/declare/entities';
import { contextFor } from '../devnet/declare/kind-context';
import type { KindContext } from '../devnet/kinds/kind';
import { parseOptions } from '../options/options';
import { userOpHash, type Domain, type UserOperation } from '../protocol/operation';
import { signUserOp } from '../sdk/signer';
import { sponsorOf, unlessRefused, type Example } from './example';
import { exactStep, refusalOf, signedStep } from './operations';
import type { OperationStep, Stage } from './stage';
import type { Subject } from './subject';

/** How a proof is made otherwise. */
export interface Twist {
  readonly fields?: Partial<UserOperation>;
  readonly domain?: Partial<Domain>;
  /** Of the contract, as its signer is told. */
  readonly address?: Address;
  readonly signers?: readonly string[];
  /** The stranger's key stands in for every other. */
  readonly byStranger?: boolean;
  /** One more of the operation's `signing`, or of its paymaster's terms. */
  readonly option?: readonly [name: string, value: string];
}

interface Made {
  readonly proof: Uint8Array;
  readonly usedKey: boolean;
  /** The signer took notice of the twist. One that ignores it makes a rightful proof. */
  readonly isHeeded: boolean;
}

/** The shortest signature of any scheme that a contract can verify. */
const LEAST_SIGNATURE_SIZE = 48;
const ROOM = { refTime: 3_000_000_000n, proofSize: 200_000n };

function watched<Target extends object>(target: Target, key: string, onRead: () => void): Target {
  return new Proxy(target, {
    get(inner, read) {
      if (read === key) onRead();
      return Reflect.get(inner, read);
    },
  });
}

export class Prover {
  readonly isAccount: boolean;
  /** The example's own. */
  readonly proof: Uint8Array;

  constructor(
    readonly stage: Stage,
    readonly subject: Subject,
    readonly example: Example,
  ) {
    this.isAccount = subject.role === 'account';
    this.proof = this.isAccount ? example.op.signature : example.op.paymasterData;
  }

  get noun(): string {
    return this.isAccount ? 'a signature' : 'an approval';
  }

  /** A paymaster may go by a list or a payment, and have no proof. */
  async signs(): Promise<boolean> {
    if (this.isAccount) return true;
    if (this.proof.length < LEAST_SIGNATURE_SIZE) return false;
    const other = await this.#make(this.unrelated());
    return other !== undefined && (other.usedKey || !equalBytes(other.proof, this.proof));
  }

  /** An operation that has little in common with the example. */
  unrelated(): Twist {
    const { nonce, preVerificationGas, maxFeePerGas } = this.example.op;
    return {
      fields: {
        nonce: nonce + 1_000_003n,
        preVerificationGas: preVerificationGas + 1_000_003n,
        maxFeePerGas: maxFeePerGas + 1_000_003n,
      },
    };
  }

  /** Limits for a validation that does more than the example's, such as calling another contract. */
  roomier(): Partial<UserOperation> {
    const name = this.isAccount ? 'verificationGasLimit' : 'paymasterVerificationGasLimit';
    const limits = this.example.op[name];
    const refTime = limits.refTime + ROOM.refTime;
    return { [name]: { ...limits, refTime, proofSize: limits.proofSize + ROOM.proofSize } };
  }

  /** Nothing, if the signer cannot or will not make it so. */
  async make(twist: Twist): Promise<Uint8Array | undefined> {
    const made = await this.#make(twist);
    return made?.isHeeded ? made.proof : undefined;
  }

  /** The example with this proof. All else about it is in order. */
  async carrying(proof: Uint8Array, fields: Partial<UserOperation> = {}): Promise<UserOperation> {
    const op = { ...this.example.op, ...fields };
    if (this.isAccount) return { ...op, signature: proof };
    const { signer } = this.example.parties;
    return signUserOp({ ...op, paymasterData: proof }, this.stage.devnet.bundler.domain, {
      signer,
    });
  }

  /** Why the EntryPoint would refuse it, if it would. */
  async refusalOf(op: UserOperation): Promise<string | undefined> {
    const { stage } = this;
    if (!this.example.isAggregated) return refusalOf(stage.devnet, op);
    const { status, rejection } = await stage.attempt(exactStep(stage.devnet, op));
    return status === 'rejected' ? (rejection?.code ?? status) : undefined;
  }

  async accepts(proof: Uint8Array | undefined): Promise<boolean> {
    return proof !== undefined && !(await this.refusalOf(await this.carrying(proof)));
  }

  stepOf(op: UserOperation): OperationStep {
    const { devnet } = this.stage;
    return this.isAccount ? exactStep(devnet, op) : signedStep(devnet, op, this.example.step);
  }

  #make(twist: Twist): Promise<Made | undefined> {
    const { devnet, stranger } = this.stage;
    const { step } = this.example;
    const {
      name,
      address: own,
      artifact,
      declaration,
    } = devnet.names.get('artifact', this.subject.name);
    const { address = own, byStranger = false, option } = twist;
    const op = { ...this.example.op, ...twist.fields };
    const usual = contextFor(devnet, name, artifact);
    const seen = { key: false, signers: false, option: false };
    const contextWith = (swapsKeys: boolean): KindContext => ({
      ...usual,
      domain: { ...usual.domain, ...twist.domain },
      key(wanted, scheme) {
        seen.key = true;
        const key = usual.key(wanted, scheme);
        return swapsKeys ? usual.key(stranger.key, key.scheme) : key;
      },
    });
    const given = (others: object = {}): object => ({
      ...others,
      ...(option && { [option[0]]: option[1] }),
    });
    const watching = <Options extends object>(options: Options): Options =>
      watched(options, option?.[0] ?? '', () => (seen.option = true));

    const sign = async (): Promise<Uint8Array> => {
      const { kind, kindName, options } = parseOptions(accountOptions, declaration?.input);
      // A kind may refuse to have one key as several owners, and always heeds `signers`.
      const context = contextWith(byStranger && kindName === undefined);
      const setup = await kind.setUp(options, context);
      const named = (twist.signers ?? step.signers) as string[] | undefined;
      const signers = byStranger ? (named ?? ['']).map(() => stranger.key) : named;
      const signing = watching(parseOptions(kind.signing ?? NO_OPTIONS, given(step.signing)));
      // From here on, a key counts only if the signer asks for it.
      seen.key = false;
      const signer = await setup.signer({
        address,
        signing,
        signers: signers && watched([...signers], '0', () => (seen.signers = true)),
      });
      return signer.sign(fromHex(userOpHash(op, context.domain)), op);
    };
    const approve = async (): Promise<Uint8Array> => {
      const { kind, options } = parseOptions(paymasterOptions, declaration?.input);
      const context = contextWith(byStranger);
      const terms = parseOptions(kind.terms ?? NO_OPTIONS, given(sponsorOf(step).terms));
      const sponsor = await (await kind.setUp(options, context)).sponsor(address, watching(terms));
      return sponsor.data(op, context.domain);
    };
    return unlessRefused(async () => {
      const proof = await (this.isAccount ? sign() : approve());
      const isHeeded = byStranger ? seen.key || seen.signers : !option || seen.option;
      return { proof, isHeeded, usedKey: seen.key };
    });
  }
}
