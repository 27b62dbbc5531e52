import { InputError } from '../../base/errors';
import { describeType } from '../../scale/describe';
import type { RuntimeMetadata } from '../metadata';

const PALLETS = ['Timestamp', 'Balances', 'TransactionPayment'];

function lackOf(metadata: RuntimeMetadata): { lack: string; hint: string } | undefined {
  if (!metadata.hasPallet('Contracts')) {
    const hint = 'It must have that pallet, named Contracts. pallet-revive is a different pallet.';
    return { lack: 'has no pallet-contracts', hint };
  }
  const absent = PALLETS.filter((pallet) => !metadata.hasPallet(pallet));
  if (absent.length > 0) {
    const hint = `A devnet needs ${PALLETS.join(', ')} and Contracts, by those names.`;
    return { lack: `has no pallet ${absent.join(' or ')}`, hint };
  }
  const account = metadata.storage('System.Account').keys[0]?.type;
  if (!account || account.kind === 'address') return undefined;
  const hint = 'A devnet needs account ids of 32 bytes, with sr25519 keys.';
  return { lack: `has account ids of the type ${describeType(account)}`, hint };
}

/** Refuses a runtime on which no contract can be deployed and called, by naming what it lacks. */
export function requireContracts(metadata: RuntimeMetadata): void {
  const { lack, hint } = lackOf(metadata) ?? {};
  if (lack) throw new InputError(`The runtime ${metadata.version.specName} ${lack}`, { hint });
}
