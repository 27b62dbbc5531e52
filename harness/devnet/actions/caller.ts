// Who sends an extrinsic. Without the key it is a cheat, and the devnet bears the caller's costs:
// it lends what the extrinsic needs in the same block, and squares the balance in the next.

import { addressBytes, type Address } from '../../base/address';
import { UnsupportedError } from '../../base/errors';
import { balanceOf, balanceWrites, existentialDeposit } from '../../chain/accounts';
import type { ChainState, ExtrinsicRef, Sandbox, StorageWrite } from '../../chain/chain';
import { EmbeddedChain } from '../../chain/embedded/embedded-chain';
import { blockEvents } from '../../chain/events';
import { feeInAdvance } from '../../chain/fees';
import { applyWrites } from '../../chain/storage';
import { extrinsicOutcome, type Caller } from '../../chain/transact';
import { dryRun } from '../../contract/dry-run';
import { boundlessDeposit } from '../../contract/prices';
import { requestOf, type ContractRequest } from '../../contract/request';
import { vouchFor } from '../../executor/host/signatures';
import { text, within } from '../../options/options';
import type { DevnetContext } from '../context';

export type { Caller };

export const from = text
  .describe(
    'The caller, by default alice. An address without a key is impersonated, which is a cheat code',
  )
  .optional();

const BLANK_SIGNATURE = new Uint8Array(64);

const atLeast = (least: bigint, amount: bigint): bigint => (amount < least ? least : amount);

async function addToBalance(
  state: ChainState,
  address: Address,
  amount: bigint,
): Promise<StorageWrite[]> {
  const free = atLeast(0n, (await balanceOf(state, address)) + amount);
  return balanceWrites(state, address, free && atLeast(existentialDeposit(state.metadata), free));
}

/** What the caller lacks for the storage deposit. A contract can see this loan, so it is the least. */
async function depositLoan(
  sandbox: Sandbox,
  request: ContractRequest,
  balance: bigint,
): Promise<bigint> {
  const { origin, value = 0n, storageDepositLimit = 0n } = request;
  const minimum = existentialDeposit(sandbox.metadata);
  // The value is the caller's own to pay, and a loan must not make up for it.
  if (value > balance - minimum) return 0n;
  await applyWrites(
    sandbox,
    await addToBalance(sandbox, origin, boundlessDeposit(sandbox.metadata)),
  );
  const deposit = atLeast(storageDepositLimit, (await dryRun(sandbox, request)).storageDeposit);
  return deposit === 0n ? 0n : atLeast(0n, deposit + value + 2n * minimum - balance);
}

async function submitAs(
  chain: EmbeddedChain,
  address: Address,
  extrinsic: Uint8Array,
): Promise<ExtrinsicRef> {
  const state = await chain.state();
  const { metadata } = state;
  const request = requestOf(metadata, extrinsic);
  const own = await balanceOf(state, address);
  const alive = atLeast(existentialDeposit(metadata), own);
  const forStorage = request ? await depositLoan(state.copy(), request, alive) : 0n;
  // The fee is withdrawn before the call runs, so no contract sees a loan of just that much.
  const loan = alive - own + forStorage + (await feeInAdvance(state, extrinsic)).fee;
  const writes = await addToBalance(state, address, loan);
  const block = await chain.mine({ writes, extrinsics: [extrinsic] });

  const ref = { blockHash: block.hash, index: block.extrinsics.length - 1 };
  const { fee, error } = extrinsicOutcome(
    metadata,
    await blockEvents(chain, block.hash),
    ref.index,
  );
  const result =
    request && !error && (await dryRun(await chain.sandbox({ dispatchOf: ref }), request));
  const spent = fee + (result ? result.storageDeposit : 0n);
  await chain.cheats.write(await addToBalance(await chain.state(), address, spent - loan));
  return ref;
}

function impersonate(chain: EmbeddedChain, address: Address): Caller {
  const publicKey = addressBytes(address);
  return {
    scheme: 'sr25519',
    publicKey,
    address,
    sign(message) {
      vouchFor(BLANK_SIGNATURE, message, publicKey);
      return BLANK_SIGNATURE;
    },
    submit: (extrinsic) => submitAs(chain, address, extrinsic),
  };
}

export function callerOf({ names, chain }: DevnetContext, name = 'alice'): Caller {
  const key = names.findAs('key', name)?.key();
  if (key) return key;
  const address = within(['from'], () => names.address(name));
  if (chain.cheats && chain instanceof EmbeddedChain) return impersonate(chain, address);
  throw new UnsupportedError(
    `A real node has no cheat codes, and ${name} has no key to sign with`,
    {
      hint: 'Use the embedded chain or a fork, or send it from a key.',
    },
  );
}
