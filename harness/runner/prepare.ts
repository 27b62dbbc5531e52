import { lazy } from '../base/lazy';
import type { Warning } from '../base/warning';
import type { Shard } from '../report/report';
import { selectScenarios, suiteWarnings, type Suite } from '../scenario';
import { artifactsOf } from '../scenario/load/suite-artifacts';
import type { BuildFirstOptions } from './contracts/build-first';
import type { CoverageSum } from './coverage-sum';
import { isPartOfSuite, type RunSettings } from './settings';

const building = lazy(
  () => require('./contracts/build-first') as typeof import('./contracts/build-first'),
);
const covering = lazy(() => require('./coverage-sum') as typeof import('./coverage-sum'));
const owning = lazy(
  () => require('./contracts/own-contracts') as typeof import('./contracts/own-contracts'),
);
const sharding = lazy(() => require('./shard') as typeof import('./shard'));

export interface Prepared {
  /** The scenarios to play. */
  suite: Suite;
  shard: Shard | undefined;
  sum: CoverageSum | undefined;
  warnings: Warning[];
}

/** Selects scenarios, builds what they need and finds what coverage is of. */
export async function prepare(
  loaded: Suite,
  settings: RunSettings,
  hooks: Pick<BuildFirstOptions, 'signal' | 'onSource' | 'onBuilt'>,
): Promise<Prepared> {
  const { selection, config, build, paths } = settings;
  const select = (wanted: typeof selection): Suite =>
    loaded.length > 0 ? selectScenarios(loaded, wanted) : [];
  const suite = select(selection);
  const named = artifactsOf(loaded);
  // Every shard builds the same, so that `merge` finds them to be of one run.
  const played = artifactsOf(select({ ...selection, shard: undefined }));
  const own = settings.play.coverage ? new (owning().OwnContracts)(config, named) : undefined;
  const counted = own && !own.areShipped ? own.judged.map(({ file }) => file) : [];
  const stale =
    played.length + counted.length > 0
      ? await building().buildFirst({
          ...hooks,
          played,
          counted,
          named,
          build,
          coverage: !!own || !!settings.play.logs,
        })
      : [];
  const sum = own && new (covering().CoverageSum)(own);
  // Of shards, `merge` adds it once.
  if (settings.addCoverage !== undefined && !isPartOfSuite(settings))
    sum?.add(settings.addCoverage);
  const shard = selection.shard && sharding().describeShard(loaded, settings);
  const warnings = [
    ...(loaded.length > 0 ? suiteWarnings(loaded, paths, selection) : []),
    ...stale,
    ...(sum?.warnings() ?? []),
    ...(shard ? sharding().shardWarnings(shard, settings) : []),
  ];
  return { suite, shard, sum, warnings };
}
