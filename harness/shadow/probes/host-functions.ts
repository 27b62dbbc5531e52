import { currentName } from '../../contract/earlier-pallets';
import type { FunctionImport } from '../../wasm/module';

/** An import of pallet-contracts. */
export interface HostFunction {
  /** Without `seal_`, but for `seal_return`. */
  readonly name: string;
  readonly version: number;
  /** Where each parameter that we read stands. */
  readonly positions: Partial<Record<Parameter, number>>;
}

/** All are pointers, but for lengths, `flags`, `limit` (of ref_time) and `proofLimit`. */
export type Parameter =
  | 'flags'
  | 'target'
  | 'limit'
  | 'proofLimit'
  | 'value'
  | 'key'
  | 'keyLength'
  | 'data'
  | 'dataLength'
  | 'topics'
  | 'topicsLength'
  | 'out'
  | 'outLengthAt';

type Layout = readonly (Parameter | undefined)[];

const _ = undefined;
const DATA = ['data', 'dataLength'] as const;
const KEY = ['key', 'keyLength'] as const;
const OUT = ['out', 'outLengthAt'] as const;

/** The leading parameters of each version. Without a `keyLength`, a key has 32 bytes. */
const LAYOUTS: Record<string, readonly Layout[]> = {
  call: [
    ['target', _, 'limit', 'value', _, ...DATA],
    ['flags', 'target', 'limit', 'value', ...DATA],
    ['flags', 'target', 'limit', 'proofLimit', _, 'value', ...DATA],
  ],
  delegate_call: [['flags', 'target', ...DATA]],
  instantiate: [
    ['target', _, 'limit', 'value', _, ...DATA],
    ['target', 'limit', 'value', ...DATA],
    ['target', 'limit', 'proofLimit', _, 'value', ...DATA],
  ],
  get_storage: [
    ['key', ...OUT],
    [...KEY, ...OUT],
  ],
  set_storage: [
    ['key', ...DATA],
    ['key', ...DATA],
    [...KEY, ...DATA],
  ],
  clear_storage: [['key'], KEY],
  contains_storage: [['key'], KEY],
  take_storage: [KEY],
  get_transient_storage: [[...KEY, ...OUT]],
  set_transient_storage: [[...KEY, ...DATA]],
  clear_transient_storage: [KEY],
  contains_transient_storage: [KEY],
  take_transient_storage: [KEY],
  transfer: [['target', _, 'value']],
  terminate: [['target'], ['target']],
  is_contract: [['target']],
  code_hash: [['target']],
  set_code_hash: [['target']],
  lock_delegate_dependency: [['target']],
  unlock_delegate_dependency: [['target']],
  deposit_event: [['topics', 'topicsLength', ...DATA]],
  debug_message: [DATA],
  seal_return: [['flags', ...DATA]],
  input: [OUT],
  gas_left: [OUT, OUT],
};

export const CALL_NAMES = ['call', 'delegate_call', 'instantiate'] as const;

/** What even lightly probed code must report, for its frames and their limits to be right. */
export const ESSENTIAL_NAMES: readonly string[] = [
  ...CALL_NAMES,
  'gas_left',
  'seal_return',
  'terminate',
];

export function describeImport({ module, name: importName }: FunctionImport): HostFunction {
  const name =
    importName === 'seal_return' ? importName : currentName(importName.replace(/^seal_/, ''));
  const version = Number(module.slice('seal'.length));
  const layout = (Object.hasOwn(LAYOUTS, name) ? LAYOUTS[name]?.[version] : undefined) ?? [];
  const named = layout.flatMap((parameter, at) => (parameter ? [[parameter, at] as const] : []));
  return { name, version, positions: Object.fromEntries(named) };
}
