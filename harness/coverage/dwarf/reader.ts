import { toText } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { WasmReader } from '../../wasm/binary';

const VERSION = 4;

/** Reads DWARF 4 with 32-bit addresses, which is what rustc writes for Wasm. */
export class DwarfReader extends WasmReader {
  static at(section: Uint8Array | undefined, offset = 0): DwarfReader {
    const reader = new DwarfReader(section ?? new Uint8Array());
    reader.offset = offset;
    return reader;
  }

  fixed(size: number): number {
    return this.take(size).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  /** Text that ends in a zero byte. */
  text(): string {
    const bytes = this.take(Math.max(0, this.source.indexOf(0, this.offset) - this.offset));
    this.byte();
    return toText(bytes);
  }

  /** The content of the next unit, after its length and version. */
  unit(): DwarfReader {
    const unit = new DwarfReader(this.take(this.fixed(4)));
    const version = unit.fixed(2);
    if (version !== VERSION) throw new InputError(`Expected DWARF ${VERSION}, found ${version}`);
    return unit;
  }
}

export interface SourcePosition {
  /** As the compiler was given it: absolute, or relative to the workspace. */
  file: string;
  /** 0 if the optimiser has lost it. */
  line: number;
  column: number;
}

/** Offsets in the module's code section, the end exclusive. */
export interface CodeRange {
  start: number;
  end: number;
}

/** The linker gives code that it has removed an address at the very top. */
export const isLinked = ({ start, end }: CodeRange): boolean => start < end && end < 0xffff_fffe;
