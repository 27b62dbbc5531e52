import { Queue } from '../../base/queue';
import { DEFAULT_TIMEOUT } from '../../rpc/http-client';
import type { Receipt } from './effects';
import { DroppedError, RejectedError } from './errors';
import type { PreparedOperation } from './prepared-operation';
import { OutcomeUnknownError } from './tracked-operation';
import type { TrackedOperation, WaitOptions } from './tracked-operation';

/** How often an operation is built, if other clients keep taking its nonce. */
const MAX_BUILDS = 8;

export interface Outgoing extends WaitOptions {
  /** Two sends with the same key ask for the same thing. */
  readonly key: string;
  prepare(): Promise<PreparedOperation>;
  /** It does not wait its turn behind the others, which may be what it is meant to stop. */
  readonly isUrgent: boolean;
  /** False if the caller chose the nonce. */
  readonly mayRebuild: boolean;
  onSigned?: ((operation: TrackedOperation) => unknown) | undefined;
}

/** Another client of the account was quicker: it took the nonce, or deployed the account. */
function lostRace(error: unknown): boolean {
  if (!(error instanceof RejectedError) || error instanceof DroppedError) return false;
  return error.aaCode === 'AA10' || error.aaCode === 'AA25' || 'pendingHash' in error.data;
}

/**
 * The sends of one account. Each is built only when the bundler has the one before, so that it gets
 * the next nonce and is estimated on what that one leaves. They then wait for their blocks together.
 */
export class Outbox {
  readonly #queue = new Queue();
  readonly #urgent = new Queue();
  readonly #pending = new Set<Promise<unknown>>();
  /** Those whose sender was told that their outcome is unknown. */
  #unknown: { key: string; operation: TrackedOperation }[] = [];

  async send(outgoing: Outgoing): Promise<Receipt> {
    const { key, isUrgent } = outgoing;
    const queue = isUrgent ? this.#urgent : this.#queue;
    try {
      const { receipt } = await queue.run(() => this.#start(outgoing));
      return await receipt;
    } catch (error) {
      if (error instanceof OutcomeUnknownError) {
        this.#unknown.push({ key, operation: error.operation });
      }
      throw error;
    }
  }

  /** A send that repeats one with an unknown outcome is its retry. */
  #takeUnknown(wanted: string): TrackedOperation | undefined {
    const open = this.#unknown.filter(({ operation }) => !operation.hasEnded);
    const found = open.find(({ key }) => key === wanted);
    this.#unknown = open.filter((each) => each !== found);
    return found?.operation;
  }

  async #start(outgoing: Outgoing): Promise<{ receipt: Promise<Receipt> }> {
    const { timeout = DEFAULT_TIMEOUT, signal, onProgress } = outgoing;
    signal?.throwIfAborted();
    let operation = this.#takeUnknown(outgoing.key);
    let signedAt = Date.now();
    const waiting = (): WaitOptions => ({
      timeout: Math.max(timeout - (Date.now() - signedAt), 1),
      signal,
    });
    for (let builds = 0; ;) {
      if (!operation) {
        builds++;
        try {
          operation = await (await outgoing.prepare()).sign();
        } catch (error) {
          if (lostRace(error) && outgoing.mayRebuild && builds < MAX_BUILDS) continue;
          throw error;
        }
        await outgoing.onSigned?.(operation);
        signedAt = Date.now();
      }
      const ahead = [...this.#pending];
      try {
        await operation.submit({ ...waiting(), onProgress: onlyOutages(onProgress) });
        break;
      } catch (error) {
        // The bundler holds only a few operations of an account that is not staked.
        const isFull = error instanceof RejectedError && error.rule === 'UREP-010';
        if (isFull && ahead.length > 0) await Promise.race(ahead);
        else if (lostRace(error) && outgoing.mayRebuild && builds < MAX_BUILDS)
          operation = undefined;
        else throw error;
      }
    }
    const receipt = operation.wait({ ...waiting(), onProgress });
    const ended = receipt.catch(() => undefined).finally(() => this.#pending.delete(ended));
    this.#pending.add(ended);
    return { receipt };
  }
}

/** The wait that follows tells of all else. */
function onlyOutages(onProgress: WaitOptions['onProgress']): WaitOptions['onProgress'] {
  return (progress) => progress === 'unreachable' && onProgress?.(progress);
}
