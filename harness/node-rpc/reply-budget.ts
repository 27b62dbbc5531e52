import { DEFAULT_LIMITS, replyTooLarge } from '../rpc/protocol';
import { nextTurn } from '../rpc/time-slices';

const MAX_BUSY_MS = 20;

/** For one call that reads many values: it stops at the limit of a reply, and lets others run. */
export class ReplyBudget {
  #left = DEFAULT_LIMITS.replyBytes;
  #busySince = performance.now();

  /** Call it after each read, with what that adds to the reply. */
  async spend(...texts: readonly (string | null)[]): Promise<void> {
    for (const text of texts) this.#left -= text?.length ?? 0;
    if (this.#left < 0) throw replyTooLarge(DEFAULT_LIMITS.replyBytes);
    if (performance.now() - this.#busySince < MAX_BUSY_MS) return;
    await nextTurn();
    this.#busySince = performance.now();
  }
}
