// The parts of a step under `actions` that are drawn: `$any`, `$between` and `$oneOf`.

import { parseInteger } from '../../base/amount';
import { parseDuration } from '../../base/duration';
import type { Path } from '../../base/errors';
import { findByName } from '../../base/text';
import { calleeOf } from '../../devnet/actions/call';
import type { Names } from '../../devnet/names';
import { choice, type Parameter } from '../../fuzz/plan';
import { YEAR } from '../../fuzz/values/draw';
import { itemOf } from '../../fuzz/values/slots';
import { spell, spellTime } from '../../fuzz/values/spell';
import { ADDRESS_TYPE, BYTES_TYPE, unsigned, type Type, type Value } from '../../scale/types';
import { child, children, entries, errorAt, located, type Tree } from '../load/tree';
import { treeOf } from './written';

/** What `$any` draws from, where no ABI says. */
export interface DrawSources {
  readonly names: Names;
  readonly senders: readonly string[];
  readonly payment: Parameter;
  readonly spell: (text: string) => string;
}

/** A tree with values for its draws. The parts that hold none stay the same objects. */
export type Template = (values: readonly Value[]) => Tree;

const ANY_PLACES = 'args, from, op, value, transfer or advance';
const DURATION = /^\s*\d[\d.]*\s?(ms|[smhdw])/;
const OVERRIDES: Record<string, Type> = {
  ...Object.fromEntries(
    ['factoryData', 'callData', 'paymasterData', 'signature'].map((key) => [key, BYTES_TYPE]),
  ),
  nonce: unsigned(64),
  preVerificationGas: unsigned(64),
  maxFeePerGas: unsigned(128),
  maxPriorityFeePerGas: unsigned(128),
};

function partType(type: Type | undefined, key: string | number): Type | undefined {
  switch (type?.kind) {
    case 'option':
      return partType(type.some, key);
    case 'list':
      return type.item;
    case 'map':
      return typeof key === 'number' ? itemOf(type) : type.value;
    case 'fields':
      return (typeof key === 'number' ? type.fields[key] : findByName(type.fields, key))?.type;
    case 'enum':
      return findByName(type.variants, String(key))?.payload;
    default:
      return undefined;
  }
}

/** Collects the parameters of one action, from all its steps. */
export class Draws {
  readonly parameters: Parameter[] = [];
  readonly #named = new Map<string, Template>();

  constructor(private readonly sources: DrawSources) {}

  /** Lets later steps mention a draw as `$name`. */
  name(name: string, tree: Tree): void {
    this.#named.set(name, this.#read(tree, [name], undefined));
  }

  step(tree: Tree): Template {
    return this.#read(tree, [], undefined);
  }

  /** `type` is that of the place, if an ABI says. */
  #read(tree: Tree, path: Path, type: Type | undefined): Template {
    const { value } = tree;
    if (value === '$any') return this.#any(tree, path, type);
    if (typeof value === 'string') return this.#mention(tree, value) ?? (() => tree);
    const [between, oneOf] = [child(tree, '$between'), child(tree, '$oneOf')];
    if ((between ?? oneOf) && children(tree).length > 1) {
      throw errorAt(
        tree,
        'A random value must be the only key in its { }',
        'Write { $between: [1, 9] } or { $oneOf: [a, b] }.',
      );
    }
    if (between) return this.#between(between, path, type);
    if (oneOf) return this.#oneOf(oneOf, path, type);
    if (Array.isArray(value)) {
      const items = value.map((item, index) =>
        this.#read(item, [...path, index], partType(type, index)),
      );
      return (values) => ({ ...tree, value: items.map((item) => item(values)) });
    }
    const parts = entries(tree).map(([key, part]) => {
      const inner = type
        ? partType(type, key)
        : key === 'args'
          ? this.#argumentsOf(tree)
          : undefined;
      return { key, part, fill: this.#read(part, [...path, key], inner) };
    });
    return (values) => {
      const filled = parts.map(({ key, fill }) => [key, fill(values)] as const);
      const isSame = filled.every(([, part], index) => part === parts[index]?.part);
      return isSame ? tree : { ...tree, value: new Map(filled) };
    };
  }

