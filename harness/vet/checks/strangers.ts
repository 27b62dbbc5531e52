// No sequence of a stranger's messages moves a contract's funds, changes who controls it, or
// replaces its code. The fuzzer searches for one.

import { inspect } from 'node:util';
import { formatUnits } from '../../base/amount';
import { NO_BYTES } from '../../base/bytes';
import { unlessFailed } from '../../base/errors';
import { codeHashAt } from '../../contract/contract-state';
import type { DevnetContext } from '../../devnet/context';
import { depositInfoOf, fundOf, isDeployed, nonceOf } from '../../devnet/state';
import { runCampaign, type CampaignOptions, type Finding } from '../../fuzz/campaign';
import { messageTargets } from '../../fuzz/messages';
import type { Invariant } from '../../fuzz/plan';
import { writtenSteps } from '../../fuzz/written-steps';
import { userOpHash, type UserOperation } from '../../protocol/operation';
import { savedNames } from '../../scenario/fuzz/counterexample';
import type { CheckOutcome, Suspicion, VetContext } from '../context';
import type { DeclaredEntity } from '../entities';
import { build, type Example } from '../example';
import { answerOf, cellsOf, changedCells, hasMessage, tokenBalance, tokensOf } from '../holdings';
import { handle, refusalOf, type Handled } from '../operations';
import {
  contractPreset,
  hashPreset,
  keyPreset,
  payoutPresets,
  type Preset,
  withPresets,
} from '../presets';
import { ProofMaker } from '../proofs';
import { deployStrangerContract, type StrangerContract, SUCCESSES } from '../stranger-contract';
import { accountsOf, creationOf } from './factory';

const SEARCH = { runs: 96, depth: 8 };
const KEY_PRESET_WEIGHT = 3;
const CHECKS = ['stranger-code', 'stranger-funds', 'stranger-control'] as const;
const OWN_REFUSALS = { account: ['AA23', 'AA24'], paymaster: ['AA33', 'AA34'], factory: [] };

type StrangerCheck = (typeof CHECKS)[number];
/** Compares the state with the one in which it was created, and describes any harm done since. */
type Watch = (devnet: DevnetContext) => Promise<string | undefined>;

export interface StrangerSearch {
  readonly example: Example | undefined;
  /**
   * Only what the stranger gains counts. Late in a scenario, the owner may have left something
   * that anyone may finish, such as a recovery.
   */
  readonly needsGain: boolean;
  readonly campaign: CampaignOptions;
}

async function watchCode({ devnet }: VetContext, { name }: DeclaredEntity): Promise<Watch[]> {
  const read = async ({ chain, names }: DevnetContext): Promise<unknown> =>
    codeHashAt(await chain.state(), names.address(name));
  const before = await read(devnet);
  return [
    async (now) =>
      (await read(now)) === before ? undefined : `replaced or removed the code of ${name}`,
  ];
}

async function watchFunds(
  context: VetContext,
  { name }: DeclaredEntity,
  needsGain: boolean,
): Promise<Watch[]> {
  const { devnet, stranger } = context;
  const address = devnet.names.address(name);
  const watches: Watch[] = [];
  const watch = async (
    read: (devnet: DevnetContext, holder: string) => Promise<bigint>,
    tell: (loss: bigint) => string,
  ): Promise<void> => {
    const ofStranger = async (now: DevnetContext): Promise<bigint> =>
      (await read(now, stranger.key)) + (await read(now, stranger.wallets[0]));
    const [before, own] = [await read(devnet, name), await ofStranger(devnet)];
    if (before === 0n) return;
    watches.push(async (now) => {
      const loss = before - (await read(now, name));
      return loss > 0n && (!needsGain || (await ofStranger(now)) > own) ? tell(loss) : undefined;
    });
  };
  for (const fund of ['deposit', 'stake', 'funds'] as const) {
    await watch(
      (now, holder) => fundOf(now, fund, now.names.address(holder)),
      (loss) => `moved ${formatUnits(loss)} out of the ${fund} of ${name}`,
    );
  }
  for (const token of tokensOf(devnet)) {
    await watch(
      async (now, holder) => tokenBalance(now, await now.chain.state(), token, holder),
      (loss) => `moved ${loss} of ${token} out of ${name}`,
    );
    if (!hasMessage(devnet, token, 'PSP22::allowance')) continue;
    // Nothing has been granted yet to a key that the scenario does not know.
    watches.push(async (now) => {
      const state = await now.chain.state();
      const allowed = await answerOf(now, state, `${token}.PSP22::allowance`, [name, stranger.key]);
      return allowed ? `got an allowance to spend the ${token} of ${name}` : undefined;
    });
  }
  if (!needsGain && (await depositInfoOf(devnet, address)).staked) {
    watches.push(async (now) =>
      (await depositInfoOf(now, address)).staked ? undefined : `unlocked the stake of ${name}`,
    );
  }
  return watches;
}

