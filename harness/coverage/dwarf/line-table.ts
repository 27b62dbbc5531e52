import { posix } from 'node:path';
import { type CodeRange, type DwarfReader, isLinked, type SourcePosition } from './reader';

export interface LineTable {
  /** Counted from 1. */
  files: string[];
  rows: (CodeRange & SourcePosition)[];
}

const STANDARD = {
  extended: 0,
  copy: 1,
  advanceAddress: 2,
  advanceLine: 3,
  setFile: 4,
  setColumn: 5,
  constantAdvance: 8,
  fixedAdvance: 9,
};
const EXTENDED = { endSequence: 1, setAddress: 2 };

function readFiles(header: DwarfReader): string[] {
  const directories = [''];
  for (let name = header.text(); name; name = header.text()) directories.push(name);
  const files = [''];
  for (let name = header.text(); name; name = header.text()) {
    const [directory] = [header.unsigned(), header.unsigned(), header.unsigned()];
    files.push(posix.isAbsolute(name) ? name : posix.join(directories[directory] ?? '', name));
  }
  return files;
}

/** Runs the line program of one unit of `.debug_line`. */
export function readLineTable(unit: DwarfReader): LineTable {
  const programAt = unit.fixed(4) + unit.offset;
  // Wasm has one instruction length and one operation for each, and statements do not matter here.
  unit.take(3);
  const [lineBase, lineRange, opcodeBase] = [(unit.byte() << 24) >> 24, unit.byte(), unit.byte()];
  const operandCounts = unit.take(opcodeBase - 1);
  const files = readFiles(unit);
  unit.offset = programAt;

  const rows: LineTable['rows'] = [];
  const initial = { address: 0, file: 1, line: 1, column: 0 };
  let state = { ...initial };
  let previous: typeof state | undefined;
  const endRow = (): void => {
    if (previous) {
      const { address: start, file, line, column } = previous;
      rows.push({ start, end: state.address, file: files[file] ?? '', line, column });
    }
    previous = { ...state };
  };

  while (!unit.done) {
    const opcode = unit.byte();
    if (opcode >= opcodeBase) {
      state.address += Math.floor((opcode - opcodeBase) / lineRange);
      state.line += lineBase + ((opcode - opcodeBase) % lineRange);
      endRow();
    } else if (opcode === STANDARD.extended) {
      const end = unit.unsigned() + unit.offset;
      const extended = unit.byte();
      if (extended === EXTENDED.setAddress) state.address = unit.fixed(4);
      if (extended === EXTENDED.endSequence) {
        endRow();
        [state, previous] = [{ ...initial }, undefined];
      }
      unit.offset = end;
    } else if (opcode === STANDARD.copy) endRow();
    else if (opcode === STANDARD.advanceAddress) state.address += unit.unsigned();
    else if (opcode === STANDARD.advanceLine) state.line += Number(unit.signed());
    else if (opcode === STANDARD.setFile) state.file = unit.unsigned();
    else if (opcode === STANDARD.setColumn) state.column = unit.unsigned();
    else if (opcode === STANDARD.fixedAdvance) state.address += unit.fixed(2);
    else if (opcode === STANDARD.constantAdvance) {
      state.address += Math.floor((255 - opcodeBase) / lineRange);
    } else for (let left = operandCounts[opcode - 1] ?? 0; left > 0; left--) unit.unsigned();
  }
  return { files, rows: rows.filter(isLinked) };
}
