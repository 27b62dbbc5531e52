import { InputError } from '../../base/errors';
import { type LineTable, readLineTable } from './line-table';
import { type CodeRange, DwarfReader, isLinked, type SourcePosition } from './reader';

const TAG = { compileUnit: 0x11, inlinedCall: 0x1d };
const ATTRIBUTE = {
  lineTable: 0x10,
  start: 0x11,
  length: 0x12,
  ranges: 0x55,
  callColumn: 0x57,
  callFile: 0x58,
  callLine: 0x59,
};
/** By form, the size of each value that has a fixed one. */
const SIZES: Record<number, number> = {
  ...{ 0x01: 4, 0x05: 2, 0x06: 4, 0x07: 8, 0x0b: 1, 0x0c: 1, 0x0e: 4, 0x10: 4 },
  ...{ 0x11: 1, 0x12: 2, 0x13: 4, 0x14: 8, 0x17: 4, 0x19: 0, 0x20: 8 },
};
const FORM = { text: 0x08, byteBlock: 0x0a, numbers: [0x0d, 0x0f, 0x15], blocks: [0x09, 0x18] };
const NEW_BASE = 0xffff_ffff;

interface Abbreviation {
  tag: number;
  fields: [attribute: number, form: number][];
}

function readAbbreviations(reader: DwarfReader): Map<number, Abbreviation> {
  const all = new Map<number, Abbreviation>();
  for (let code = reader.unsigned(); code !== 0; code = reader.unsigned()) {
    const entry: Abbreviation = { tag: reader.unsigned(), fields: [] };
    // Whether it has children. Their order alone tells how inlined calls nest.
    reader.byte();
    for (;;) {
      const [attribute, form] = [reader.unsigned(), reader.unsigned()];
      if (form === 0) break;
      entry.fields.push([attribute, form]);
    }
    all.set(code, entry);
  }
  return all;
}

/** What is no number is skipped, and reads as 0. */
function readValue(reader: DwarfReader, form: number): number {
  const size = SIZES[form];
  if (size !== undefined) return reader.fixed(size);
  if (FORM.numbers.includes(form)) return reader.unsigned();
  if (form === FORM.text) reader.text();
  else if (form === FORM.byteBlock) reader.take(reader.byte());
  else if (FORM.blocks.includes(form)) reader.sized();
  else throw new InputError(`The debug information has a value of the unknown form ${form}`);
  return 0;
}

function readRanges(reader: DwarfReader, unitBase: number): CodeRange[] {
  const ranges: CodeRange[] = [];
  for (let base = unitBase; ;) {
    const [start, end] = [reader.fixed(4), reader.fixed(4)];
    if (start === 0 && end === 0) return ranges;
    if (start === NEW_BASE) base = end;
    else ranges.push({ start: base + start, end: base + end });
  }
}

/** Tells from a module's DWARF sections where in the source an instruction comes from. */
export class SourceMap {
  readonly #rows: LineTable['rows'] = [];
  /** Each range of inlined code with the place of its call, an outer call before those in it. */
  readonly #inlined: LineTable['rows'] = [];

  constructor(private readonly sections: ReadonlyMap<string, Uint8Array>) {
    const units = this.#section('info');
    while (!units.done) this.#readUnit(units.unit());
  }

  /** The instruction's own position, and then those of the calls through which it was inlined. */
  positionsAt(address: number): SourcePosition[] {
    const holds = ({ start, end }: CodeRange): boolean => start <= address && address < end;
    const own = this.#rows.find(holds);
    return [...(own ? [own] : []), ...this.#inlined.filter(holds).reverse()];
  }

  #section(name: string, offset?: number): DwarfReader {
    return DwarfReader.at(this.sections.get(`.debug_${name}`), offset);
  }

  #readUnit(unit: DwarfReader): void {
    const abbreviations = readAbbreviations(this.#section('abbrev', unit.fixed(4)));
    // The size of an address.
    unit.byte();
    let [files, base]: [string[], number] = [[], 0];
    while (!unit.done) {
      const { tag, fields = [] } = abbreviations.get(unit.unsigned()) ?? {};
      const values = new Map(fields.map(([attribute, form]) => [attribute, readValue(unit, form)]));
      const value = (name: keyof typeof ATTRIBUTE): number => values.get(ATTRIBUTE[name]) ?? 0;
      if (tag === TAG.compileUnit) {
        const table = readLineTable(this.#section('line', value('lineTable')).unit());
        [files, base] = [table.files, value('start')];
        for (const row of table.rows) this.#rows.push(row);
      } else if (tag === TAG.inlinedCall) {
        const ranges = values.has(ATTRIBUTE.ranges)
          ? readRanges(this.#section('ranges', value('ranges')), base)
          : [{ start: value('start'), end: value('start') + value('length') }];
        const file = files[value('callFile')] ?? '';
        const call = { file, line: value('callLine'), column: value('callColumn') };
        this.#inlined.push(...ranges.filter(isLinked).map((range) => ({ ...range, ...call })));
      }
    }
  }
}
