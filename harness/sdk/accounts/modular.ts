import { checkBytes, checkList, wrongArgument } from '../../base/arguments';
import { InputError, type Path } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import type { Call } from '../../protocol/calls';
import { queryRaw } from '../contract';
import type { Signer } from '../signer';
import { keyProver, modularSigner, passkeyProver, type Prover } from '../signers/modular-signer';
import type { Authenticator, Passkey } from '../signers/passkey';
import type { SoftwarePasskey } from '../signers/software-passkey';
import { askPasskey } from '../signers/webauthn';
import { modularMessages, readModularAccount } from './modular-account';
import type { Credential, Guardians, ModularAccountState, Session } from './modular-account';
import { SmartAccount, type AccountParts } from './smart-account';

/** A key or a passkey, with or without the means to sign. */
export type Owner = KeyPair | Passkey | Credential;
/** Whatever can sign for a modular account. A passkey signs in the browser's prompt. */
export type ModularSigner = KeyPair | Passkey | Prover;

/** A session key and its limits. It is valid at once unless `validAfter` says otherwise. */
export type SessionOptions = Omit<Session, 'key' | 'validAfter'> & {
  readonly key: Owner;
  readonly validAfter?: bigint | undefined;
};

const KEY_SIZES: Record<string, number> = { sr25519: 32, ed25519: 32, ecdsa: 33, passkey: 64 };

/**
 * The public part of a key or a passkey, as an account stores it.
 *
 *     const isOwner = owners.some(({ publicKey }) => equalBytes(publicKey, credentialOf(key).publicKey));
 */
export function credentialOf(owner: Owner, path: Path = ['owner']): Credential {
  const given = Object(owner) as Partial<Passkey & { scheme: string }>;
  const scheme = given.rpIdHash ? 'passkey' : (given.scheme ?? '');
  if (!Object.hasOwn(KEY_SIZES, scheme)) throw wrongArgument(path, 'a key or a passkey', owner);
  const publicKey = checkBytes(given.publicKey, [...path, 'publicKey'], KEY_SIZES[scheme]);
  if (scheme !== 'passkey') return { scheme, publicKey } as Credential;
  return {
    scheme,
    publicKey,
    rpIdHash: checkBytes(given.rpIdHash, [...path, 'rpIdHash'], 32),
    requiresVerification: given.requiresVerification !== false,
    credentialId: checkBytes(given.credentialId, [...path, 'credentialId']),
  };
}

export function credentialsOf(owners: readonly Owner[], name = 'owners'): Credential[] {
  return checkList(owners, 'keys and passkeys', [name]).map((owner, index) =>
    credentialOf(owner, [name, index]),
  );
}

export function sessionOf(options: SessionOptions): Session {
  const key = credentialOf(options?.key, ['key']);
  return { ...options, key, validAfter: options.validAfter ?? 0n };
}

export function canSign(owner: Owner): owner is KeyPair | Passkey {
  return 'sign' in owner || 'signRaw' in owner || 'rpIdHash' in owner;
}

function proverOf(signer: ModularSigner, authenticator: Authenticator, path: Path): Prover {
  if ('prove' in Object(signer)) return signer as Prover;
  const owner = signer as Owner;
  credentialOf(owner, path);
  if (!canSign(owner)) throw wrongArgument(path, 'a key with its secret, or a passkey', owner);
  if (!('rpIdHash' in owner)) return keyProver(owner);
  const software = 'assert' in owner ? (owner as SoftwarePasskey) : undefined;
  return passkeyProver([owner], software ? (hash) => software.assert(hash) : authenticator);
}

export interface ModularParts extends Omit<AccountParts, 'signer'> {
  readonly signers: readonly ModularSigner[];
  readonly authenticator: Authenticator | undefined;
  /** What it will be deployed with, if that is known. */
  readonly initial: Omit<ModularAccountState, 'recoveries'> | undefined;
}

function signerOf({ signers, authenticator = askPasskey }: ModularParts): Signer {
  const provers = checkList(signers, 'keys and passkeys', ['signers']).map((signer, index) =>
    proverOf(signer, authenticator, ['signers', index]),
  );
  if (provers.length > 0) return modularSigner(provers);
  const refuse = (): never => {
    throw new InputError('Nobody signs for this account', {
      hint: 'Give "signers", or use account.signingWith(key).',
    });
  };
  return { stubSignature: refuse, sign: refuse };
}

/**
 * An account with several owners, passkeys, session keys and guardians.
 *
 *     await account.send({ calls: [account.calls.addOwner(laptop)] });
 */
export class ModularAccount extends SmartAccount {
  /** What it is deployed with. Unknown for an account that was opened by its address. */
  readonly initial: ModularParts['initial'];
  readonly #parts: ModularParts;

  /**
   * The calls that change it. The account sends them itself; but a guardian sends
   * `approveRecovery` and `withdrawApproval`, and anyone `finishRecovery`.
   */
  readonly calls = {
    addOwner: (owner: Owner) => this.#call(modularMessages.addOwner(credentialOf(owner))),
    removeOwner: (owner: Owner) => this.#call(modularMessages.removeOwner(credentialOf(owner))),
    setThreshold: (threshold: number) => this.#call(modularMessages.setThreshold(threshold)),
    addSession: (session: SessionOptions) =>
      this.#call(modularMessages.addSession(sessionOf(session))),
    removeSession: (key: Owner) =>
      this.#call(modularMessages.removeSession(credentialOf(key, ['key']))),
    setGuardians: (guardians?: Guardians) => this.#call(modularMessages.setGuardians(guardians)),
    cancelRecovery: () => this.#call(modularMessages.cancelRecovery()),
    approveRecovery: (owners: readonly Owner[], threshold = 1) =>
      this.#call(modularMessages.approveRecovery({ members: credentialsOf(owners), threshold })),
    withdrawApproval: () => this.#call(modularMessages.withdrawApproval()),
    finishRecovery: () => this.#call(modularMessages.finishRecovery()),
  };

  constructor(parts: ModularParts) {
    super({ ...parts, signer: signerOf(parts) });
    this.initial = parts.initial;
    this.#parts = parts;
  }

  /** The same account, signed for by these owners or by one session key. */
  signingWith(...signers: ModularSigner[]): ModularAccount {
    return new ModularAccount({ ...this.#parts, signers });
  }

  /** Its owners, sessions, guardians and recoveries. Until it is deployed, those it will start with. */
  async state(): Promise<ModularAccountState & { readonly deployed: boolean }> {
    const { connection, initial } = this.#parts;
    if (await this.isDeployed()) {
      const state = await connection.chain.state();
      const read = await readModularAccount((input) => queryRaw(state, this.address, input));
      return { ...read, deployed: true };
    }
    if (initial) return { ...initial, recoveries: [], deployed: false };
    throw new InputError('There is no account at this address', {
      hint: 'It has not been deployed, or the devnet has been restarted or restored since.',
    });
  }

  #call(data: Uint8Array): Call {
    return { to: this.address, data };
  }
}
