import { checkKeys } from '../base/arguments';
import { everyChain } from './context';
import { CoverageDir, type CoverageDirOption } from './coverage-dir';
import { printWarning, staleArtifactCheck } from './declare/stale-artifacts';
import type { DevnetOf } from './devnet';
import { devnetOn } from './methods';
import { DEVNET_OPTIONS, DevnetProvider, type DevnetOptions } from './provider';
import { originWarnings } from './remote-doubts';

/**
 * Starts a chain, deploys the EntryPoint and starts a bundler.
 *
 *     const devnet = await startDevnet();
 *     await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '2 UNIT' });
 *     await devnet.op('wallet', { calls: [{ transfer: 'dave', value: '1 UNIT' }] });
 *     await devnet.close();
 */
export async function startDevnet<Contracts extends object = object>({
  coverageDir,
  ...options
}: DevnetOptions & CoverageDirOption = {}): Promise<DevnetOf<Contracts>> {
  checkKeys(options, [...DEVNET_OPTIONS, 'coverageDir']);
  const coverage = CoverageDir.open(coverageDir);
  const provider = new DevnetProvider(options);
  const context = await provider.fresh();
  for (const warning of originWarnings(context.chain)) (options.onWarning ?? printWarning)(warning);
  const checkArtifact = staleArtifactCheck(options.onWarning);
  for (const each of everyChain(context)) each.onRegister = checkArtifact;
  let writeCoverage: (() => void) | undefined;
  try {
    writeCoverage = coverage?.measure(context);
  } catch (error) {
    await provider.close();
    throw error;
  }
  return devnetOn(context, () => provider.close().finally(writeCoverage)) as DevnetOf<Contracts>;
}
