// A paymaster cannot be drained within its own terms.

import { formatUnits } from '../../base/amount';
import { fromHex } from '../../base/bytes';
import { FUNDS } from '../../devnet/state';
import { maxStorageDeposit, requiredPrefund } from '../../protocol/cost';
import type { CheckOutcome, Suspicion, VetContext } from '../context';
import type { DeclaredEntity } from '../entities';
import { exampleOf, type Example } from '../example';
import { cellsOf, changedCells, tokenBalance } from '../holdings';
import { type Inflation, type SponsoringResult, Sponsoring, tokenPaidIn } from './sponsoring';

const MAX_OPERATIONS = 100;
/** Two stored totals that differ by a sizeable part of a deposit differ in more bytes than this. */
const ROUNDING_BYTES = 3;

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

/** Whether the paymaster has counted much the same for both. */
function countsAlike(one: SponsoringResult, other: SponsoringResult): boolean {
  let differing = 0;
  for (const key of changedCells(one.cells, other.cells)) {
    const [a, b] = [fromHex(one.cells.get(key) ?? '0x'), fromHex(other.cells.get(key) ?? '0x')];
    differing += a.length === b.length ? a.filter((byte, at) => byte !== b[at]).length : Infinity;
  }
  return differing <= ROUNDING_BYTES;
}

/** Finds an inflated operation for which a token paymaster takes far fewer tokens than it should. */
async function undercharged(
  context: VetContext,
  sponsoring: Sponsoring,
  honest: SponsoringResult,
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

/** Finds that a paymaster pays for any new account, and keeps no total over its senders. */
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
