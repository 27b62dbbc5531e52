// A release build panics without a word and prints nothing. This adds to its frames what the
// coverage build of the same source says in their place.

import { dirname, resolve } from 'node:path';
import type { Hex } from '../base/bytes';
import { displayPath } from '../base/display-path';
import { packageFile } from '../base/package-files';
import type { Artifact } from '../contract/artifact';
import { findFixture } from '../contract/code-registry';
import type { Shadow } from '../shadow/shadow';
import type { TraceNames } from '../trace/decode-trace';
import { allFrames, type Frame, type SourceLine, type Step } from '../trace/frame';
import type { CoverageBuild, StackEntry } from './build';
import { readCoverageBuild } from './build-file';
import { functionsAt } from './call-stack';
import { type PanicReport, parsePanic, withPanicPosition } from './panic';
import { replay, type ReplayedFrame } from './replay';

interface Source {
  build: CoverageBuild;
  directory: string;
}

/** The compiler is told these names for the registry and for Rust's own library. */
const REMAPPED = /^\/cargo\/|^\/rust\/.*?\/library\//;

/** A shipped contract has its coverage build wherever its code came from. */
function sourceOf(codeHash: Hex, artifact: Artifact | undefined): Source | undefined {
  const fixture = findFixture(codeHash);
  const file = fixture ? packageFile('fixtures', `${fixture.name}.contract`) : artifact?.file;
  const build = file === undefined ? undefined : readCoverageBuild(file);
  if (!file || !build?.stack || build.codeHash !== codeHash) return undefined;
  return { build, directory: dirname(file) };
}

function sourceLine({ build, directory }: Source, [index, line, column]: StackEntry): SourceLine[] {
  const file = build.files[index];
  if (!file) return [];
  const [around] = functionsAt(file, { line, column });
  const source = file.text.split('\n')[line - 1]?.trim() ?? '';
  const path = displayPath(resolve(directory, file.path));
  return [{ ...(around && { function: around.name }), file: path, line, column, source }];
}

function stackOf(
  source: Source | undefined,
  entries: readonly StackEntry[],
  panic: PanicReport | undefined,
): SourceLine[] {
  const own = source
    ? withPanicPosition(source.build, entries, panic).flatMap((each) => sourceLine(source, each))
    : [];
  if (!panic || source?.build.files.some(({ compiledAs }) => compiledAs === panic.file)) return own;
  const { file, line, column } = panic;
  return [{ file: file.replace(REMAPPED, ''), line, column }, ...own];
}

function withLogs(steps: readonly Step[], logs: ReplayedFrame['logs']): Step[] {
  // Each host call of the real code is one step.
  const placed = [
    ...logs.map(({ text, after }) => ({
      at: after,
      step: { kind: 'debug', name: 'debug_message', text } as const,
    })),
    ...steps.map((step, at) => ({ at, step })),
  ];
  return placed.sort((a, b) => a.at - b.at).map(({ step }) => step);
}

const isPanic = ({ outcome, trap }: Frame): boolean => outcome === 'trapped' && trap === undefined;

/**
 * The frames of a shadow, with the text of each panic, the Rust call stack of each trap, and what
 * `debug_println!` printed. The call runs again only if it has any of these to show.
 */
export async function annotate(
  shadow: Shadow,
  names: TraceNames,
  adviceFor: (withoutBuild: Artifact) => string | undefined,
): Promise<Frame[]> {
  const frames = shadow.roots.flatMap(allFrames);
  const byCode = new Map(frames.map((frame) => [frame.codeHash, frame]));
  const sources = new Map(
    [...byCode].map(([codeHash, frame]) => [codeHash, sourceOf(codeHash, names.artifactOf(frame))]),
  );
  const wanted = new Set(
    frames
      .filter(({ codeHash, outcome }) => {
        const build = sources.get(codeHash)?.build;
        return build && (build.prints || outcome === 'trapped');
      })
      .map(({ codeHash }) => codeHash),
  );
  const { frames: replayed, problem } =
    wanted.size === 0
      ? { frames: [], problem: undefined }
      : await replay(shadow, (hash) => (wanted.has(hash) ? sources.get(hash)?.build : undefined));

  function gapIn(frame: Frame): string | undefined {
    if (sources.get(frame.codeHash)) return problem;
    const artifact = names.artifactOf(frame);
    return artifact && adviceFor(artifact);
  }

  let started = 0;
  function visit(frame: Frame): Frame {
    const { logs = [], stack: entries = [] } = replayed[started++] ?? {};
    const inner = frame.steps.map((step) =>
      step.kind === 'frame' ? { ...step, frame: visit(step.frame) } : step,
    );
    const steps = withLogs(inner, logs);
    if (frame.outcome !== 'trapped') return { ...frame, steps };

    const last = steps.at(-1);
    const panic = isPanic(frame) && last?.kind === 'debug' ? parsePanic(last.text) : undefined;
    const stack = stackOf(sources.get(frame.codeHash), entries, panic);
    return {
      ...frame,
      steps: panic ? steps.slice(0, -1) : steps,
      ...(panic && { panic: panic.message }),
      ...(stack.length > 0 ? { stack } : isPanic(frame) && { noStack: gapIn(frame) }),
    };
  }
  return shadow.roots.map(visit);
}
