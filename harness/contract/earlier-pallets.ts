// Where earlier versions of pallet-contracts differ from today's in ways that we must know.

import type { RuntimeMetadata } from '../chain/metadata';
import { op, rewriteBody, scanBody } from '../wasm/instructions';
import { encodeModule, parseModule, type WasmModule } from '../wasm/module';

const EARLIER_NAMES = new Map([
  ['lock_delegate_dependency', 'add_delegate_dependency'],
  ['unlock_delegate_dependency', 'remove_delegate_dependency'],
]);

/** Such a pallet runs a copy of the code into which it has put its meter, kept in `CodeStorage`. */
export function instrumentsCode(metadata: RuntimeMetadata): boolean {
  return !metadata.has('storage', 'Contracts.CodeInfoOf');
}

/** One from before transient storage may have the habits that `meteringOf` looks for. */
export function hasEarlierMeter(metadata: RuntimeMetadata): boolean {
  return !metadata.has('constant', 'Contracts.MaxTransientStorageSize');
}

/** The item that holds the owner, deposit and count of users of each code. */
export function codeInfoItem(metadata: RuntimeMetadata): string {
  return instrumentsCode(metadata) ? 'Contracts.OwnerInfoOf' : 'Contracts.CodeInfoOf';
}

/** Today's name of a host function. */
export function currentName(name: string): string {
  return [...EARLIER_NAMES].find(([, earlier]) => earlier === name)?.[0] ?? name;
}

/** Calls of such an import do nothing, and another import takes its place in the list. */
function withoutLocks(module: WasmModule): WasmModule {
  const isLock = (index: number): boolean => EARLIER_NAMES.has(module.imports[index]?.name ?? '');
  const other = module.imports.find((_, index) => !isLock(index));
  return {
    ...module,
    imports: module.imports.map((entry, index) => (isLock(index) && other ? other : entry)),
    functions: module.functions.map((own) => ({
      ...own,
      body: rewriteBody(scanBody(own.body), (callee) =>
        isLock(callee) ? op.drop : op.call(callee),
      ),
    })),
  };
}

/**
 * The code as it must be on a pallet that has other names for locking code, or cannot lock it at
 * all. On any other pallet it is the same bytes.
 */
export function withPalletsLocks(metadata: RuntimeMetadata, code: Uint8Array): Uint8Array {
  // The functions got their names in the release that began to number the API.
  const module = metadata.has('constant', 'Contracts.ApiVersion') ? undefined : parseModule(code);
  if (!module?.imports.some(({ name }) => EARLIER_NAMES.has(name))) return code;
  if (!metadata.has('constant', 'Contracts.MaxDelegateDependencies')) {
    return encodeModule(withoutLocks(module));
  }
  const imports = module.imports.map((entry) => ({
    ...entry,
    name: EARLIER_NAMES.get(entry.name) ?? entry.name,
  }));
  return encodeModule({ ...module, imports });
}