/** Operations that the contract refuses now, and that the stranger could send. */
async function strangersOperations(
  context: VetContext,
  entity: DeclaredEntity,
  example: Example,
): Promise<UserOperation[]> {
  const proofs = new ProofMaker(context, entity, example);
  // Each key that is added may make validation cost more.
  const fields = proofs.roomier();
  const ops: (UserOperation | undefined)[] = [];
  const signs = await proofs.signs();
  if (signs) {
    for (const proof of [await proofs.make({ byStranger: true, fields }), NO_BYTES])
      ops.push(proof && (await unlessFailed(() => proofs.carrying(proof, fields))));
  }
  if (entity.role === 'paymaster') {
    // Besides those whom its signer approves, it may pay for the senders on a list.
    const step = { op: context.stranger.wallets[0], paymaster: example.step.paymaster };
    const override = signs ? { paymasterData: '0x' } : {};
    ops.push(await unlessFailed(() => build(context, { ...step, override })));
  }
  const refused: UserOperation[] = [];
  for (const op of ops) if (op && (await refusalOf(context.devnet, op))) refused.push(op);
  return refused;
}

/** A factory must go on deploying each account at the address that may already hold its funds. */
async function watchDeployments(context: VetContext, entity: DeclaredEntity): Promise<Watch[]> {
  const watches: Watch[] = [];
  for (const account of accountsOf(context, entity)) {
    const { name, address } = account;
    if ((await isDeployed(context.devnet, address)) || !(await creationOf(context.devnet, account)))
      continue;
    watches.push(async (now) =>
      (await isDeployed(now, address)) || (await creationOf(now, account))
        ? undefined
        : `stopped ${entity.name} from deploying ${name} at its address`,
    );
  }
  return watches;
}

/** The nonce is kept in the EntryPoint, so the account's own storage does not show a change. */
async function watchNonce({ devnet }: VetContext, { name }: DeclaredEntity): Promise<Watch> {
  const read = (now: DevnetContext): Promise<bigint> => nonceOf(now, now.names.address(name));
  const before = await read(devnet);
  return async (now) =>
    (await read(now)) === before
      ? undefined
      : `used up a nonce of ${name}, which cancels the operation that its owner signed for it`;
}

async function watchControl(
  context: VetContext,
  entity: DeclaredEntity,
  search: StrangerSearch,
  theirs: readonly UserOperation[],
): Promise<Watch[]> {
  const { devnet } = context;
  const { name, role } = entity;
  const { example, needsGain } = search;
  const address = devnet.names.address(name);
  const watches: Watch[] = [];
  if (hasMessage(devnet, name, 'Owned::owner')) {
    const read = async (now: DevnetContext): Promise<unknown> =>
      answerOf(now, await now.chain.state(), `${name}.Owned::owner`, []);
    const [before, own] = [await read(devnet), devnet.names.address(context.stranger.key)];
    watches.push(async (now) => {
      const owner = await read(now);
      const counts = needsGain ? owner === own : typeof owner === 'string' && owner !== before;
      return counts ? `changed the owner of ${name}` : undefined;
    });
  }
  if (example && !example.isAggregated) {
    const run = async (now: DevnetContext): Promise<Handled> =>
      handle(now, await now.chain.sandbox(), example.op);
    const hadSucceeded = (await run(devnet)).execution?.success;
    const funds = await fundOf(devnet, 'funds', address);
    const refusals: readonly unknown[] = OWN_REFUSALS[role];
    watches.push(async (now) => {
      // A paymaster may sell its service to anyone.
      const hasPaid = role === 'paymaster' && (await fundOf(now, 'funds', address)) > funds;
      for (const op of hasPaid ? [] : theirs)
        if (!(await refusalOf(now, op))) return `made ${name} accept the stranger's operations`;
      if (needsGain) return undefined;
      const { refusal, execution } = await run(now);
      if (refusals.includes(refusal))
        return `made ${name} refuse the operations that it accepted before`;
      const isBlocked = hadSucceeded && execution?.success === false;
      return isBlocked ? `made the operations of ${name} fail` : undefined;
    });
  }
  if (role === 'factory' && !needsGain) watches.push(...(await watchDeployments(context, entity)));
  // Most calls change nothing, and validation is slow.
  const cells = await cellsOf(await devnet.chain.state(), address);
  const hasChanged = async ({ chain }: DevnetContext): Promise<boolean> =>
    changedCells(cells, await cellsOf(await chain.state(), address)).length > 0;
  return [
    ...watches.map(
      (watch): Watch =>
        async (now) =>
          (await hasChanged(now)) ? watch(now) : undefined,
    ),
    ...(role === 'account' && example && !needsGain ? [await watchNonce(context, entity)] : []),
  ];
}

