import type { Call } from '../../protocol/calls';
import { requiredPrefund } from '../../protocol/cost';
import type { UserOperation } from '../../protocol/operation';
import { userOpToJson } from '../../protocol/operation-json';
import type { Connection } from '../client/connection';
import { signUserOp, type Parties } from '../signer';
import { readEffects, type Effects, type Receipt } from './effects';
import { toOperationError } from './errors';
import { TrackedOperation, type WaitOptions } from './tracked-operation';

/**
 * An operation that is final but for its signatures, to be tried and shown before it is sent.
 *
 *     const prepared = await account.prepare({ calls });
 *     const { success, transfers, charges } = await prepared.trial();
 *     if (success) await prepared.send();
 */
export class PreparedOperation {
  /** The most that the EntryPoint can charge for it, in the chain's own currency. */
  readonly maxCost: bigint;
  /** Whether it deploys the account. */
  readonly deploys: boolean;
  readonly #connection: Connection;
  readonly #parties: Parties;
  #signed: Promise<TrackedOperation> | undefined;

  constructor(
    connection: Connection,
    /** Its signatures are stand-ins of the right size. */
    readonly op: UserOperation,
    /** The caller's, and after them any that the sponsor needs. */
    readonly calls: readonly Call[],
    parties: Parties,
  ) {
    this.#connection = connection;
    this.#parties = parties;
    this.maxCost = requiredPrefund(op);
    this.deploys = op.factory !== undefined;
  }

  /**
   * Runs it through the EntryPoint on a copy of the chain, and tells what it would do. Only its
   * signatures are not judged. If the EntryPoint refuses it, that is thrown as a `RejectedError`.
   */
  async trial(): Promise<Effects> {
    const { bundler, domain } = this.#connection;
    const json = await bundler
      .request('aa_tryUserOperation', userOpToJson(this.op), domain.entryPoint)
      .catch(async (error: unknown) => {
        throw await toOperationError(this.#connection, this.op, error);
      });
    return readEffects(this.#connection, this.op, json);
  }

  /** Has the sponsor and the owners sign, and sends nothing. A second call gives the same result. */
  sign(): Promise<TrackedOperation> {
    const connection = this.#connection;
    this.#signed ??= signUserOp(this.op, connection.domain, this.#parties).then(
      (op) => new TrackedOperation(connection, op),
      async (error: unknown) => {
        // A prompt that was cancelled can be shown again.
        this.#signed = undefined;
        throw await toOperationError(connection, this.op, error);
      },
    );
    return this.#signed;
  }

  /** Signs, sends and waits. However often it is called, it is one operation. */
  async send(options?: WaitOptions): Promise<Receipt> {
    return (await this.sign()).wait(options);
  }
}
