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
import { checkDrain } from './checks/drain';
import { checkFactory } from './checks/factory';
import { checkForgeries } from './checks/forgeries';
import { checkPostOp } from './checks/post-op';
import { checkSignedMessages } from './checks/signed-messages';
import { checkStrangers } from './checks/strangers';
import type { CheckOutcome, OperationStep, VetContext } from './context';
import type { DerivedScenarios } from './derived-scenarios';
import type { DeclaredEntity } from './entities';
import {
  directCallsOf,
  exampleOf,
  operationsOf,
  sponsorOf,
  type Example,
  type ScenarioOperation,
} from './example';
import { ProofMaker } from './proofs';

/** How many of a scenario's ways to sign and pay for operations are checked. */
const MAX_SIGNING_METHODS = 4;
/** How many of the states in which a scenario calls the contract directly are checked. */
const MAX_CALLS = 3;
/** How many of a scenario's accounts are tried as the sender for a paymaster. */
const MAX_SENDERS = 4;
const PROOF_CHECKS = [
  'signature-required',
  'signature-binding',
  'signature-window',
  'signature-verdict',
] as const;

export interface ExamineOptions {
  readonly scenario: Scenario;
  /** How many of its steps pass. */
  readonly count: number;
  readonly derived: DerivedScenarios;
  readonly campaign: CampaignOptions;
}

const signingMethodOf = (step: OperationStep, { role }: DeclaredEntity): string =>
  JSON.stringify(
    role === 'account' ? [step.signers, step.signing, !step.paymaster] : sponsorOf(step).terms,
  );

class Examination {
  readonly outcomes: CheckOutcome[] = [];
  /** Why the checks that are still missing could not run. */
  obstacle = 'it has no operation';

  constructor(
    private readonly entity: DeclaredEntity,
    private readonly options: ExamineOptions,
  ) {}