function suspicionOf(
  context: VetContext,
  finding: Finding,
  contracts: readonly StrangerContract[],
): Suspicion {
  const steps = writtenSteps(finding, new Set(savedNames(context.earlierSteps))).flat();
  const sent = steps.flatMap(({ call }) => (typeof call === 'string' ? call : []));
  const text = inspect(steps, { depth: null, maxArrayLength: null });
  const unused = contracts.filter(
    (it) => !text.includes(it.address) && !text.includes(it.codeHash),
  );
  const means = unused.length < contracts.length ? ', with a contract of its own' : '';
  const happened = `A stranger ${finding.error?.message}, by sending ${sent.join(', then ')}${means}.`;
  const { preamble, ...suspicion } = context.suspect(happened, ...steps.slice(0, -1), {
    ...steps.at(-1),
    expect: { reverts: true },
  });
  const needed = preamble.steps.filter((step) => !unused.some((it) => it.step === step));
  return { ...suspicion, preamble: { ...preamble, steps: needed } };
}

export async function checkStrangers(
  context: VetContext,
  entity: DeclaredEntity,
  search: StrangerSearch,
): Promise<CheckOutcome[]> {
  const { devnet, stranger } = context;
  const { names, bundler } = devnet;
  const { example } = search;
  const contracts: StrangerContract[] = [];
  for (const output of SUCCESSES) {
    const contract = await deployStrangerContract(context, output);
    if (contract) contracts.push(contract);
  }
  const theirs =
    example && !example.isAggregated ? await strangersOperations(context, entity, example) : [];
  const watches: Record<StrangerCheck, Watch[]> = {
    'stranger-code': await watchCode(context, entity),
    'stranger-funds': await watchFunds(context, entity, search.needsGain),
    'stranger-control': await watchControl(context, entity, search, theirs),
  };
  const invariantOf = (name: StrangerCheck): Invariant => ({
    name,
    async check(now) {
      for (const watch of watches[name]) {
        const harm = await watch(now);
        if (harm) return new Error(harm);
      }
      return undefined;
    },
  });
  const chosen = await messageTargets(devnet, { fuzz: [entity.name], from: [stranger.key] });
  const presets = [
    // Most faults need only the key.
    ...Array<Preset>(KEY_PRESET_WEIGHT).fill(keyPreset(context)),
    contractPreset(names.address(stranger.wallets[0])),
    ...contracts.map(({ address, codeHash }) => contractPreset(address, codeHash)),
    ...[...new Set(theirs.map((op) => userOpHash(op, bundler.domain)))].map(hashPreset),
    ...payoutPresets(context, entity),
  ];
  const targets = chosen.targets.map((target) => withPresets(target, presets));
  const parties = [...chosen.parties, stranger.wallets[0], ...tokensOf(devnet)];
  const { runs = SEARCH.runs } = search.campaign;
  const found = new Map<string, Suspicion>();
  let invariants = CHECKS.filter((name) => watches[name].length > 0).map(invariantOf);
  while (invariants.length > 0) {
    const plan = { targets, invariants, parties };
    const { finding } = await runCampaign(devnet, plan, {
      ...search.campaign,
      runs,
      depth: SEARCH.depth,
    });
    if (!finding) break;
    found.set(finding.source.name, suspicionOf(context, finding, contracts));
    invariants = invariants.filter((invariant) => invariant !== finding.source);
  }
  return CHECKS.map((check) =>
    watches[check].length > 0
      ? { check, suspicion: found.get(check) }
      : {
          check,
          skipped: 'it has neither Owned::owner nor an operation that shows who controls it',
        },
  );
}
