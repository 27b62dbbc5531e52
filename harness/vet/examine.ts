// Takes one contract through its checks, at the points of its scenario where they can run.

import { toHex } from '../base/bytes';
import { codeHashAt } from '../contract/contract-state';
import { fundOf, isDeployed } from '../devnet/state';
import type { CampaignOptions } from '../fuzz/campaign';
import type { Scenario } from '../scenario/load/scenario';
import { checksOf, type CheckName } from './catalog';
import { checkBinding, checkPrice, checkVerdict, checkWindow } from './checks/binding';
import { checkEstimation, checkRules } from './checks/bundling';
import { checkCallers } from './checks/callers';
import { checkFactory } from './checks/factory';
import { checkForgeries } from './checks/forgeries';
import { checkSignedMessages } from './checks/signed-messages';
import { checkDrain, checkPostOp } from './checks/sponsoring';
import { checkStrangers } from './checks/strangers';
import {
  directCallsOf,
  exampleOf,
  occasionsOf,
  sponsorOf,
  type Example,
  type Occasion,
} from './example';
import { Prover } from './proofs';
import type { Observation, OperationStep, Stage } from './stage';
import type { Stager } from './stager';
import type { Subject } from './subject';

/** Of the ways in which a scenario's operations are signed and paid for. */
const MAX_MANNERS = 4;
/** Of the states in which a scenario calls the contract directly. */
const MAX_CALLS = 3;
const PROOF_CHECKS = [
  'signature-required',
  'signature-binding',
  'signature-window',
  'signature-verdict',
] as const;

export interface Setting {
  readonly scenario: Scenario;
  /** How many of its steps pass. */
  readonly count: number;
  readonly stager: Stager;
  readonly campaign: CampaignOptions;
}

const mannerOf = (step: OperationStep, { role }: Subject): string =>
  JSON.stringify(
    role === 'account' ? [step.signers, step.signing, !step.paymaster] : sponsorOf(step).terms,
  );

class Examination {
  readonly observations: Observation[] = [];
  /** Why the checks that are still missing could not run. */
  obstacle = 'it has no operation';

  constructor(
    private readonly subject: Subject,
    private readonly setting: Setting,
  ) {}

