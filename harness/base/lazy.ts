/**
 * Defers a heavy module until its first use, to keep start-up short:
 *
 *     const docker = lazy(() => require('./docker') as typeof import('./docker'));
 *
 * `import()` would do, but jest refuses it in our users' CommonJS projects.
 */
export function lazy<Result>(load: () => Result): () => Result {
  let loaded: { result: Result } | undefined;
  return () => (loaded ??= { result: load() }).result;
}
