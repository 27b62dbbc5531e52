// A frame's block of memory, as `engine/stand-in/src/frame.rs` defines it: a header, the contract's
// globals, a flag for each function that has been called, and then the contract's memory.

/** Byte offsets. */
export const FRAME = {
  fuel: 0,
  memorySize: 8,
  memoryLimit: 16,
  status: 24,
  stack: 28,
  arguments: 32,
  globals: 152,
} as const;

/** The most that a host function takes. Each has 8 bytes, as each global does. */
export const MAX_ARGUMENTS = 14;

export const STATUS = {
  running: 0,
  inHost: 1,
  /** A host function has ended the frame. */
  halted: 2,
  outOfFuel: 3,
  /** wasmi's stack might be full. */
  tooDeep: 4,
} as const;

export const PAGE_BYTES = 65_536;
