import { checkList, wrongArgument } from '../../base/arguments';
import { equalBytes } from '../../base/bytes';
import { InputError, type Path } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { codeHashAt } from '../../contract/contract-state';
import type { Call } from '../../protocol/calls';
import { OWNERS_NONCE_KEY } from '../../protocol/owners-nonce';
import { ContractError, queryRaw } from '../dry-run';
import type { Receipt } from '../operation/effects';
import type { Signer } from '../signer';
import type { ExtensionKey } from '../signers/extension-key';
import { keyProver, modularSigner, passkeyProver, type Prover } from '../signers/modular-signer';
import type { Authenticator, Passkey } from '../signers/passkey';
import type { SoftwarePasskey } from '../signers/software-passkey';
import { askPasskey } from '../signers/webauthn';
import { modularMessages, readModularAccount, readSessionGrants } from './modular-account';
import type { ModularAccountState } from './modular-account';
import {
  credentialOf,
  credentialsOf,
  guardiansOf,
  sessionOf,
  thresholdOf,
  type GuardiansOptions,
  type Owner,
  type SessionOptions,
} from './modular-input';
import { unspent, type SessionGrant } from './session';
import { SmartAccount, type AccountParts, type SendOptions } from './smart-account';

/** Whatever can sign for a modular account. A passkey signs in the browser's prompt. */
export type ModularSigner = KeyPair | ExtensionKey | Passkey | Prover;

export function canSign(owner: Owner): owner is KeyPair | ExtensionKey | Passkey {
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

/** An account of release 0.1.0 tells only what is left, which then stands for what was granted. */
async function grantsOf({
  connection,
  address,
  initial,
}: ModularParts): Promise<readonly SessionGrant[]> {
  const state = await connection.chain.state();
  if (!(await codeHashAt(state, address))) return initial?.sessions.map(unspent) ?? [];
  const query = (input: Uint8Array): Promise<Uint8Array> => queryRaw(state, address, input);
  try {
    return await readSessionGrants(query);
  } catch (error) {
    if (!(error instanceof ContractError)) throw error;
    return (await readModularAccount(query)).sessions.map(unspent);
  }
}

/** A key whose limits renew must say in its signature what time it is. */
function datingIfNeeded(prover: Prover, parts: ModularParts): Signer {
  const { publicKey } = prover.stub();
  const now = async (): Promise<number> => (await parts.connection.chain.state()).block.timestamp;
  const signer = async (): Promise<Signer> => {
    const grant = (await grantsOf(parts)).find(({ policy }) =>
      equalBytes(policy.key.publicKey, publicKey),
    );
    return modularSigner([prover], grant?.policy.period === undefined ? {} : { now });
  };
  return {
    ...modularSigner([prover]),
    stubSignature: async (op) => (await signer()).stubSignature(op),
    sign: async (hash, op) => (await signer()).sign(hash, op),
  };
}

function signerOf(parts: ModularParts): Signer {
  const { signers, authenticator = askPasskey } = parts;
  const provers = checkList(signers, 'keys and passkeys', ['signers']).map((signer, index) =>
    proverOf(signer, authenticator, ['signers', index]),
  );
  const [first, ...others] = provers;
  if (first) return others.length === 0 ? datingIfNeeded(first, parts) : modularSigner(provers);
  const refuse = (): never => {
    throw new InputError('Nobody signs for this account', {
      hint: 'Give "signers", or use account.signingWith(key).',
    });
  };
  return { stubSignature: refuse, sign: refuse, signDigest: refuse };
}

/**
 * An account with several owners, passkeys, session keys and guardians.
 *
 *     await account.send({ calls: [account.calls.addOwner(laptop)] });
 */
export class ModularAccount extends SmartAccount {
  /** What it is deployed with. Unknown for an account that was opened by its address. */
  readonly initial: ModularParts['initial'];
  /** Who signs for it. After `client.signInWithPasskey`, the passkey that the user picked. */
  readonly signers: ModularParts['signers'];
  readonly #parts: ModularParts;

  /**
   * The calls that change it. The account sends them itself; but a guardian sends
   * `approveRecovery` and `withdrawApproval`, and anyone `finishRecovery`.
   */
  readonly calls = {
    addOwner: (owner: Owner) => this.#call(modularMessages.addOwner(credentialOf(owner))),
    removeOwner: (owner: Owner) => this.#call(modularMessages.removeOwner(credentialOf(owner))),
    setThreshold: (threshold: number) =>
      this.#call(modularMessages.setThreshold(thresholdOf(threshold))),
    addSession: (session: SessionOptions) =>
      this.#call(modularMessages.addSession(sessionOf(session))),
    removeSession: (key: Owner) =>
      this.#call(modularMessages.removeSession(credentialOf(key, ['key']))),
    setGuardians: (guardians?: GuardiansOptions) =>
      this.#call(modularMessages.setGuardians(guardiansOf(guardians))),
    cancelRecovery: () => this.#call(modularMessages.cancelRecovery()),
    approveRecovery: (owners: readonly Owner[], threshold = 1) =>
      this.#call(
        modularMessages.approveRecovery({
          members: credentialsOf(owners),
          threshold: thresholdOf(threshold),
        }),
      ),
    withdrawApproval: () => this.#call(modularMessages.withdrawApproval()),
    finishRecovery: () => this.#call(modularMessages.finishRecovery()),
  };

  constructor(parts: ModularParts) {
    super({ ...parts, signer: signerOf(parts) });
    this.initial = parts.initial;
    this.signers = parts.signers;
    this.#parts = parts;
  }

  /** The same account, signed for by these owners or by one session key. */
  signingWith(...signers: ModularSigner[]): ModularAccount {
    return new ModularAccount({ ...this.#parts, signers });
  }

  /** Ends a session at once, on a nonce that a key which has leaked can neither use nor hold up. */
  revokeSession(
    key: Owner,
    options: Omit<SendOptions, 'calls' | 'nonceKey'> = {},
  ): Promise<Receipt> {
    const calls = [this.calls.removeSession(key)];
    return this.send({ ...options, calls, nonceKey: OWNERS_NONCE_KEY });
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

  /** Each session as it was granted, and what it has spent in the present period. */
  sessionGrants(): Promise<readonly SessionGrant[]> {
    return grantsOf(this.#parts);
  }

  #call(data: Uint8Array): Call {
    return { to: this.address, data };
  }
}
