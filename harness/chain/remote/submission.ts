import { setTimeout as sleep } from 'node:timers/promises';
import { equalBytes, toHex, type Hex } from '../../base/bytes';
import { EnvironmentError } from '../../base/errors';
import { displayUrl } from '../../rpc/client';
import { RpcError } from '../../rpc/protocol';
import { ConnectionLostError, type SocketClient } from '../../rpc/socket-client';
import type { Block, ExtrinsicRef } from '../chain';
import { InvalidTransactionError } from '../invalid-transaction';
import { fromPoolError, POOL_CODES } from '../node-json';
import type { Follower } from './follower';

const WATCH = ['author_submitAndWatchExtrinsic', 'author_unwatchExtrinsic'] as const;
const CHECK_INTERVAL = 1000;
const RIVAL_WAIT = 200;

type Status = string | { inBlock?: Hex; usurped?: Hex };

export interface SubmissionOptions {
  connection: SocketClient;
  follower: Follower;
  /** Milliseconds for it to get into a block. */
  timeout: number;
}

/**
 * Submits an extrinsic and waits for its block. The blocks decide, not the pool's notices, which a
 * dropped connection loses. Sending it again after a reconnection is safe: its nonce works once.
 */
export function submitExtrinsic(
  extrinsic: Uint8Array,
  { connection, follower, timeout }: SubmissionOptions,
): Promise<ExtrinsicRef> {
  const cleanUps: (() => void)[] = [];
  let done = false;
  const outcome = new Promise<ExtrinsicRef>((resolve, reject) => {
    const look = (block: Block | undefined): void => {
      const index = block?.extrinsics.findIndex((each) => equalBytes(each, extrinsic)) ?? -1;
      if (block && index >= 0) resolve({ blockHash: block.hash, index });
    };
    // A refusal counts only if no block that we have yet to see contains the extrinsic.
    const refuse = (error: Error): Promise<void> => follower.sync().then(() => reject(error));

    async function onStatus(status: Status): Promise<void> {
      if (status === 'invalid' || status === 'dropped') {
        await refuse(new InvalidTransactionError('Dropped', "it left the node's pool unmined"));
      } else if (typeof status === 'object' && status.usurped) {
        await refuse(new InvalidTransactionError('Stale'));
      } else if (typeof status === 'object' && status.inBlock) {
        await follower.sync();
        look(await follower.block(status.inBlock));
      }
    }

    async function send(): Promise<void> {
      try {
        const listener = (status: Status): void => void onStatus(status).catch(reject);
        const unwatch = await connection.subscribe(WATCH, [toHex(extrinsic)], listener);
        if (done) unwatch();
        else cleanUps.push(unwatch);
      } catch (error) {
        if (error instanceof ConnectionLostError) return;
        if (!(error instanceof RpcError)) throw error;
        if (error.code === POOL_CODES.alreadyImported) {
          // The first time, these same bytes are another client's, and so is their effect.
          if (!resent)
            await sleep(RIVAL_WAIT).then(() => reject(new InvalidTransactionError('Stale')));
          return;
        }
        if (error.code === POOL_CODES.priorityTooLow) await sleep(RIVAL_WAIT);
        await refuse(fromPoolError(error));
      }
    }

    let resent = false;
    const late = `${displayUrl(connection.url)} did not mine an extrinsic within ${timeout / 1000} s`;
    const hint = 'Check that the chain is producing blocks. The extrinsic may still be mined.';
    const deadline = setTimeout(() => reject(new EnvironmentError(late, { hint })), timeout);
    // This is also what notices that the node has gone for good.
    const check = setInterval(() => void follower.sync().catch(reject), CHECK_INTERVAL);
    cleanUps.push(
      () => clearTimeout(deadline),
      () => clearInterval(check),
      follower.onBlock(look),
      connection.onReconnect(() => {
        resent = true;
        send().catch(reject);
      }),
    );
    send().catch(reject);
  });

  return outcome.finally(() => {
    done = true;
    for (const cleanUp of cleanUps) cleanUp();
  });
}
