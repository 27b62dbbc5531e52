/** A position in a user's file. Lines count from 1. */
export interface Place {
  file: string;
  line?: number;
}

/** A file as it was read. */
export interface SourceFile {
  /** Absolute. */
  readonly path: string;
  /** As messages show it. */
  readonly name: string;
  readonly lines: readonly string[];
}

/** A line of such a file, whose text can thus be shown. */
export interface Position {
  readonly file: SourceFile;
  readonly line: number;
}

export interface DevnetErrorOptions {
  /** What to do about it. */
  hint?: string | undefined;
  place?: Place | undefined;
  cause?: unknown;
}

/** An error meant for users: it prints as a message and a hint, without a stack trace. */
export class DevnetError extends Error {
  readonly hint: string | undefined;
  place: Place | undefined;
  /** The line of a scenario that led to it. `place` may be in another file, such as an artifact. */
  declare position?: Position;

  constructor(message: string, { hint, place, cause }: DevnetErrorOptions = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.name = new.target.name;
    this.hint = hint;
    this.place = place;
  }
}

/** The keys and indices that lead to a part of a nested value. */
export type Path = readonly (string | number)[];

/** Bad usage, or a bad file or argument. The command line exits with 2. */
export class InputError extends DevnetError {
  /** Where the fault is inside the value that was given. */
  readonly path: Path;

  constructor(message: string, options: DevnetErrorOptions & { path?: Path } = {}) {
    super(message, options);
    this.path = options.path ?? [];
  }
}

/** The machine, a node or a runtime failed us. The command line exits with 3. */
export class EnvironmentError extends DevnetError {}

/** The backend lacks an ability, such as snapshots. A scenario that needs it is skipped. */
export class UnsupportedError extends DevnetError {}

/** Something ran past its wall-clock deadline. The step that waited for it fails. */
export class DeadlineError extends DevnetError {}

/** The work was stopped from outside, as by Ctrl-C. */
export class Interruption extends DevnetError {
  constructor() {
    super('Interrupted');
  }
}

/** Puts `prefix` before the path of an error that has one, and passes other errors through. */
export function prefixed(prefix: Path, error: unknown): unknown {
  if (!(error instanceof DevnetError && 'path' in error)) return error;
  return Object.assign(error, { path: [...prefix, ...(error.path as Path)] });
}

/**
 * Runs `work` on a part of the input, so that its errors point there.
 *
 *     const data = within(['args'], () => encodeInput(message, args));
 */
export function within<Result>(prefix: Path, work: () => Result): Result {
  try {
    const result = work();
    if (!(result instanceof Promise)) return result;
    return result.catch((error: unknown) => Promise.reject(prefixed(prefix, error))) as Result;
  } catch (error) {
    throw prefixed(prefix, error);
  }
}

/**
 * The message of whatever was thrown.
 *
 *     console.error(messageOf(error));
 */
export function messageOf(error: unknown): string {
  // Not `instanceof`: under jest, Node's own errors come from another realm.
  const hasMessage = typeof error === 'object' && error !== null && 'message' in error;
  return String(hasMessage ? error.message : error);
}

/** Counts a bad file as none, where whatever goes on to use it will say what is wrong. */
export function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DevnetError) return undefined;
    throw error;
  }
}

/** For work that we can do without. A `DevnetError` gives nothing, but an interruption passes. */
export async function unlessFailed<Result>(
  work: () => Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof DevnetError && !(error instanceof Interruption)) return undefined;
    throw error;
  }
}
