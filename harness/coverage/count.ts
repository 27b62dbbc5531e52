import type { Hex } from '../base/bytes';
import { packageFile } from '../base/package-files';
import { findFixture } from '../contract/code-registry';
import { Channel } from '../shadow/channel';
import type { ShadowedCall } from '../shadow/shadow';
import { asProblem } from '../shadow/trace-call';
import { allFrames } from '../trace/frame';
import type { CoverageCollector } from './collector';
import { type BuildFinder, CounterReader } from './counter-reader';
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
    coverage.addCounters(single.frame.codeHash, single.counters);
    return undefined;
  }

  const shadow = await subject.shadow();
  if (shadow.problem) return shadow.problem.message;
  const frames = shadow.roots.flatMap(allFrames);
  const withSource = frames.filter(({ codeHash }) => buildOf(codeHash));
  for (const frame of frames) coverage.addFrame(frame);
  if (withSource.length === 0) return undefined;

  const channel = new Channel(shadow.metadata, () => new CounterReader(shadow.records, buildOf));
  const difference = await shadow.rerun(channel).then(
    (found) => found ?? (channel.listener.matchesRecords ? undefined : 'it made other host calls'),
    (error: unknown) => asProblem(error).message,
  );
  if (difference) return `With coverage builds, the call went another way: ${difference}`;
  for (const frame of channel.listener.frames) coverage.addCounters(frame.codeHash, frame.counters);
  return undefined;
}
