/** Tells that a run tested less than it seems to. It fails only a strict run. */
export interface Warning {
  /** Names the kind, for scripts: `ran-nothing`. It stays the same between releases. */
  code: string;
  /** What happened, and then what to do about it. */
  message: string;
  /** Relative to the working directory, with forward slashes. */
  file?: string;
  line?: number;
}

/** Each warning once: cases, passes of a loop and shards repeat theirs. */
export function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  const keyOf = ({ code, message, file, line }: Warning): string =>
    JSON.stringify([code, message, file, line]);
  return [...new Map(warnings.map((warning) => [keyOf(warning), warning])).values()];
}

/** A warning on one line, after its place. */
export function describeWarning({ code, message, file, line }: Warning): string {
  const place = file === undefined ? '' : `${file}${line === undefined ? '' : `:${line}`}: `;
  return `${place}${message} [${code}]`;
}
