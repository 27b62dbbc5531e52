// An account's signature and a paymaster's approval are both proofs. This makes them with the
// contract's own signer, but for another operation, chain or key than the right one.

import type { Address } from '../base/address';
import { equalBytes, fromHex } from '../base/bytes';
import { unlessFailed } from '../base/errors';
import { accountOptions } from '../devnet/declare/account';
import { NO_OPTIONS, paymasterOptions } from '../devnet/declare/entities';
import { contextFor } from '../devnet/declare/kind-context';
import type { KindContext } from '../devnet/kinds/kind';
import type { WrittenStep } from '../fuzz/plan';
import { parseOptions } from '../options/options';
import { userOpHash, type Domain, type UserOperation } from '../protocol/operation';
import { signUserOp } from '../sdk/signer';
import type { OperationStep, Suspicion, VetContext } from './context';
import type { DeclaredEntity } from './entities';
import { sponsorOf, type Example } from './example';
import { exactStep, refusalOf, REJECTED, signedStep } from './operations';

/** How a proof differs from the valid one. */
export interface Variation {
  readonly fields?: Partial<UserOperation>;
  readonly domain?: Partial<Domain>;
  /** The address that the signer is told is the contract's. */
  readonly address?: Address;
  readonly signers?: readonly string[];
  /** The stranger's key stands in for every other. */
  readonly byStranger?: boolean;
  /** One more of the operation's `signing`, or of its paymaster's terms. */
  readonly option?: readonly [name: string, value: string];
}

interface MadeProof {
  readonly proof: Uint8Array;
  readonly usedKey: boolean;
  /** The signer used the variation. One that ignores it makes a valid proof, which shows nothing. */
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

export class ProofMaker {
  readonly isAccount: boolean;
  /** The valid proof, from the example operation. */
  readonly proof: Uint8Array;

  constructor(
    readonly context: VetContext,
    readonly entity: DeclaredEntity,
    readonly example: Example,
  ) {
    this.isAccount = entity.role === 'account';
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
  unrelated(): Variation {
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

  /** A proof with this variation, or nothing if the signer refuses or ignores the variation. */
  async make(variation: Variation): Promise<Uint8Array | undefined> {
    const made = await this.#make(variation);
    return made?.isHeeded ? made.proof : undefined;
  }

  /** The example with this proof. All else about it is in order. */
  async carrying(proof: Uint8Array, fields: Partial<UserOperation> = {}): Promise<UserOperation> {
    const op = { ...this.example.op, ...fields };
    if (this.isAccount) return { ...op, signature: proof };
    const { signer } = this.example.parties;
    return signUserOp({ ...op, paymasterData: proof }, this.context.devnet.bundler.domain, {
      signer,
    });
  }

  /** Why the EntryPoint would refuse it, if it would. */
  async refusalOf(op: UserOperation): Promise<string | undefined> {
    const { context } = this;
    if (!this.example.isAggregated) return refusalOf(context.devnet, op);
    const { status, rejection } = await context.attempt(exactStep(context.devnet, op));
    return status === 'rejected' ? (rejection?.code ?? status) : undefined;
  }

  async accepts(proof: Uint8Array | undefined): Promise<boolean> {
    return proof !== undefined && !(await this.refusalOf(await this.carrying(proof)));
  }

  stepOf(op: UserOperation): OperationStep {
    const { devnet } = this.context;
    return this.isAccount ? exactStep(devnet, op) : signedStep(devnet, op, this.example.step);
  }

  /** Suspects that the contract accepts this operation, after these steps, and should not. */
  suspectAccepted(happened: string, op: UserOperation, ...before: WrittenStep[]): Suspicion {
    return this.context.suspect(happened, ...before, { ...this.stepOf(op), ...REJECTED });
  }

  #make(variation: Variation): Promise<MadeProof | undefined> {
    const { devnet, stranger } = this.context;
    const { step } = this.example;
    const {
      name,
      address: own,
      artifact,
      declaration,
    } = devnet.names.get('artifact', this.entity.name);
    const { address = own, byStranger = false, option } = variation;
    const op = { ...this.example.op, ...variation.fields };
    const usual = contextFor(devnet, name, artifact);
    const seen = { key: false, signers: false, option: false };
    const contextWith = (swapsKeys: boolean): KindContext => ({
      ...usual,
      domain: { ...usual.domain, ...variation.domain },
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
      const kindContext = contextWith(byStranger && kindName === undefined);
      const setup = await kind.setUp(options, kindContext);
      const named = (variation.signers ?? step.signers) as string[] | undefined;
      const signers = byStranger ? (named ?? ['']).map(() => stranger.key) : named;
      const signing = watching(parseOptions(kind.signing ?? NO_OPTIONS, given(step.signing)));
      // From here on, a key counts only if the signer asks for it.
      seen.key = false;
      const signer = await setup.signer({
        address,
        signing,
        signers: signers && watched([...signers], '0', () => (seen.signers = true)),
      });
      return signer.sign(fromHex(userOpHash(op, kindContext.domain)), op);
    };
    const approve = async (): Promise<Uint8Array> => {
      const { kind, options } = parseOptions(paymasterOptions, declaration?.input);
      const kindContext = contextWith(byStranger);
      const terms = parseOptions(kind.terms ?? NO_OPTIONS, given(sponsorOf(step).terms));
      const sponsor = await (
        await kind.setUp(options, kindContext)
      ).sponsor(address, watching(terms));
      return sponsor.data(op, kindContext.domain);
    };
    return unlessFailed(async () => {
      const proof = await (this.isAccount ? sign() : approve());
      const isHeeded = byStranger ? seen.key || seen.signers : !option || seen.option;
      return { proof, isHeeded, usedKey: seen.key };
    });
  }
}
