// Holds the embedded chain to the real node. See docs/reference/parity.md.

import { parseArgs } from 'node:util';
import { EnvironmentError, InputError } from '../harness/base/errors';
import { EXIT, exitCodeFor } from '../harness/base/exit-code';
import { packageFile } from '../harness/base/package-files';
import { EmbeddedChain } from '../harness/chain/embedded/embedded-chain';
import { NODE_NAME } from '../harness/launch/binary';
import { nodeUrlOf, openChain } from '../harness/launch/open-chain';
import type { BackendOptions } from '../harness/launch/options';
import { formatError } from '../harness/report/terminal/error';
import { describeFailure } from '../harness/report/terminal/failure';
import { listScenario } from '../harness/report/terminal/results';
import { indent, Terminal } from '../harness/report/terminal/terminal';
import { SocketClient } from '../harness/rpc/socket-client';
import { loadSuite, type Suite } from '../harness/scenario';
import type { ScenarioResult } from '../harness/scenario/result';
import { recordChain } from './parity/blocks';
import { currentInputs, RECORDING_FILE, writeRecording, type Recording } from './parity/recording';
import { replaySuite, imitationOf } from './parity/replay';
import { checkRoots } from './parity/roots';
import { playOn, spreadOf, stepDifferences, type Played } from './parity/steps';

const MAX_LISTED = 30;
/** The check of state roots plays this many scenarios, spread over the suite. */
const ROOT_SCENARIOS = 12;

const terminal = new Terminal(process.stdout);
const { palette } = terminal;
let failedChecks = 0;

function report(claim: string, found: readonly string[]): void {
  if (found.length > 0) failedChecks++;
  const more = found.length > MAX_LISTED ? [`and ${found.length - MAX_LISTED} more`] : [];
  const mark = found.length > 0 ? palette.red('✗') : palette.green('✓');
  terminal.print([`${mark} ${claim}`, ...indent([...found.slice(0, MAX_LISTED), ...more], 4)]);
}

async function versionOf(url: string): Promise<string> {
  const connection = await SocketClient.open(url);
  const parts = ['system_name', 'system_version'].map((name) => connection.request<string>(name));
  return (await Promise.all(parts).finally(() => connection.close())).join(' ');
}

async function playOnNode(
  options: BackendOptions,
  suite: Suite,
): Promise<Pick<Recording, 'node' | 'suite'> & { played: Played[] }> {
  const chain = await openChain(options);
  try {
    const { specName } = (await chain.state()).metadata.version;
    if (specName !== NODE_NAME) {
      throw new EnvironmentError(`The node runs the runtime ${specName}, not its own`);
    }
    let previous: ScenarioResult | undefined;
    const played = await playOn(chain, suite, (result) => {
      const failure = indent(describeFailure(result, palette), 4);
      terminal.print([...listScenario(result, previous, palette), ...failure]);
      previous = result;
    });
    const scenarios = played.map(({ name, lastBlock }) => ({ name, lastBlock }));
    const recorded = { ...(await recordChain(chain, true)), scenarios };
    return { node: await versionOf(nodeUrlOf(chain) ?? ''), suite: recorded, played };
  } finally {
    await chain.close();
  }
}

async function compareSteps(
  suite: Suite,
  played: Played[],
  recorded: Recording['suite'],
): Promise<void> {
  const ran = played.filter(({ status }) => status !== 'skipped');
  const failed = ran.filter(({ status }) => status === 'failed').map(({ name }) => name);
  const claim = `${ran.length} scenarios pass on the node; ${played.length - ran.length} are skipped there`;
  report(claim, ran.length > 0 ? failed : ['Nothing ran']);

  const runnable = suite.filter((_entry, index) => played[index]?.status !== 'skipped');
  const twin = await playOn(await imitationOf(recorded), runnable);
  report(
    `Given the same salts and clock, ${ran.flatMap(({ steps }) => steps).length} steps have the same result, events, weight, deposit and fee`,
    stepDifferences(ran, twin, 'exactly'),
  );

  const usual = await playOn(await EmbeddedChain.start(), runnable);
  report('An ordinary embedded run has the same verdicts', stepDifferences(ran, usual, 'verdict'));
  const gaps = [
    `gap in ref_time: ${spreadOf(ran, usual, (step) => step.weight.refTime)}`,
    `gap in deposit:  ${spreadOf(ran, usual, (step) => step.storageDeposit)}`,
    `gap in fee:      ${spreadOf(ran, usual, (step) => step.fee)}`,
  ];
  terminal.print(indent(gaps, 4));
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      record: { type: 'boolean' },
      backend: text,
      'node-binary': text,
      image: text,
      runtime: text,
    },
  });
  const options: BackendOptions = {
    backend: values.backend ?? 'binary',
    nodeBinary: values['node-binary'],
    image: values.image,
    runtime: values.runtime ?? (process.env.AA_DEVNET_NODE_RUNTIME || undefined),
  };
  if (options.backend !== 'binary' && options.backend !== 'docker') {
    throw new InputError('Parity needs a fresh node: --backend binary or docker');
  }
  if (values.record && positionals.length > 0) {
    throw new InputError('A recording is of the whole suite: name no scenarios with --record');
  }

  const inputs = currentInputs();
  const suite = loadSuite(positionals.length > 0 ? positionals : [packageFile('scenarios')]);
  const { node, suite: recorded, played } = await playOnNode(options, suite);
  terminal.print(['', node]);
  await compareSteps(suite, played, recorded);
  const replayed = await replaySuite(recorded);
  report(
    `The node's ${recorded.blocks.length} blocks give the same events and dry runs embedded`,
    replayed,
  );

  const passed = suite.filter((_entry, index) => played[index]?.status === 'passed');
  const stride = Math.ceil(passed.length / ROOT_SCENARIOS);
  const { roots, found } = await checkRoots(
    options,
    passed.filter((_entry, index) => index % stride === 0),
  );
  report(
    `On our genesis, the node accepts the state roots of ${roots.blocks.length} of our blocks`,
    found,
  );

  if (values.record) {
    // Whatever the verdict: the node's answers are facts, and the tests will fail on them too.
    writeRecording({ node, inputs, suite: recorded, roots });
    terminal.print(['', `Wrote ${RECORDING_FILE}`]);
  }
  process.exitCode = failedChecks > 0 ? EXIT.failed : EXIT.passed;
}

main().catch((error: unknown) => {
  process.stderr.write(formatError(error));
  process.exitCode = exitCodeFor(error);
});
