import type { Hex } from '../base/bytes';
import { packageFile } from '../base/package-files';
import { findFixture } from '../contract/code-registry';
import type { ShadowedCall } from '../shadow/shadow';
import { allFrames } from '../trace/frame';
import type { CoverageCollector } from './collector';
import { parsePanic, withPanicPosition } from './panic';
import { type BuildFinder, replay } from './replay';
import { countSingleFrame } from './single-frame';

/** A fixture counts from the moment that it runs. */
function buildFinder(coverage: CoverageCollector): BuildFinder {
  return (codeHash: Hex) => {
    const fixture = coverage.artifactOf(codeHash) ? undefined : findFixture(codeHash);
    if (fixture) coverage.addArtifact(fixture, packageFile('fixtures', `${fixture.name}.contract`));
    return coverage.buildOf(codeHash);
  };
}

/** Adds what something ran to a collector. If that cannot be done, gives the reason. */
export async function count(
  subject: ShadowedCall,
  coverage: CoverageCollector,
): Promise<string | undefined> {
  const buildOf = buildFinder(coverage);
  const single = subject.call && (await countSingleFrame(subject.call, buildOf));
  if (single) {
    coverage.addFrame(single.frame);
    coverage.addCounters(single.frame.codeHash, single.counters, single.stack);
    return undefined;
  }

  const shadow = await subject.shadow();
  if (shadow.problem) return shadow.problem.message;
  const frames = shadow.roots.flatMap(allFrames);
  const withSource = frames.filter(({ codeHash }) => buildOf(codeHash));
  for (const frame of frames) coverage.addFrame(frame);
  if (withSource.length === 0) return undefined;

  const replayed = await replay(shadow, buildOf);
  for (const { codeHash, counters, stack, logs } of replayed.frames) {
    const build = buildOf(codeHash);
    const exact = build ? withPanicPosition(build, stack, parsePanic(logs.at(-1)?.text)) : stack;
    coverage.addCounters(codeHash, counters, exact);
  }
  return replayed.problem;
}
