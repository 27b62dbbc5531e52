// A paymaster cannot be drained within its own terms, or left unpaid by a failing postOp.

import { formatUnits } from '../../base/amount';
import { fromHex, NO_BYTES } from '../../base/bytes';
import { unlessFailed } from '../../base/errors';
import type { Sandbox } from '../../chain/chain';
import { FUNDS } from '../../devnet/state';
import { maxStorageDeposit, requiredPrefund } from '../../protocol/cost';
import type { UserOperation } from '../../protocol/operation';
import { signUserOp } from '../../sdk/signer';
import type { CheckOutcome, OperationStep, Suspicion, VetContext } from '../context';
import type { DeclaredEntity } from '../entities';
import { build, exampleOf, type Example } from '../example';
import { cellsOf, changedCells, hasMessage, tokenBalance, tokensOf, type Cells } from '../holdings';
import { handle, REJECTED, signedStep } from '../operations';

const MAX_OPERATIONS = 100;
const MAX_HALVINGS = 12;
/** A sum that grew by a real part of a deposit differs in more bytes than this. */
const ROUNDING_BYTES = 3;

/** What operations did to the paymaster. */
interface Result {
  readonly ops: readonly UserOperation[];
  readonly loss: bigint;
  /** What it gained of each token. */
  readonly tokens: ReadonlyMap<string, bigint>;
  readonly cells: Cells;
  readonly postOpFailed: boolean;
}

/** Makes an operation cost about this much more, without using more. */
type Inflation = (op: UserOperation, amount: bigint) => Partial<UserOperation>;

const DEPOSIT_LIMITS = [
  'verificationGasLimit',
  'callGasLimit',
  'paymasterVerificationGasLimit',
  'paymasterPostOpGasLimit',
] as const;

const INFLATIONS: [string, Inflation][] = [
  ...DEPOSIT_LIMITS.map((name): [string, Inflation] => [
    `a storage deposit in ${name} that it does not need`,
    (op, amount) => ({ [name]: { ...op[name], storageDeposit: op[name].storageDeposit + amount } }),
  ]),
  [
    'a preVerificationGas that it does not need',
    (op, amount) => ({
      maxPriorityFeePerGas: op.maxFeePerGas,
      preVerificationGas: op.preVerificationGas + amount / (op.maxFeePerGas || 1n),
    }),
  ],
  [
    'fees far above the usual',
    (op, amount) => {
      const fee =
        op.maxFeePerGas +
        (amount * op.maxFeePerGas) / (requiredPrefund(op) - maxStorageDeposit(op) || 1n);
      return { maxFeePerGas: fee, maxPriorityFeePerGas: fee };
    },
  ],
];

/** Sends a paymaster operations, on copies of the chain's state. */
class Sponsoring {
  constructor(
    private readonly context: VetContext,
    readonly name: string,
    readonly example: Example,
  ) {}

  /** Sends the example with these fields up to `times` times, until it is refused or `enough` is lost. */
  async send(fields: Partial<UserOperation>, times = 1, enough?: bigint): Promise<Result> {
    const { devnet } = this.context;
    const address = devnet.names.address(this.name);
    const [before, sandbox] = [await devnet.chain.state(), await devnet.chain.sandbox()];
    const funds = await FUNDS.funds(devnet, address, before);
    const lossIn = async (state: Sandbox): Promise<bigint> =>
      funds - (await FUNDS.funds(devnet, address, state));
    const ops: UserOperation[] = [];
    let draft = { ...this.example.op, ...fields };
    let postOpFailed = false;
    while (ops.length < times && (enough === undefined || (await lossIn(sandbox)) <= enough)) {
      const op = await unlessFailed(() =>
        signUserOp(draft, devnet.bundler.domain, this.example.parties),
      );
      const { execution } = op ? await handle(devnet, sandbox, op) : {};
      if (!op || !execution) break;
      ops.push(op);
      postOpFailed = execution.failed?.phase === 'postOp';
      draft = { ...draft, nonce: draft.nonce + 1n, factory: undefined, factoryData: NO_BYTES };
    }
    const tokens = new Map<string, bigint>();
    for (const token of tokensOf(devnet)) {
      const had = await tokenBalance(devnet, before, token, this.name);
      tokens.set(token, (await tokenBalance(devnet, sandbox, token, this.name)) - had);
    }
    return {
      ops,
      tokens,
      postOpFailed,
      loss: await lossIn(sandbox),
      cells: await cellsOf(sandbox, address),
    };
  }

