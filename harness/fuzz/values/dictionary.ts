import type { Type, Value } from '../../scale/types';
import type { Random } from '../random';

/** How many values of each kind are kept. After that, a new one replaces an old one. */
const CAPACITY = 512;

export interface DictionaryEntry {
  readonly type: Type;
  readonly value: Value;
}

/** Values of one kind can mostly stand for each other. */
export function kindOf(type: Type): string | undefined {
  if (type.kind === 'integer') return 'integer';
  if (type.kind === 'address' || type.kind === 'string') return type.kind;
  return type.kind === 'bytes' ? `bytes${type.length ?? ''}` : undefined;
}

/** Values that a search has met, in any sequence. */
export class Dictionary {
  readonly #kinds = new Map<string, { list: DictionaryEntry[]; values: Set<Value> }>();

  constructor(private readonly random: Random) {}

  add({ type, value }: DictionaryEntry): void {
    const kind = kindOf(type);
    if (kind === undefined) return;
    const known = this.#kinds.get(kind) ?? { list: [], values: new Set() };
    this.#kinds.set(kind, known);
    const { list, values } = known;
    if (values.has(value)) return;
    const index = list.length < CAPACITY ? list.length : this.random.below(CAPACITY);
    values.delete(list[index]?.value ?? null);
    values.add(value);
    list[index] = { type, value };
  }

  pick(type: Type): DictionaryEntry | undefined {
    const known = this.#kinds.get(kindOf(type) ?? '');
    return known && this.random.pick(known.list);
  }
}
