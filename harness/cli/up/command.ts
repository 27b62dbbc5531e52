import { once } from 'node:events';
import { setUnit } from '../../base/amount';
import { EXIT } from '../../base/exit-code';
import { printable } from '../../base/text';
import type { Warning } from '../../base/warning';
import { everyChain, onChain, type DevnetContext } from '../../devnet/context';
import type { Devnet } from '../../devnet/devnet';
import { contextOf } from '../../devnet/methods';
import { startDevnet } from '../../devnet/start';
import { deathOf } from '../../launch/open-chain';
import { describeFailure } from '../../report/terminal/failure';
import { listScenario } from '../../report/terminal/results';
import { indent, Terminal } from '../../report/terminal/terminal';
import { listWarnings } from '../../report/terminal/warnings';
import { isLoopback } from '../../rpc/access';
import { playScenario, type SuiteEntry } from '../../scenario';
import { exitCodeOf, summarise } from '../../scenario/result';
import { claimFiles, keepFiles, type ClaimedFiles } from '../../serve/files/kept-files';
import { Resources } from '../../serve/resources';
import { bundlingModeOf, openPool } from '../../serve/saved-serving';
import { serve, type ChainEndpoints, type Endpoints } from '../../serve/services';
import { catchUp, followWallClock } from '../../serve/wall-clock';
import type { Flags } from '../flags';
import { interruptible } from '../interrupt';
import { logActivity, logXcm } from './activity';
import { upSettingsOf, type UpSettings } from './settings';

/** Gives the exit code. A devnet that is not set up as asked must not be announced as ready. */
async function setUp(devnet: Devnet, scenario: SuiteEntry, terminal: Terminal): Promise<number> {
  const result = await playScenario(devnet, scenario, { failOnSkip: true });
  terminal.print([
    ...listScenario(result, undefined, terminal.palette),
    '',
    ...indent(describeFailure(result, terminal.palette)),
    ...listWarnings(result.warnings ?? [], terminal.palette).slice(1),
  ]);
  return exitCodeOf(summarise([result], { interrupted: false, durationMs: 0 }));
}

function addressLines(endpoints: ChainEndpoints, context: DevnetContext): string[] {
  const { chain, bundler, console, entryPoint } = endpoints;
  const contracts = context.names
    .own()
    .filter(({ artifact, address }) => artifact && address !== entryPoint)
    .map(({ name, address }): [string, string] => [printable(name), address]);
  const rows = [...Object.entries<string>({ chain, bundler, console, entryPoint }), ...contracts];
  const width = Math.max(...rows.map(([name]) => name.length));
  const lines = rows.map(([name, value]) => `${name.padEnd(width)}  ${value}`);
  return [...indent(lines), ''];
}

function banner(endpoints: Endpoints, context: DevnetContext): string[] {
  const lines = endpoints.chains
    ? Object.entries(endpoints.chains).flatMap(([name, own]) => [
        `Chain ${name}, parachain ${own.id}`,
        ...addressLines(own, onChain(context, name)),
      ])
    : addressLines(endpoints, context);
  return ['The devnet is ready. Ctrl-C stops it.', '', ...lines];
}

function warnOfExposure({ host, bundlerDebug }: UpSettings, { chain }: DevnetContext): void {
  const groups = [...(chain.cheats ? ['dev_*'] : []), ...(bundlerDebug ? ['debug_bundler_*'] : [])];
  if (host === undefined || isLoopback(host) || groups.length === 0) return;
  process.stderr.write(
    `warning: whoever can reach ${printable(host)} can call ${groups.join(' and ')}, which change any state\n`,
  );
}

async function open(
  devnet: Devnet,
  settings: UpSettings,
  files: ClaimedFiles,
  resources: Resources,
): Promise<number> {
  const terminal = new Terminal(settings.json ? process.stderr : process.stdout);
  const context = contextOf(devnet);
  const { state } = settings.devnet;
  if (typeof state === 'string' && !settings.scenario) {
    terminal.print([`Resumed from ${printable(state)}; the scenario is not run again.`]);
  }
  // Afterwards, the leap to today would end whatever the scenario has granted for a while.
  if (settings.clock === 'wall' && !context.resumed) await catchUp(context);
  const code = settings.scenario ? await setUp(devnet, settings.scenario, terminal) : EXIT.passed;
  if (code !== EXIT.passed) return code;

  const pool = await openPool(context);
  const mode = bundlingModeOf(context);
  if (mode === 'manual' && settings.bundler.mode === undefined) {
    terminal.print(['Bundling is manual, as it was when saved. --bundling auto changes that.']);
  }
  for (const { bundler, names } of everyChain(context))
    bundler.configure({ mode, ...settings.bundler }, names);
  await keepFiles({ devnet: context, pool }, files, resources);
  if (settings.clock === 'wall') resources.add(await followWallClock(context));
  const endpoints = await serve({ devnet: context, pool }, settings, resources);
  warnOfExposure(settings, context);
  if (settings.json) process.stdout.write(`${JSON.stringify(endpoints)}\n`);
  else terminal.print(banner(endpoints, context));
  for (const each of everyChain(context)) logActivity(each, terminal, { quiet: settings.json });
  if (!settings.json) logXcm(context, terminal);
  return EXIT.passed;
}

/** `aa-devnet up`. It gives the exit code. */
export function up(flags: Flags): Promise<number> {
  const settings = upSettingsOf(flags);
  const resources = new Resources();

  return interruptible(async (signal) => {
    // A start cannot be cancelled midway. On exit, the watchdog stops any node that it launched.
    const abandon = (): void => process.exit(EXIT.interrupted);
    signal.addEventListener('abort', abandon);
    try {
      const terminal = new Terminal(settings.json ? process.stderr : process.stdout);
      const onWarning = (warning: Warning): void =>
        terminal.print(listWarnings([warning], terminal.palette).slice(1));
      const files = claimFiles(settings.files, resources);
      const devnet = resources.add(
        await startDevnet({ ...settings.devnet, coverageDir: false, onWarning }),
      );
      setUnit(devnet.chain.properties);
      const code = await open(devnet, settings, files, resources);
      signal.removeEventListener('abort', abandon);
      if (code === EXIT.passed)
        await Promise.race([once(signal, 'abort'), deathOf(contextOf(devnet).chain)]);
      return code;
    } finally {
      await resources.close();
    }
  });
}