  /** The dearest operation of this kind that is accepted, to within a half. */
  async inflate(
    inflation: Inflation,
    most: bigint,
  ): Promise<[Partial<UserOperation>, Result] | undefined> {
    for (let halvings = 0n; halvings < MAX_HALVINGS; halvings++) {
      const fields = inflation(this.example.op, most >> halvings);
      const result = await this.send(fields);
      if (result.ops.length > 0) return [fields, result];
    }
    return undefined;
  }

  stepsOf({ ops }: Result): OperationStep[] {
    return ops.map((op) => signedStep(this.context.devnet, op, this.example.step));
  }

  /** The last operation should have been refused. */
  suspect(happened: string, ...results: Result[]): Suspicion {
    const steps = results.flatMap((result) => this.stepsOf(result));
    return this.context.suspect(happened, ...steps.slice(0, -1), { ...steps.at(-1), ...REJECTED });
  }
}

const tokenPaidIn = ({ tokens }: Result): string | undefined =>
  [...tokens].find(([, gain]) => gain > 0n)?.[0];

/** Whether the paymaster has counted much the same for both. */
function countsAlike(one: Result, other: Result): boolean {
  let differing = 0;
  for (const key of changedCells(one.cells, other.cells)) {
    const [a, b] = [fromHex(one.cells.get(key) ?? '0x'), fromHex(other.cells.get(key) ?? '0x')];
    differing += a.length === b.length ? a.filter((byte, at) => byte !== b[at]).length : Infinity;
  }
  return differing <= ROUNDING_BYTES;
}

/** It takes tokens, but far fewer for what an inflated operation costs it. */
async function undercharged(
  context: VetContext,
  sponsoring: Sponsoring,
  honest: Result,
  token: string,
  most: bigint,
): Promise<Suspicion | undefined> {
  const { name } = sponsoring;
  for (const [description, inflation] of INFLATIONS) {
    const [, result] = (await sponsoring.inflate(inflation, most)) ?? [];
    if (!result || result.loss < 4n * honest.loss) continue;
    const due = ((honest.tokens.get(token) ?? 0n) * result.loss) / honest.loss;
    const paid = result.tokens.get(token) ?? 0n;
    // An honest operation may be overcharged, so only a charge that hardly grows counts.
    if (paid * 2n >= due || paid > 2n * (honest.tokens.get(token) ?? 0n) || result.postOpFailed)
      continue;
    const had = await tokenBalance(context.devnet, await context.devnet.chain.state(), token, name);
    return context.suspect(
      `A sender declared ${description}. That cost ${name} ${formatUnits(result.loss)}, for which it took ${paid} of ${token}, where its usual rate gives ${due}.`,
      ...sponsoring.stepsOf(result),
      {
        query: `${token}.PSP22::balance_of`,
        args: [name],
        expect: { returns: { gte: had + due / 2n } },
      },
    );
  }
  return undefined;
}

async function drained(
  context: VetContext,
  sponsoring: Sponsoring,
  isStranger: boolean,
): Promise<Suspicion | undefined> {
  const { devnet } = context;
  const { name, example } = sponsoring;
  const [address, state] = [devnet.names.address(name), await devnet.chain.state()];
  const deposit = await FUNDS.deposit(devnet, address, state);
  const most = (deposit * 3n) / 4n;
  const honest = await sponsoring.send({});
  const token = tokenPaidIn(honest);
  if (honest.loss <= 0n) return undefined;
  if (token) return undercharged(context, sponsoring, honest, token, most);
  const cells = await cellsOf(state, address);
  const who = isStranger ? "A stranger's new account" : `The sender ${example.step.op}`;
  for (const [description, inflation] of INFLATIONS) {
    const [fields, once] = (await sponsoring.inflate(inflation, most)) ?? [];
    if (!fields || !once || once.loss <= 0n) continue;
    if (changedCells(cells, once.cells).length === 0) {
      const again = await sponsoring.send(fields, 3, deposit / 2n);
      if (again.ops.length < 3 && again.loss <= deposit / 2n) continue;
      const happened = `${who} declared ${description}, and cost ${name} ${formatUnits(once.loss)} in one operation. ${name} keeps no count, so that can go on until its deposit is gone.`;
      return sponsoring.suspect(happened, once);
    }
    // A sender that the owner chose may have been given a large budget on purpose.
    if (!isStranger && (once.loss < 2n * honest.loss || !countsAlike(honest, once))) continue;
    const all = await sponsoring.send(fields, MAX_OPERATIONS, deposit / 2n);
    if (all.loss <= deposit / 2n) continue;
    const happened = `${who} declared ${description}, and took ${formatUnits(all.loss)} of the ${formatUnits(deposit)} that ${name} had deposited.`;
    return sponsoring.suspect(happened, all);
  }
  return undefined;
}