  #mention(tree: Tree, text: string): Template | undefined {
    const [, sign, name = ''] = /^(-?)\$(\w+)$/.exec(text) ?? [];
    const drawn = this.#named.get(name);
    if (!drawn || !sign) return drawn;
    return (values) => ({ ...tree, value: `-${drawn(values).value as string}`.replace('--', '') });
  }

  #argumentsOf(step: Tree): Type | undefined {
    const target = child(step, 'call') ?? child(step, 'query');
    const name = target?.value;
    if (!target || typeof name !== 'string' || name.includes('$')) return undefined;
    return located(target, () => calleeOf(this.sources.names, name).message.args);
  }

  #add(parameter: Parameter, at: Tree, write: (value: Value) => unknown): Template {
    const index = this.parameters.push(parameter) - 1;
    return (values) => treeOf(write(values[index] ?? null), at, this.sources.spell);
  }

  #typed(parameter: Parameter, at: Tree): Template {
    return this.#add(parameter, at, (value) => spell(parameter.type, value, this.sources.names));
  }

  #any(tree: Tree, path: Path, type: Type | undefined): Template {
    const { names, senders, payment } = this.sources;
    const name = nameOf(path);
    const known = type ?? (path.includes('override') ? OVERRIDES[name] : undefined);
    if (known) return this.#typed({ name, type: known }, tree);
    const key = path.includes('args') || path.includes('expect') ? '' : name;
    if (key === 'value') return this.#typed(payment, tree);
    if (key === 'transfer' || key === 'to') return this.#typed({ name, type: ADDRESS_TYPE }, tree);
    if (key === 'data') return this.#typed({ name, type: BYTES_TYPE }, tree);
    if (key === 'advance') return this.#time(tree, [1000n, YEAR]);
    if (key !== 'from' && key !== 'op') {
      throw errorAt(
        tree,
        'There is no type here for $any to draw from',
        `It can be used in ${ANY_PLACES}. Elsewhere, use $between or $oneOf.`,
      );
    }
    const role = key === 'op' ? 'account' : 'key';
    const able = senders.filter((sender) => names.findAs(role, sender));
    if (able.length === 0)
      throw errorAt(tree, `The step's "from" has no ${role} to draw`, 'Add one to it.');
    return this.#add(choice('from', able.length), tree, (index) => able[Number(index)]);
  }

  #time(at: Tree, range: [bigint, bigint]): Template {
    return this.#add({ name: 'time', type: unsigned(64), range }, at, (value) =>
      spellTime(value as bigint),
    );
  }

  #between(bounds: Tree, path: Path, type: Type | undefined): Template {
    const texts = Array.isArray(bounds.value) ? bounds.value.map(({ value }) => value) : [];
    const isTime = texts.some((text) => typeof text === 'string' && DURATION.test(text));
    const [least, most] = texts.map((text) =>
      located(bounds, () => (isTime ? BigInt(parseDuration(text)) : parseInteger(text))),
    );
    if (texts.length !== 2 || least === undefined || most === undefined || least > most) {
      throw errorAt(
        bounds,
        'Expected the least and the most after $between',
        'Write { $between: [1, 100] }.',
      );
    }
    if (isTime && !type) return this.#time(bounds, [least, most]);
    const bits =
      [32, 64, 128, 256].find(
        (size) => (most > -least ? most : -least) >> BigInt(size - 1) === 0n,
      ) ?? 264;
    const own: Type =
      type?.kind === 'integer' && type.bits >= bits
        ? type
        : { ...unsigned(bits), signed: least < 0n };
    return this.#typed({ name: nameOf(path), type: own, range: [least, most] }, bounds);
  }

  #oneOf(list: Tree, path: Path, type: Type | undefined): Template {
    if (!Array.isArray(list.value) || list.value.length === 0) {
      throw errorAt(
        list,
        'Expected a list of values after $oneOf',
        'Write { $oneOf: [alice, bob] }.',
      );
    }
    const index = this.parameters.push(choice(`one of ${nameOf(path)}`, list.value.length)) - 1;
    const options = list.value.map((item) => this.#read(item, path, type));
    return (values) => (options[Number(values[index])] as Template)(values);
  }
}

const nameOf = (path: Path): string =>
  String(path.findLast((key) => typeof key === 'string') ?? '');
