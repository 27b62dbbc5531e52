import type { Hex } from '../base/bytes';
import type { CoverageMap, MappedFunction } from './llvm-map';

export type SourceFunction = Pick<MappedFunction, 'regions' | 'branches'> & { name: string };

export interface SourceFile {
  /** Relative to the coverage build's own folder. */
  path: string;
  /** The path by which panics name it. */
  compiledAs?: string;
  text: string;
  /** A generic function is there once for each of its instances. */
  functions: SourceFunction[];
}

/** Where an active function stands. `file` is an index into the build's files. */
export type StackEntry = [file: number, line: number, column: number];

/** Where a coverage build keeps its call stack in memory. */
export interface CallStackLayout {
  at: number;
  /** How many calls it holds. Of a deeper stack, the innermost ones. */
  capacity: number;
  /** By number. A call site has several entries if functions were inlined there. */
  sites: StackEntry[][];
}

/** A contract compiled with counters, and what they count. It stands in for its artifact's code. */
export interface CoverageBuild {
  /** Of the release build that it was made with. */
  codeHash: Hex;
  /** The crate's folder, relative to the coverage build's own. */
  crate: string;
  counters: CoverageMap['counters'];
  stack?: CallStackLayout;
  /** It has a `debug_println!` or the like. */
  prints?: boolean;
  files: SourceFile[];
  wasm: Uint8Array;
}