/** It pays for any new account, and nothing that it counts for one holds back the next. */
async function unlimitedSenders(
  context: VetContext,
  first: Sponsoring,
  second: Sponsoring,
): Promise<Suspicion | undefined> {
  const { devnet } = context;
  const cells = await cellsOf(await devnet.chain.state(), devnet.names.address(first.name));
  const [one, other] = [await first.send({}), await second.send({})];
  const counted = changedCells(cells, one.cells);
  const hasTotal = changedCells(cells, other.cells).some((key) => counted.includes(key));
  if (hasTotal || one.loss <= 0n || other.loss <= 0n || tokenPaidIn(one)) return undefined;
  const happened = `${first.name} paid for two new accounts of a stranger, and keeps no total over its senders. More accounts take the rest of its deposit.`;
  return first.suspect(happened, one, other);
}

export async function checkDrain(
  context: VetContext,
  { name }: DeclaredEntity,
  example: Example,
  signs: boolean,
): Promise<CheckOutcome> {
  const check = 'paymaster-drain';
  const own = new Sponsoring(context, name, example);
  // Its signer sees each operation's limits and fees, and other checks hold the approval to them.
  if (signs && !tokenPaidIn(await own.send({}))) return { check };
  const strangers: Sponsoring[] = [];
  for (const op of signs ? [] : context.stranger.wallets) {
    const calls = [{ transfer: context.stranger.key, value: 0 }];
    const theirs = await exampleOf(context, { op, calls, paymaster: example.step.paymaster });
    if (typeof theirs !== 'string') strangers.push(new Sponsoring(context, name, theirs));
  }
  const [first, second] = strangers;
  const suspicion =
    (first && (await drained(context, first, true))) ??
    (first && second && (await unlimitedSenders(context, first, second))) ??
    (await drained(context, own, false));
  return { check, suspicion };
}

/** Ways in which a sender makes postOp fail. */
async function sabotagesOf(
  context: VetContext,
  { name }: DeclaredEntity,
  example: Example,
  token: string | undefined,
): Promise<[string, Partial<UserOperation>][]> {
  const limits = example.op.paymasterPostOpGasLimit;
  const sabotages = (['refTime', 'proofSize', 'storageDeposit'] as const).flatMap((figure) =>
    [0n, limits[figure] / 2n].map((value): [string, Partial<UserOperation>] => [
      `gave post_op too little ${figure}`,
      { paymasterPostOpGasLimit: { ...limits, [figure]: value } },
    ]),
  );
  if (!token) return sabotages;
  const { devnet, stranger } = context;
  const balance = await tokenBalance(devnet, await devnet.chain.state(), token, example.step.op);
  for (const [description, message, args] of [
    ['took back its allowance', 'PSP22::approve', [name, 0]],
    ['moved its tokens away', 'PSP22::transfer', [stranger.key, balance, '0x']],
  ] as const) {
    if (!hasMessage(devnet, token, message)) continue;
    const step = {
      ...example.workingStep,
      calls: [{ call: `${token}.${message}`, args: [...args] }],
    };
    const op = await unlessFailed(() => build(context, step));
    if (op)
      sabotages.push([
        `${description} in the operation itself`,
        { ...op, paymasterPostOpGasLimit: limits },
      ]);
  }
  return sabotages;
}

export async function checkPostOp(
  context: VetContext,
  entity: DeclaredEntity,
  example: Example,
  signs: boolean,
): Promise<CheckOutcome> {
  const check = 'paymaster-post-op';
  const { devnet } = context;
  const { name } = entity;
  const sponsoring = new Sponsoring(context, name, example);
  const cells = await cellsOf(await devnet.chain.state(), devnet.names.address(name));
  const honest = await sponsoring.send({});
  const token = tokenPaidIn(honest);
  const counts = !signs && changedCells(cells, honest.cells).length > 0;
  if (!token && !counts) return { check };
  for (const [description, fields] of await sabotagesOf(context, entity, example, token)) {
    const result = await sponsoring.send(fields);
    const isUnpaid = result.postOpFailed && result.loss > 0n && !tokenPaidIn(result);
    // What it has noted in validation, such as credit that is used up, bounds the loss.
    if (!isUnpaid || changedCells(cells, result.cells).length > 0) continue;
    const lack = token ? `got none of ${token}` : 'counted none of it';
    const happened = `A sender ${description}, so post_op failed. ${name} paid ${formatUnits(result.loss)} and ${lack}.`;
    return { check, suspicion: sponsoring.suspect(happened, result) };
  }
  return { check };
}