  async run(): Promise<void> {
    const { entity, options } = this;
    const operations = operationsOf(options.scenario, entity, options.count);
    const methods = new Set<string>();
    let context = await this.#contextAfter(0);
    if (!context) return;
    if (entity.role === 'factory') this.outcomes.push(await checkFactory(context, entity));
    let example = await this.#firstExample(context, this.#usualSteps(context));
    let searchedAt: number | undefined;
    if (example) {
      methods.add(signingMethodOf(example.step, entity));
      await this.#checkOperation(context, example, true);
      await this.#checkMessages(context, example, false);
      searchedAt = 0;
    }
    for (const { count, step } of entity.role === 'factory'
      ? []
      : this.#distinct(operations, methods)) {
      context = await this.#contextAfter(count);
      example = context && (await this.#firstExample(context, [step]));
      if (!context || !example) continue;
      await this.#checkOperation(context, example, searchedAt === undefined);
      if (searchedAt === undefined) await this.#checkMessages(context, example, false);
      searchedAt ??= count;
    }
    if (searchedAt === undefined) {
      context = await this.#contextAfter(0);
      if (context) await this.#checkMessages(context, undefined, false);
    }
    if (options.count === 0) return;
    // What somebody finishes with a call, such as a change of owner, a stranger may try first.
    const calls = directCallsOf(options.scenario, entity, options.count).filter((it) => it > 0);
    for (const count of [...calls.slice(0, MAX_CALLS), options.count]) {
      context = await this.#contextAfter(count);
      if (!context) continue;
      const earlier = operations.filter((it) => it.count < count).slice(-1);
      example = await this.#firstExample(context, [
        ...this.#usualSteps(context),
        ...earlier.map(({ step }) => step),
      ]);
      if (example && searchedAt === undefined) {
        await this.#checkOperation(context, example, true);
        searchedAt = count;
      }
      await this.#checkMessages(context, example, true);
    }
  }

  #distinct(operations: readonly ScenarioOperation[], seen: Set<string>): ScenarioOperation[] {
    return operations.filter(({ step }) => {
      const method = signingMethodOf(step, this.entity);
      return seen.size < MAX_SIGNING_METHODS && !seen.has(method) && seen.add(method);
    });
  }

  /**
   * The state after `count` steps, with funds added for the contract to lose.
   * Gives nothing once its code has been replaced or mocked.
   */
  async #contextAfter(count: number): Promise<VetContext | undefined> {
    const context = await this.options.derived.after(count);
    if (typeof context === 'string') {
      this.obstacle = `its scenario does not pass with a stranger added: ${context}`;
      return undefined;
    }
    const { devnet, stranger } = context;
    const { name, role } = this.entity;
    const { address, artifact } = devnet.names.get('artifact', name);
    const codeHash = await codeHashAt(await devnet.chain.state(), address);
    if (count > 0 && codeHash && codeHash !== artifact.codeHash) return undefined;
    await context.arrange({ transfer: name, from: stranger.key, value: '100 UNIT' });
    if (role === 'paymaster') await this.#giveDeposit(context);
    return context;
  }

  async #giveDeposit(context: VetContext): Promise<void> {
    const { devnet, stranger } = context;
    const { name } = this.entity;
    if ((await fundOf(devnet, 'deposit', devnet.names.address(name))) > 0n) return;
    await context.arrange({
      call: 'entryPoint.deposit_to',
      from: stranger.key,
      args: [name],
      value: '20 UNIT',
    });
  }

  /** Operations that need nothing of the scenario's steps. */
  #usualSteps({ devnet: { names }, stranger }: VetContext): OperationStep[] {
    const { name, role } = this.entity;
    const accounts = [...names.names()].filter(
      (it) => names.find(it)?.account && it !== stranger.wallets[1],
    );
    const senders = {
      account: [name],
      paymaster: accounts
        .filter((it) => it !== stranger.wallets[0])
        .slice(0, MAX_SENDERS)
        .concat(stranger.wallets[0]),
      factory: accounts.filter((it) => names.find(it)?.account?.factory === names.address(name)),
    }[role];
    const paid = role === 'paymaster' ? { paymaster: name } : {};
    return senders.flatMap((op) => [
      { op, calls: [{ transfer: stranger.key, value: '0' }], ...paid },
      { op, ...paid },
    ]);
  }

  async #firstExample(
    context: VetContext,
    steps: readonly OperationStep[],
  ): Promise<Example | undefined> {
    for (const step of steps) {
      if (this.entity.role === 'factory')
        await context.arrange({ transfer: step.op, from: context.stranger.key, value: '10 UNIT' });
      const example = await exampleOf(context, step);
      if (typeof example !== 'string') return example;
      this.obstacle = `no operation of it was accepted (${example}); give the scenario one that succeeds`;
    }
    return undefined;
  }

  async #checkOperation(context: VetContext, example: Example, searches: boolean): Promise<void> {
    const { entity, outcomes } = this;
    if (entity.role === 'factory' && !example.op.factory) {
      this.obstacle = 'no operation deploys an account with it';
      return;
    }
    outcomes.push(await checkRules(context, entity, example));
    if (entity.role === 'factory') return;
    outcomes.push(await checkEstimation(context, entity, example));
    const proofs = new ProofMaker(context, entity, example);
    const signs = await proofs.signs();
    if (signs) {
      const forgeries = await checkForgeries(proofs, searches ? this.options.campaign : undefined);
      outcomes.push(forgeries, await checkVerdict(proofs));
      // A contract that verifies nothing would fail these too, and that would tell no more.
      if (forgeries.suspicion && (await proofs.accepts(new Uint8Array(proofs.proof.length))))
        this.#skip(PROOF_CHECKS, 'it accepts any signature');
      else
        outcomes.push(
          ...(await checkPrice(proofs)),
          await checkBinding(proofs),
          await checkWindow(proofs),
        );
    } else this.#skip(PROOF_CHECKS, 'its data holds no signature');
    if (entity.role !== 'paymaster') return;
    if (example.isAggregated) this.obstacle = 'its sender needs an aggregator';
    else
      outcomes.push(
        await checkDrain(context, entity, example, signs),
        await checkPostOp(context, entity, example, signs),
      );
  }

  async #checkMessages(
    context: VetContext,
    given: Example | undefined,
    needsGain: boolean,
  ): Promise<void> {
    const { entity, outcomes } = this;
    const { devnet, stranger } = context;
    let example = entity.role === 'factory' ? undefined : given;
    const { address, account } = devnet.names.get('artifact', entity.name);
    if (account && !(await isDeployed(devnet, address))) {
      const call = `${devnet.names.nameOf(account.factory)}.create_account`;
      const isThere =
        (example && (await context.arrange({ ...example.workingStep, via: 'entryPoint' }))) ||
        (await context.arrange({ call, from: stranger.key, args: [toHex(account.factoryData)] }));
      if (!isThere) return;
      example = example && (await this.#firstExample(context, [example.step]));
      // Validation may take another path once the account exists.
      if (example && !needsGain) await this.#checkOperation(context, example, false);
    }
    await this.#giveDeposit(context);
    if (entity.role !== 'factory')
      outcomes.push(await context.aside(() => checkCallers(context, entity, example)));
    if (example && entity.role === 'account')
      outcomes.push(...(await checkSignedMessages(new ProofMaker(context, entity, example))));
    const { campaign } = this.options;
    outcomes.push(...(await checkStrangers(context, entity, { example, needsGain, campaign })));
  }

  #skip(checks: readonly CheckName[], skipped: string): void {
    this.outcomes.push(...checks.map((check) => ({ check, skipped })));
  }
}

/** At least one outcome for each of the contract's checks. */
export async function examine(
  entity: DeclaredEntity,
  options: ExamineOptions,
): Promise<CheckOutcome[]> {
  const examination = new Examination(entity, options);
  if (entity.isDouble) examination.obstacle = 'it is a test double, which misbehaves on purpose';
  else await examination.run();
  const { outcomes, obstacle: skipped } = examination;
  return [...outcomes, ...checksOf(entity.role).map((check) => ({ check, skipped }))];
}
