// A kind is a shipped contract that a scenario can name: `wallet: { kind: simple, owner: bob }`.
// Its file says which options it has, how it is constructed and how it signs. The devnet does the
// rest, and reads the options that all kinds share: balance, deposit, stake, deployed and factory.

import type * as z from 'zod';
import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { KeyPair, KeyScheme } from '../../base/keys';
import type { Artifact } from '../../contract/artifact';
import type { Call } from '../../protocol/calls';
import type { Domain } from '../../protocol/operation';
import type { AddressBook, Value } from '../../scale/types';
import type { Signer, Sponsor } from '../../sdk/signer';

/** What a kind may ask of the devnet. Wrap a look-up in `within(['option'], …)` to point at its line. */
export interface KindContext {
  /** The name that is being declared. */
  readonly name: string;
  /** The code that is being deployed. */
  readonly artifact: Artifact;
  readonly domain: Domain;
  /** The key that deploys the contract and manages its stake: pass it as the contract's owner. */
  readonly manager: Address;
  readonly book: AddressBook;
  address(name: string): Address;
  /** A development key or one from `keys`. With a scheme, the key of that name in that scheme. */
  key(name: string, scheme?: KeyScheme): KeyPair;
  /** The chain's time in milliseconds. */
  now(): Promise<number>;
  /** The artifact of the code at an address now, if it is deployed. An upgrade changes it. */
  artifactAt(address: Address): Promise<Artifact | undefined>;
  /** Uploads a fixture's code, unless it is there already. */
  upload(fixture: string): Promise<Hex>;
  /** The input of `contract.message`, for a contract that is already declared. */
  encode(target: string, args?: unknown): { to: Address; data: Uint8Array };
  selector(target: string): { to: Address; selector: Uint8Array };
  /** Sends `contract.message`, by default from the manager. Anything but success is an error. */
  call(target: string, options?: { args?: unknown; from?: string; value?: bigint }): Promise<Value>;
  query(target: string, options?: { args?: unknown; from?: string }): Promise<Value>;
}

export interface Construction {
  /** By default the only or the default constructor. */
  readonly constructorName?: string | undefined;
  /** Read by their ABI types, as in a scenario. */
  readonly args: unknown;
  /** Runs once the name has its address. An account may then still be counterfactual. */
  finish?(address: Address): Promise<void>;
}

/** How one operation is to be signed. This is also asked before any step runs, to check them: keep it pure. */
export interface SignerRequest<Signing> {
  readonly address: Address;
  /** The operation's `signers`, if it has any. */
  readonly signers: readonly string[] | undefined;
  /** The operation's `signing`, or `{}`. */
  readonly signing: Signing;
}

export interface AccountSetup<Signing> extends Construction {
  signer(request: SignerRequest<Signing>): Signer | Promise<Signer>;
  /** By default the input of `Execute::execute`. */
  encodeCalls?(calls: readonly Call[]): Uint8Array;
}

export interface PaymasterSetup<Terms> extends Construction {
  /** `terms` are the other keys of an operation's `paymaster: { name, … }`. Pure, like `signer`. */
  sponsor(address: Address, terms: Terms): Sponsor | Promise<Sponsor>;
}

export interface FactorySetup extends Construction {
  /**
   * The code that it instantiates, if it reads `factoryData` as `account_factory` does.
   * Without it, an account's address comes from a dry run of `create_account`.
   */
  readonly accountCodeHash?: Hex;
}

export interface Kind<Options extends z.ZodObject, Setup> {
  /** The name of its artifact in `fixtures/`. */
  readonly fixture: string;
  readonly options: Options;
  setUp(options: z.output<Options>, context: KindContext): Setup | Promise<Setup>;
}

export interface AccountKind<
  Options extends z.ZodObject = z.ZodObject,
  Signing extends z.ZodObject = z.ZodObject,
> extends Kind<Options, AccountSetup<z.output<Signing>>> {
  /** What an operation's `signing` may hold. */
  readonly signing?: Signing;
}

export interface PaymasterKind<
  Options extends z.ZodObject = z.ZodObject,
  Terms extends z.ZodObject = z.ZodObject,
> extends Kind<Options, PaymasterSetup<z.output<Terms>>> {
  readonly terms?: Terms;
}

export type FactoryKind<Options extends z.ZodObject = z.ZodObject> = Kind<Options, FactorySetup>;
export type AggregatorKind<Options extends z.ZodObject = z.ZodObject> = Kind<Options, Construction>;
