/** What a run says to all its `fuzz` steps. */
export interface FuzzSettings {
  /** By default a fixed one. */
  seed?: number | undefined;
  /** In place of each step's own. */
  runs?: number | undefined;
  /** Each step searches for this long, or until it fails. */
  timeMs?: number | undefined;
  /** A folder that keeps sequences between runs. */
  corpus?: string | undefined;
  /** By default `counterexamples`. */
  counterexampleDir?: string | undefined;
}
