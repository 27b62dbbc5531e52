// No sequence of a stranger's messages moves a contract's funds, changes who controls it, or
// replaces its code. The fuzzer searches for one.

import { formatUnits } from '../../base/amount';
import { toHex } from '../../base/bytes';
import { codeHashAt } from '../../contract/contract-state';
import type { DevnetContext } from '../../devnet/context';
import { depositInfoOf, fundOf } from '../../devnet/state';
import { runCampaign, type CampaignOptions, type Finding } from '../../fuzz/campaign';
import { messageTargets } from '../../fuzz/messages';
import { choice, type Invariant, type Target } from '../../fuzz/plan';
import { replaced, slotsOf } from '../../fuzz/values/slots';
import { writtenSteps } from '../../fuzz/written-steps';
import type { UserOperation } from '../../protocol/operation';
import type { Type, Value } from '../../scale/types';
import { savedNames } from '../../scenario/fuzz/counterexample';
import { build, unlessRefused, type Example } from '../example';
import { answerOf, cellsOf, changedCells, hasMessage, tokenBalance, tokensOf } from '../holdings';
import { refusalOf } from '../operations';
import { Prover } from '../proofs';
import type { Observation, Stage, Suspicion } from '../stage';
import type { Subject } from '../subject';

const SEARCH = { runs: 96, depth: 8 };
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
  const ops: (UserOperation | undefined)[] = [];
  if (await prover.signs()) {
    const proof = await prover.make({ byStranger: true });
    ops.push(proof && (await prover.carrying(proof)));
  } else {
    const { paymaster } = example.step;
    ops.push(await unlessRefused(() => build(stage, { op: stage.stranger.wallets[0], paymaster })));
  }
  const refused: UserOperation[] = [];
  for (const op of ops) if (op && (await refusalOf(stage.devnet, op))) refused.push(op);
  return refused;
}

async function watchControl(
  stage: Stage,
  subject: Subject,
  search: StrangerSearch,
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
    const theirs = await strangersOperations(stage, subject, example);
    const funds = await fundOf(devnet, 'funds', address);
    const refusals: readonly unknown[] = OWN_REFUSALS[role];
    watches.push(async (now) => {
      // A paymaster may sell its service to anyone.
      const hasPaid = role === 'paymaster' && (await fundOf(now, 'funds', address)) > funds;
      for (const op of hasPaid ? [] : theirs)
        if (!(await refusalOf(now, op))) return `made ${name} accept the stranger's operations`;
      const isLockedOut = !needsGain && refusals.includes(await refusalOf(now, example.op));
      return isLockedOut ? `made ${name} refuse the operations that it accepted before` : undefined;
    });
  }
  // Most calls change nothing, and validation is dear.
  const cells = await cellsOf(await devnet.chain.state(), address);
  const hasChanged = async ({ chain }: DevnetContext): Promise<boolean> =>
    changedCells(cells, await cellsOf(await chain.state(), address)).length > 0;
  return watches.map((watch) => async (now) => ((await hasChanged(now)) ? watch(now) : undefined));
}

/** Lets a message name the stranger wherever it takes an address or a key, which chance seldom does. */
function aimed({ devnet: { names }, stranger }: Stage, target: Target): Target {
  const keys = [names.key(stranger.key), names.key(stranger.key, 'ecdsa')].map(
    (key) => key.publicKey,
  );
  const addresses = [stranger.key, stranger.wallets[0]].map((name) => names.address(name));
  const own = (type: Type, aim: number): Value | undefined => {
    if (type.kind === 'address') return addresses[aim];
    const key = type.kind === 'bytes' && keys.find(({ length }) => length === (type.length ?? 32));
    return key && aim === 0 ? toHex(key) : undefined;
  };
  const read = (values: readonly Value[]): readonly Value[] => {
    const aim = Number(values.at(-1)) - 2;
    let given: readonly Value[] = values.slice(0, -1);
    for (const { type, path } of aim < 0 ? [] : slotsOf(target.parameters, given)) {
      const value = own(type, aim);
      if (value !== undefined) given = replaced(given, path, value);
    }
    return given;
  };
  return {
    name: target.name,
    // Even a message without `&mut self` can transfer and call, so all have the same weight.
    parameters: [...target.parameters, choice('aim', 2 + addresses.length)],
    run: (simulator, values) => target.run(simulator, read(values)),
    write: (values, effect) => target.write(read(values), effect),
  };
}

function suspicionOf(stage: Stage, finding: Finding): Suspicion {
  const steps = writtenSteps(finding, new Set(savedNames(stage.earlierSteps))).flat();
  const sent = steps.flatMap(({ call }) => (typeof call === 'string' ? call : []));
  const happened = `A stranger ${finding.error?.message}, by sending ${sent.join(', then ')}.`;
  return stage.suspect(happened, ...steps.slice(0, -1), {
    ...steps.at(-1),
    expect: { reverts: true },
  });
}

export async function checkStrangers(
  stage: Stage,
  subject: Subject,
  search: StrangerSearch,
): Promise<Observation[]> {
  const { devnet, stranger } = stage;
  const watches: Record<StrangerCheck, Watch[]> = {
    'stranger-code': await watchCode(stage, subject),
    'stranger-funds': await watchFunds(stage, subject, search.needsGain),
    'stranger-control': await watchControl(stage, subject, search),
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
  const targets = chosen.targets.map((target) => aimed(stage, target));
  const parties = [...chosen.parties, stranger.wallets[0]];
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
    found.set(finding.source.name, suspicionOf(stage, finding));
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
