import { afterAll, beforeAll, beforeEach } from '@jest/globals';
import { checkKeys } from '../base/arguments';
import { InputError } from '../base/errors';
import type { Chain } from '../chain/chain';
import { everyChain, type DevnetSnapshot } from '../devnet/context';
import { CoverageDir, type CoverageDirOption } from '../devnet/coverage-dir';
import { printWarning, staleArtifactCheck } from '../devnet/declare/stale-artifacts';
import type { Devnet, DevnetOf } from '../devnet/devnet';
import { devnetOn } from '../devnet/methods';
import { DEVNET_OPTIONS, DevnetProvider, type DevnetOptions } from '../devnet/provider';
import { originWarnings } from '../devnet/remote-doubts';

export interface UseDevnetOptions<Contracts = object> extends DevnetOptions, CoverageDirOption {
  /** What every test starts with. It runs once where there are snapshots, or else for each test. */
  setUp?: ((devnet: DevnetOf<Contracts>) => unknown) | undefined;
}

/** Jest's own 5 s would not let a node start. The devnet has deadlines of its own. */
export const NO_JEST_TIMEOUT = 2 ** 31 - 1;

/**
 * A devnet for the tests of this file or `describe` block. Each test gets it in the same fresh
 * state, and it is stopped after the last.
 *
 *     const devnet = useDevnet({ setUp: (net) => net.deploy('counter', { fixture: 'counter' }) });
 *     test('counts', () => expect(devnet.query('counter.get')).toSucceedWith(0));
 */
export function useDevnet<Contracts extends object = object>({
  setUp,
  coverageDir,
  ...options
}: UseDevnetOptions<Contracts> = {}): DevnetOf<Contracts> {
  checkKeys(options, [...DEVNET_OPTIONS, 'setUp', 'coverageDir']);
  const coverage = CoverageDir.open(coverageDir);
  let writeCoverage: (() => void) | undefined;
  const provider = new DevnetProvider(options);
  const checkArtifact = staleArtifactCheck(options.onWarning);
  let chain: Chain | undefined;
  let current: Devnet | undefined;
  let prepared: DevnetSnapshot | undefined;

  beforeAll(async () => {
    chain = await provider.chain();
    for (const warning of originWarnings(chain)) (options.onWarning ?? printWarning)(warning);
  }, NO_JEST_TIMEOUT);

  beforeEach(async () => {
    if (prepared) return prepared.restore();
    if (!chain) return;
    writeCoverage?.();
    const context = await provider.fresh();
    writeCoverage = coverage?.measure(context);
    for (const each of everyChain(context)) each.onRegister = checkArtifact;
    current = devnetOn(context);
    await setUp?.(current as DevnetOf<Contracts>);
    if (chain.snapshots) prepared = await current.snapshot();
  }, NO_JEST_TIMEOUT);

  afterAll(async () => {
    current = undefined;
    await provider.close().finally(writeCoverage);
  }, NO_JEST_TIMEOUT);

  return new Proxy({} as DevnetOf<Contracts>, {
    get(_target, key): unknown {
      if (current) return Reflect.get(current, key);
      throw new InputError(`devnet.${String(key)} was used outside a test`, {
        hint: 'What all tests need goes in useDevnet({ setUp }), or in beforeEach.',
      });
    },
  });
}
