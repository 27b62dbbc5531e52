// Where earlier versions of pallet-contracts differ from today's in ways that we must know.

import type { RuntimeMetadata } from '../chain/metadata';
import { encodeModule, parseModule } from '../wasm/module';

const EARLIER_NAMES = new Map([
  ['lock_delegate_dependency', 'add_delegate_dependency'],
  ['unlock_delegate_dependency', 'remove_delegate_dependency'],
]);

/** Such a pallet runs a copy of the code into which it has put its meter, kept in `CodeStorage`. */
export function instrumentsCode(metadata: RuntimeMetadata): boolean {
  return !metadata.has('storage', 'Contracts.CodeInfoOf');
}

/** The item that holds the owner, deposit and count of users of each code. */
export function codeInfoItem(metadata: RuntimeMetadata): string {
  return instrumentsCode(metadata) ? 'Contracts.OwnerInfoOf' : 'Contracts.CodeInfoOf';
}

/** Today's name of a host function. */
export function currentName(name: string): string {
  return [...EARLIER_NAMES].find(([, earlier]) => earlier === name)?.[0] ?? name;
}

/** The code with its imports named as this pallet names them; the same bytes if they are already. */
export function withPalletsNames(metadata: RuntimeMetadata, code: Uint8Array): Uint8Array {
  // They got their names in the release that began to number the API.
  const isEarlier =
    !metadata.has('constant', 'Contracts.ApiVersion') &&
    metadata.has('constant', 'Contracts.MaxDelegateDependencies');
  const module = isEarlier ? parseModule(code) : undefined;
  if (!module?.imports.some(({ name }) => EARLIER_NAMES.has(name))) return code;
  const imports = module.imports.map((entry) => ({
    ...entry,
    name: EARLIER_NAMES.get(entry.name) ?? entry.name,
  }));
  return encodeModule({ ...module, imports });
}
