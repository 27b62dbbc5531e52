// The path without blocks, on which the fuzzer lives, against forge's invariant tests.

import { startDevnet } from '../harness';
import { devKey } from '../harness/base/keys';
import { packageFile } from '../harness/base/package-files';
import { handleDirectly } from '../harness/bundler/direct';
import type { Sandbox } from '../harness/chain/chain';
import { findMessage } from '../harness/contract/abi';
import { loadFixture } from '../harness/contract/artifact-file';
import { callDirectly } from '../harness/contract/direct';
import { dryRun } from '../harness/contract/dry-run';
import { encodeInput } from '../harness/contract/input';
import { decodeOutcome } from '../harness/contract/outcome';
import { encodeCalls } from '../harness/protocol/calls';
import { signUserOp } from '../harness/sdk/signer';
import { keySigner } from '../harness/sdk/signers/key-signer';
import { forgeProject, type ForgeProject } from './evm/forge';
import { inRounds, median, ratiosOf, type Row } from './figures';
import { requireSame } from './processes';

const DEPTH = 500;
const SUPPLY = 10n ** 30n;

type Action = (sandbox: Sandbox, step: number) => Promise<boolean>;

async function ourSide(): Promise<{
  actions: Record<'transfer' | 'operation', Action>;
  rate(action: Action, runs: number): Promise<number>;
  close(): Promise<void>;
}> {
  const devnet = await startDevnet();
  const { abi } = loadFixture('psp22_token');
  const [origin, dave] = [devKey('alice').address, devKey('dave').address];
  const to = await devnet.deploy('token', { fixture: 'psp22_token', args: [SUPPLY] });
  await devnet.addAccount('wallet', {
    kind: 'simple',
    owner: 'bob',
    deposit: '5000 UNIT',
    deployed: true,
  });
  await devnet.call('token.transfer', { args: ['wallet', SUPPLY / 2n, '0x'] });
  // The limits are estimated once, as forge's are fixed.
  const model = await devnet.buildOp('wallet', {
    calls: [{ call: 'token.transfer', args: ['dave', 1, '0x'] }],
  });
  const [transfer, totalSupply] = [findMessage(abi, 'transfer'), findMessage(abi, 'total_supply')];
  const pay = (step: number): Uint8Array => encodeInput(transfer, [dave, step + 1, '0x']);
  const signer = keySigner(devKey('bob'));
  const start = await devnet.chain.sandbox();
  // No signature may be one whose verdict is still remembered.
  let unique = 0;
  return {
    actions: {
      async transfer(sandbox, step) {
        const { error, reverted } = await callDirectly(sandbox, { origin, to, input: pay(step) });
        return !error && !reverted;
      },
      async operation(sandbox, step) {
        const callData = encodeCalls([{ to, data: pay(unique++) }]);
        const op = await signUserOp(
          { ...model, callData, nonce: BigInt(step) },
          devnet.bundler.domain,
          { signer },
        );
        const bundle = await handleDirectly(sandbox, [op], {
          entryPoint: devnet.entryPoint,
          bundler: origin,
        });
        return bundle.executions()[0]?.success === true;
      },
    },
    async rate(action, runs) {
      const began = performance.now();
      for (let run = 0; run < runs; run++) {
        const sandbox = start.copy();
        for (let step = 0; step < DEPTH; step++) {
          if (!(await action(sandbox, step))) throw new Error('An action failed');
          const supply = decodeOutcome(
            abi,
            totalSupply,
            await dryRun(sandbox, { origin, to, input: encodeInput(totalSupply, []) }),
          );
          if (!('value' in supply) || supply.value !== SUPPLY)
            throw new Error('The invariant broke');
        }
      }
      return (1000 * runs * DEPTH) / (performance.now() - began);
    },
    close: () => devnet.close(),
  };
}

/** By forge's own clock, which leaves out its start-up and the compiler. */
async function forgeRate(project: ForgeProject, contract: string, runs: number): Promise<number> {
  const output = await project.forge(['test', '-j1', '--match-contract', contract], {
    FOUNDRY_INVARIANT_RUNS: String(runs),
  });
  const [, calls] = /\[PASS\].*calls: (\d+), reverts: 0\)/.exec(output) ?? [];
  const [, time, unit] = /Suite result: ok.*finished in ([\d.]+)(m?s)/.exec(output) ?? [];
  if (!calls || !time) throw new Error(`forge failed:\n${output}`);
  requireSame('the number of actions', { ours: runs * DEPTH, forge: Number(calls) });
  return Number(calls) / (Number(time) / (unit === 'ms' ? 1000 : 1));
}

export async function* search(rounds: number): AsyncIterable<Row> {
  const project = await forgeProject(
    [packageFile('bench', 'evm', 'Search.t.sol')],
    `[invariant]\ndepth = ${DEPTH}\nfail_on_revert = true`,
  );
  const ours = await ourSide();
  for (const [work, action, contract, runs, share] of [
    ['A token transfer', ours.actions.transfer, 'TransferSearch', 40, 1 / 4],
    ['A signed operation', ours.actions.operation, 'OperationSearch', 6, 1 / 3],
  ] as const) {
    await ours.rate(action, runs / 2);
    const rates = await inRounds(rounds, {
      ours: () => ours.rate(action, runs),
      forge: () => forgeRate(project, contract, runs),
    });
    const [own, theirs] = [rates.ours, rates.forge].map((each) => Math.round(median(each)));
    yield {
      work: `${work} and one invariant, without blocks, against forge`,
      measured: `${own} a second; forge ${theirs}`,
      ratios: ratiosOf(rates.ours, rates.forge),
      target: { atLeast: Number(share.toFixed(3)) },
    };
  }
  await ours.close();
}
