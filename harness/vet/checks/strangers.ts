// No sequence of a stranger's messages moves a contract's funds, changes who controls it, or
// replaces its code. The fuzzer searches for one.

import { inspect } from 'node:util';
import { formatUnits } from '../../base/amount';
import { NO_BYTES } from '../../base/bytes';
import { codeHashAt } from '../../contract/contract-state';
import type { DevnetContext } from '../../devnet/context';
import { depositInfoOf, fundOf, isDeployed, nonceOf } from '../../devnet/state';
import { runCampaign, type CampaignOptions, type Finding } from '../../fuzz/campaign';
import { messageTargets } from '../../fuzz/messages';
import type { Invariant } from '../../fuzz/plan';
import { writtenSteps } from '../../fuzz/written-steps';
import { userOpHash, type UserOperation } from '../../protocol/operation';
import { savedNames } from '../../scenario/fuzz/counterexample';
import { deployAccomplice, SUCCESSES, type Accomplice } from '../accomplice';
import { aimed, hashAim, keyAim, namingAim, payoutAims, type Aim } from '../aims';
import { build, unlessRefused, type Example } from '../example';
import { answerOf, cellsOf, changedCells, hasMessage, tokenBalance, tokensOf } from '../holdings';
import { handle, refusalOf, type Handled } from '../operations';
import { Prover } from '../proofs';
import type { Observation, Stage, Suspicion } from '../stage';
import type { Subject } from '../subject';
import { accountsOf, creationOf } from './factory';

const SEARCH = { runs: 96, depth: 8 };
const KEY_AIM_WEIGHT = 3;
const CHECKS = ['stranger-code', 'stranger-funds', 'stranger-control'] as const;
const OWN_REFUSALS = { account: ['AA23', 'AA24'], paymaster: ['AA33', 'AA34'], factory: [] };

type StrangerCheck = (typeof CHECKS)[number];
/** Tells of a harm that has been done since it was made. */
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

async function watchCode({ devnet }: Stage, { name }: Subject): Promise<Watch[]> {
  const read = async ({ chain, names }: DevnetContext): Promise<unknown> =>
    codeHashAt(await chain.state(), names.address(name));
  const before = await read(devnet);
  return [
    async (now) =>
      (await read(now)) === before ? undefined : `replaced or removed the code of ${name}`,
  ];
}

async function watchFunds(stage: Stage, { name }: Subject, needsGain: boolean): Promise<Watch[]> {
  const { devnet, stranger } = stage;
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
  stage: Stage,
  subject: Subject,
  example: Example,
): Promise<UserOperation[]> {
  const prover = new Prover(stage, subject, example);
  // Each key that is added may make validation dearer.
  const fields = prover.roomier();
  const ops: (UserOperation | undefined)[] = [];
  const signs = await prover.signs();
  if (signs) {
    for (const proof of [await prover.make({ byStranger: true, fields }), NO_BYTES])
      ops.push(proof && (await unlessRefused(() => prover.carrying(proof, fields))));
  }
  if (subject.role === 'paymaster') {
    // Besides those whom its signer approves, it may pay for the senders on a list.
    const step = { op: stage.stranger.wallets[0], paymaster: example.step.paymaster };
    const override = signs ? { paymasterData: '0x' } : {};
    ops.push(await unlessRefused(() => build(stage, { ...step, override })));
  }
  const refused: UserOperation[] = [];
  for (const op of ops) if (op && (await refusalOf(stage.devnet, op))) refused.push(op);
  return refused;
}

/** A factory must go on deploying each account at the address that may already hold its funds. */
async function watchDeployments(stage: Stage, subject: Subject): Promise<Watch[]> {
  const watches: Watch[] = [];
  for (const account of accountsOf(stage, subject)) {
    const { name, address } = account;
    if ((await isDeployed(stage.devnet, address)) || !(await creationOf(stage.devnet, account)))
      continue;
    watches.push(async (now) =>
      (await isDeployed(now, address)) || (await creationOf(now, account))
        ? undefined
        : `stopped ${subject.name} from deploying ${name} at its address`,
    );
  }
  return watches;
}

