import { selectorOf, type Address } from '../../../harness/client';
import type { Directory } from '../directory';
import type { RiskContext } from './risk';

const VALIDATE = selectorOf('Account::validate_user_op');

/**
 * `key`: there is no code. `service`: the EntryPoint, a token or an entity, none of which acts for
 * a user. `contract`: any other that is no smart account.
 */
type AddressKind = 'key' | 'account' | 'service' | 'contract';

export function isEntity(address: Address, { setup }: Directory): boolean {
  return setup.named.some((it) => it.address === address && it.isEntity);
}

export async function kindOf(address: Address, context: RiskContext): Promise<AddressKind> {
  const { client, directory } = context;
  const { entryPoint, factory } = directory.setup;
  const codeHash = await client.chain.codeHashAt(address);
  const isAccount =
    codeHash === factory.accountCodeHash ||
    directory.at(address)?.abi?.messages.some(({ selector }) => selector === VALIDATE);
  if (codeHash && isAccount) return 'account';
  if (address === entryPoint || directory.assetAt(address) || isEntity(address, directory)) {
    return 'service';
  }
  return codeHash ? 'contract' : 'key';
}
