// What the chain says that an operation cost and moved, in words.

import type { Address, Charge, Transfer } from '../../harness/client';
import { AS_COST, formatAmount, type Asset } from './amounts';
import type { Directory } from './directory';

/** A token that the wallet does not know is counted in its smallest unit. */
function assetOf({ asset }: Charge | Transfer, directory: Directory): Asset {
  if (asset === 'native') return directory.native;
  return directory.assetAt(asset) ?? { symbol: `of ${directory.nameOf(asset)}`, decimals: 0 };
}

/** What one payer was charged, in the assets that it was taken in. */
export function describeCharges(
  charges: readonly Charge[],
  isPayer: (payer: Address) => boolean,
  directory: Directory,
): string {
  return charges
    .filter(({ payer }) => isPayer(payer))
    .map((charge) => formatAmount(charge.amount, assetOf(charge, directory), AS_COST))
    .join(' and ');
}

/** What the account itself paid; or else that it paid nothing, and who did. */
export function describeFee(
  charges: readonly Charge[],
  sender: Address,
  directory: Directory,
): string {
  const own = describeCharges(charges, (payer) => payer === sender, directory);
  const payer = directory.nameOf(charges[0]?.payer ?? sender);
  return own || `none; ${payer} paid ${describeCharges(charges, () => true, directory)}`;
}

export function describeTransfer(
  transfer: Transfer,
  sender: Address,
  directory: Directory,
): string {
  const { from, to, amount } = transfer;
  const source = from === sender ? '' : ` from ${directory.nameOf(from)}`;
  const target = to === sender ? 'this account' : directory.nameOf(to);
  return `${formatAmount(amount, assetOf(transfer, directory))}${source} to ${target}`;
}