/** The nonce is kept in the EntryPoint, so the account's own storage does not show a change. */
async function watchNonce({ devnet }: Stage, { name }: Subject): Promise<Watch> {
  const read = (now: DevnetContext): Promise<bigint> => nonceOf(now, now.names.address(name));
  const before = await read(devnet);
  return async (now) =>
    (await read(now)) === before
      ? undefined
      : `used up a nonce of ${name}, which cancels the operation that its owner signed for it`;
}

async function watchControl(
  stage: Stage,
  subject: Subject,
  search: StrangerSearch,
  theirs: readonly UserOperation[],
): Promise<Watch[]> {
  const { devnet } = stage;
  const { name, role } = subject;
  const { example, needsGain } = search;
  const address = devnet.names.address(name);
  const watches: Watch[] = [];
  if (hasMessage(devnet, name, 'Owned::owner')) {
    const read = async (now: DevnetContext): Promise<unknown> =>
      answerOf(now, await now.chain.state(), `${name}.Owned::owner`, []);
    const [before, own] = [await read(devnet), devnet.names.address(stage.stranger.key)];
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
  if (role === 'factory' && !needsGain) watches.push(...(await watchDeployments(stage, subject)));
  // Most calls change nothing, and validation is dear.
  const cells = await cellsOf(await devnet.chain.state(), address);
  const hasChanged = async ({ chain }: DevnetContext): Promise<boolean> =>
    changedCells(cells, await cellsOf(await chain.state(), address)).length > 0;
  return [
    ...watches.map(
      (watch): Watch =>
        async (now) =>
          (await hasChanged(now)) ? watch(now) : undefined,
    ),
    ...(role === 'account' && example && !needsGain ? [await watchNonce(stage, subject)] : []),
  ];
}

function suspicionOf(
  stage: Stage,
  finding: Finding,
  accomplices: readonly Accomplice[],
): Suspicion {
  const steps = writtenSteps(finding, new Set(savedNames(stage.earlierSteps))).flat();
  const sent = steps.flatMap(({ call }) => (typeof call === 'string' ? call : []));
  const text = inspect(steps, { depth: null, maxArrayLength: null });
  const unused = accomplices.filter(
    (it) => !text.includes(it.address) && !text.includes(it.codeHash),
  );
  const means = unused.length < accomplices.length ? ', with a contract of its own' : '';
  const happened = `A stranger ${finding.error?.message}, by sending ${sent.join(', then ')}${means}.`;
  const { preamble, ...suspicion } = stage.suspect(happened, ...steps.slice(0, -1), {
    ...steps.at(-1),
    expect: { reverts: true },
  });
  const needed = preamble.steps.filter((step) => !unused.some((it) => it.step === step));
  return { ...suspicion, preamble: { ...preamble, steps: needed } };
}

export async function checkStrangers(
  stage: Stage,
  subject: Subject,
  search: StrangerSearch,
): Promise<Observation[]> {
  const { devnet, stranger } = stage;
  const { names, bundler } = devnet;
  const { example } = search;
  const accomplices: Accomplice[] = [];
  for (const output of SUCCESSES) {
    const accomplice = await deployAccomplice(stage, output);
    if (accomplice) accomplices.push(accomplice);
  }
  const theirs =
    example && !example.isAggregated ? await strangersOperations(stage, subject, example) : [];
  const watches: Record<StrangerCheck, Watch[]> = {
    'stranger-code': await watchCode(stage, subject),
    'stranger-funds': await watchFunds(stage, subject, search.needsGain),
    'stranger-control': await watchControl(stage, subject, search, theirs),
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
  const chosen = await messageTargets(devnet, { fuzz: [subject.name], from: [stranger.key] });
  const aims = [
    // Most faults need only the key.
    ...Array<Aim>(KEY_AIM_WEIGHT).fill(keyAim(stage)),
    namingAim(names.address(stranger.wallets[0])),
    ...accomplices.map(({ address, codeHash }) => namingAim(address, codeHash)),
    ...[...new Set(theirs.map((op) => userOpHash(op, bundler.domain)))].map(hashAim),
    ...payoutAims(stage, subject),
  ];
  const targets = chosen.targets.map((target) => aimed(target, aims));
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
    found.set(finding.source.name, suspicionOf(stage, finding, accomplices));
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