  async run(): Promise<void> {
    const { subject, setting } = this;
    const occasions = occasionsOf(setting.scenario, subject, setting.count);
    const manners = new Set<string>();
    let stage = await this.#stage(0);
    if (!stage) return;
    if (subject.role === 'factory') this.observations.push(await checkFactory(stage, subject));
    let example = await this.#firstExample(stage, this.#usualSteps(stage));
    let searchedAt: number | undefined;
    if (example) {
      manners.add(mannerOf(example.step, subject));
      await this.#checkOperation(stage, example, true);
      await this.#checkMessages(stage, example, false);
      searchedAt = 0;
    }
    for (const { count, step } of subject.role === 'factory'
      ? []
      : this.#distinct(occasions, manners)) {
      stage = await this.#stage(count);
      example = stage && (await this.#firstExample(stage, [step]));
      if (!stage || !example) continue;
      await this.#checkOperation(stage, example, searchedAt === undefined);
      if (searchedAt === undefined) await this.#checkMessages(stage, example, false);
      searchedAt ??= count;
    }
    if (searchedAt === undefined) {
      stage = await this.#stage(0);
      if (stage) await this.#checkMessages(stage, undefined, false);
    }
    if (setting.count === 0) return;
    // What somebody finishes with a call, such as a change of owner, a stranger may try first.
    const calls = directCallsOf(setting.scenario, subject, setting.count).filter((it) => it > 0);
    for (const count of [...calls.slice(0, MAX_CALLS), setting.count]) {
      stage = await this.#stage(count);
      if (!stage) continue;
      const earlier = occasions.filter((it) => it.count < count).slice(-1);
      example = await this.#firstExample(stage, [
        ...this.#usualSteps(stage),
        ...earlier.map(({ step }) => step),
      ]);
      if (example && searchedAt === undefined) {
        await this.#checkOperation(stage, example, true);
        searchedAt = count;
      }
      await this.#checkMessages(stage, example, true);
    }
  }

  #distinct(occasions: readonly Occasion[], seen: Set<string>): Occasion[] {
    return occasions.filter(({ step }) => {
      const manner = mannerOf(step, this.subject);
      return seen.size < MAX_MANNERS && !seen.has(manner) && seen.add(manner);
    });
  }

  /** With something for the contract to lose. There is none once its code is replaced or mocked. */
  async #stage(count: number): Promise<Stage | undefined> {
    const stage = await this.setting.stager.after(count);
    if (typeof stage === 'string') {
      this.obstacle = `its scenario does not pass with a stranger added: ${stage}`;
      return undefined;
    }
    const { devnet, stranger } = stage;
    const { name, role } = this.subject;
    const { address, artifact } = devnet.names.get('artifact', name);
    const codeHash = await codeHashAt(await devnet.chain.state(), address);
    if (count > 0 && codeHash && codeHash !== artifact.codeHash) return undefined;
    await stage.arrange({ transfer: name, from: stranger.key, value: '100 UNIT' });
    if (role === 'paymaster') await this.#giveDeposit(stage);
    return stage;
  }

  async #giveDeposit(stage: Stage): Promise<void> {
    const { devnet, stranger } = stage;
    const { name } = this.subject;
    if ((await fundOf(devnet, 'deposit', devnet.names.address(name))) > 0n) return;
    await stage.arrange({
      call: 'entryPoint.deposit_to',
      from: stranger.key,
      args: [name],
      value: '20 UNIT',
    });
  }

  /** Operations that need nothing of the scenario's steps. */
  #usualSteps({ devnet: { names }, stranger }: Stage): OperationStep[] {
    const { name, role } = this.subject;
    const accounts = [...names.names()].filter(
      (it) => names.find(it)?.account && it !== stranger.wallets[1],
    );
    const senders = {
      account: [name],
      paymaster: accounts
        .filter((it) => it !== stranger.wallets[0])
        .slice(0, MAX_MANNERS)
        .concat(stranger.wallets[0]),
      factory: accounts.filter((it) => names.find(it)?.account?.factory === names.address(name)),
    }[role];
    const paid = role === 'paymaster' ? { paymaster: name } : {};
    return senders.flatMap((op) => [
      { op, calls: [{ transfer: stranger.key, value: '0' }], ...paid },
      { op, ...paid },
    ]);
  }

  async #firstExample(stage: Stage, steps: readonly OperationStep[]): Promise<Example | undefined> {
    for (const step of steps) {
      if (this.subject.role === 'factory')
        await stage.arrange({ transfer: step.op, from: stage.stranger.key, value: '10 UNIT' });
      const example = await exampleOf(stage, step);
      if (typeof example !== 'string') return example;
      this.obstacle = `no operation of it was accepted (${example}); give the scenario one that succeeds`;
    }
    return undefined;
  }

  async #checkOperation(stage: Stage, example: Example, searches: boolean): Promise<void> {
    const { subject, observations } = this;
    if (subject.role === 'factory' && !example.op.factory) {
      this.obstacle = 'no operation deploys an account with it';
      return;
    }
    observations.push(await checkRules(stage, subject, example));
    if (subject.role === 'factory') return;
    observations.push(await checkEstimation(stage, subject, example));
    const prover = new Prover(stage, subject, example);
    const signs = await prover.signs();
    if (signs) {
      const forgeries = await checkForgeries(prover, searches ? this.setting.campaign : undefined);
      observations.push(forgeries, await checkVerdict(prover));
      // A contract that verifies nothing would fail these too, and that would tell no more.
      if (forgeries.suspicion && (await prover.accepts(new Uint8Array(prover.proof.length))))
        this.#skip(PROOF_CHECKS, 'it accepts any signature');
      else
        observations.push(
          ...(await checkPrice(prover)),
          await checkBinding(prover),
          await checkWindow(prover),
        );
    } else this.#skip(PROOF_CHECKS, 'its data holds no signature');
    if (subject.role !== 'paymaster') return;
    if (example.isAggregated) this.obstacle = 'its sender needs an aggregator';
    else
      observations.push(
        await checkDrain(stage, subject, example, signs),
        await checkPostOp(stage, subject, example, signs),
      );
  }

  async #checkMessages(
    stage: Stage,
    given: Example | undefined,
    needsGain: boolean,
  ): Promise<void> {
    const { subject, observations } = this;
    const { devnet, stranger } = stage;
    let example = subject.role === 'factory' ? undefined : given;
    const { address, account } = devnet.names.get('artifact', subject.name);
    if (account && !(await isDeployed(devnet, address))) {
      const call = `${devnet.names.nameOf(account.factory)}.create_account`;
      const isThere =
        (example && (await stage.arrange({ ...example.workingStep, via: 'entryPoint' }))) ||
        (await stage.arrange({ call, from: stranger.key, args: [toHex(account.factoryData)] }));
      if (!isThere) return;
      example = example && (await this.#firstExample(stage, [example.step]));
      // Validation may take another path once the account exists.
      if (example && !needsGain) await this.#checkOperation(stage, example, false);
    }
    await this.#giveDeposit(stage);
    if (subject.role !== 'factory')
      observations.push(await stage.aside(() => checkCallers(stage, subject, example)));
    if (example && subject.role === 'account')
      observations.push(...(await checkSignedMessages(new Prover(stage, subject, example))));
    const { campaign } = this.setting;
    observations.push(...(await checkStrangers(stage, subject, { example, needsGain, campaign })));
  }

  #skip(checks: readonly CheckName[], skipped: string): void {
    this.observations.push(...checks.map((check) => ({ check, skipped })));
  }
}

/** At least one observation for each of the contract's checks. */
export async function examine(subject: Subject, setting: Setting): Promise<Observation[]> {
  const examination = new Examination(subject, setting);
  if (subject.isDouble) examination.obstacle = 'it is a test double, which misbehaves on purpose';
  else await examination.run();
  const { observations, obstacle: skipped } = examination;
  return [...observations, ...checksOf(subject.role).map((check) => ({ check, skipped }))];
}
