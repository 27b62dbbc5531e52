import type { MatcherContext } from 'expect';
import { InputError } from '../base/errors';
import { isMapping } from '../base/mapping';
import { sourceOf, type OutcomeSource } from '../devnet/actions/perform';
import { fillDirectives } from '../devnet/directives';
import type { BundleOutcome, OperationOutcome, Outcome } from '../devnet/outcome';
import { inUnitOf } from '../devnet/unit';
import { movement } from '../devnet/state';
import { spanOfOperation, type ChangeCheck } from '../scenario/expect/changes';
import { readExpectation } from '../scenario/expect/expectation';
import { Mismatch } from '../scenario/expect/mismatch';
import type { OutcomeExpectation } from '../scenario/expect/schema';
import { traceOf } from '../scenario/play/outcome-trace';
import { showEnding } from '../scenario/show';
import { renderTrace } from '../trace/render-trace';
import { toFindNothing } from './fuzz-matcher';

type Amounts = Record<string, unknown>;

/** Each takes what the same key of a scenario's `expect` takes. Await them all. */
export interface DevnetMatchers {
  /**
   * It succeeded; for a bundle, every operation that ended did.
   * @example await expect(devnet.op('wallet')).toSucceed();
   */
  toSucceed(): Promise<void>;
  /**
   * The search found no counterexample.
   * @example await expect(fuzz(devnet, { fuzz: 'token', failOn: 'trap' })).toFindNothing();
   */
  toFindNothing(): Promise<void>;
  /**
   * It returned this value, as `returns` says.
   * @example await expect(devnet.query('counter.get')).toSucceedWith({ gt: 0 });
   */
  toSucceedWith(value: unknown): Promise<void>;
  /**
   * It reverted with this error, as `reverts` says; without one, any will do.
   * @example await expect(devnet.call('counter.decrement')).toRevert('Underflow');
   */
  toRevert(error?: unknown): Promise<void>;
  /**
   * The contract panicked, as `traps` says.
   * @example await expect(devnet.call('counter.increment', { value: 1 })).toTrap();
   */
  toTrap(): Promise<void>;
  /**
   * The runtime gave this `Pallet.Error`, as `fails` says.
   * @example await expect(outcome).toFailWith('Contracts.OutOfGas');
   */
  toFailWith(error: string): Promise<void>;
  /**
   * The operation was refused with this AAxx code, rule id or RPC code; without one, any will do.
   * @example await expect(devnet.op('unfunded')).toBeRejected('AA21');
   */
  toBeRejected(code?: string | number): Promise<void>;
  /**
   * It emitted `contract.Event` with at least these fields, as `events` says.
   * @example await expect(outcome).toEmit('token.Transfer', { to: 'dave' });
   */
  toEmit(event: string, fields?: unknown): Promise<void>;
  /**
   * It moved these balances by so much, as `changes.balance` says.
   * @example await expect(outcome).toChangeBalances({ dave: '1 UNIT' });
   */
  toChangeBalances(changes: Amounts): Promise<void>;
  /**
   * It moved these deposits by so much, as `changes.deposit` says.
   * @example await expect(outcome).toChangeDeposits({ sponsor: { lt: 0 } });
   */
  toChangeDeposits(changes: Amounts): Promise<void>;
}

interface Verdict {
  pass: boolean;
  message(): string;
}

type Matcher = (this: MatcherContext, received: unknown, ...args: unknown[]) => Promise<Verdict>;

function describeMismatch({ message, details }: Mismatch, hint: string | undefined): string {
  const { expected, actual, reason } = details;
  const rows = { expected, actual, reason, hint };
  const lines = Object.entries(rows).flatMap(([label, text]) =>
    text === undefined ? [] : [label.padEnd(10) + text.replaceAll('\n', `\n${' '.repeat(10)}`)],
  );
  return [message, '', ...lines].join('\n');
}

/** The calls that led to a panic, with its Rust call stack. */
async function trapTrace(outcome: Outcome): Promise<string[]> {
  if (!/ (panicked|trapped)\b/.test(outcome.reason ?? '')) return [];
  const { trace } = await traceOf(outcome);
  return trace ? ['', ...renderTrace(trace, { focus: true })] : [];
}

interface Definition<Args extends unknown[]> {
  /** An effect is judged however the outcome ended: a reverted operation still moves money. */
  readonly kind: 'ending' | 'effect';
  readonly maxArguments: number;
  /** All of these must hold, and under `.not` none may. */
  claims(...args: Args): OutcomeExpectation[];
  /**
   * Whether an outcome that does not match shows the opposite. One that was refused, say, has not
   * shown that its call does not revert.
   */
  refutes?(outcome: Outcome, ...args: Args): boolean;
  /** What `refutes` asks for, in words. */
  readonly opposite?: string;
  readonly isForOperations?: boolean;
}

function sourceFor(outcome: Outcome, context: MatcherContext): OutcomeSource {
  const source = sourceOf(Object(outcome) as object);
  if (source) return source;
  throw new TypeError(
    `Expected what a devnet's method gave, found ${context.utils.stringify(outcome)}`,
  );
}

/** The `operations` of a bundle's outcome may have been mined before it, so each has its own block. */
async function movedBy(
  outcome: Outcome,
  { devnet, before, after }: OutcomeSource,
  { fund, address }: ChangeCheck,
): Promise<bigint> {
  const { hash, fee, status } = outcome as OperationOutcome;
  const isOfBundle = fee === 0n && status !== 'rejected';
  const span = hash && isOfBundle && (await spanOfOperation(devnet, hash));
  return movement(devnet, { fund, address, ...(span || { before, after }) });
}

async function mismatchOf(
  outcome: Outcome,
  source: OutcomeSource,
  {
    claim,
    usually,
    xcm,
  }: { claim: OutcomeExpectation; usually: Outcome['status'] } & Pick<Outcome, 'xcm'>,
): Promise<Mismatch | undefined> {
  const verdict = await readExpectation(claim, { ...source.action, usually }, source.devnet);
  try {
    verdict.check({ ...outcome, xcm });
    for (const change of verdict.changes) change.check(await movedBy(outcome, source, change));
    return undefined;
  } catch (error) {
    if (error instanceof Mismatch) return error;
    throw error;
  }
}

/** What is misspelt throws, and so fails under `.not` too. */
async function judge<Args extends unknown[]>(
  context: MatcherContext,
  outcome: Outcome,
  definition: Definition<Args>,
  args: Args,
): Promise<Verdict> {
  const source = sourceFor(outcome, context);
  const { action, devnet } = source;
  if (definition.isForOperations && !action.isOperation) {
    throw new InputError(`${action.name} is not an operation, so it is never rejected`);
  }
  const usually = definition.kind === 'effect' ? outcome.status : 'succeeded';
  const seen = `${action.name} (${showEnding(outcome, devnet.names)})`;
  const filled = await fillDirectives(devnet, args, source.before.block.timestamp);
  // A failed message must not be what makes another matcher's `.not` pass.
  const xcm = Object.is(definition, SUCCESS) ? outcome.xcm : undefined;
  const verdicts: Verdict[] = [];
  for (const claim of definition.claims(...(filled as Args))) {
    const mismatch = await mismatchOf(outcome, source, { claim, usually, xcm });
    const matched = (): string => `${seen} was not to match ${context.utils.stringify(claim)}`;
    const trace = mismatch && !context.isNot ? await trapTrace(outcome) : [];
    verdicts.push({
      pass: !mismatch,
      message: mismatch
        ? () => [describeMismatch(mismatch, outcome.hint), ...trace].join('\n')
        : matched,
    });
  }
  const unmet = verdicts.find(({ pass }) => pass === Boolean(context.isNot));
  if (unmet) return unmet;
  if (!context.isNot || (definition.refutes?.(outcome, ...args) ?? true)) return holds(context);
  const lines = [
    `${seen} was to ${definition.opposite}`,
    ...(outcome.reason ? ['', outcome.reason] : []),
  ];
  return { pass: true, message: () => lines.join('\n') };
}

/** The verdict that lets the assertion pass, with `.not` or without. */
const holds = ({ isNot }: MatcherContext): Verdict => ({ pass: !isNot, message: () => '' });

/** A bundle has no ending of its own, which could fail: it ends as its operations do. */
function endedOperations(outcome: Outcome): OperationOutcome[] {
  const { operations = [] } = Object(outcome) as Partial<BundleOutcome>;
  return operations.filter(({ status, replaced }) => status !== 'pooled' && !replaced);
}

function matcher<Args extends unknown[]>(definition: Definition<Args>): Matcher {
  return async function (received, ...args) {
    const outcome = (await received) as Outcome;
    const { maxArguments, kind } = definition;
    if (args.length > maxArguments) {
      const most = ['no argument', 'one argument', 'two arguments'][maxArguments];
      throw new InputError(`The matcher takes ${most}, and was given ${args.length}`);
    }
    const operations = kind === 'ending' ? endedOperations(outcome) : [];
    const verdicts: Verdict[] = [];
    // A bundle's messages are its own, and not those of one operation.
    const isJudged = operations.length === 0 || (Object.is(definition, SUCCESS) && outcome.xcm);
    for (const each of isJudged ? [...operations, outcome] : operations) {
      const { chain } = sourceFor(each, this).devnet;
      verdicts.push(await inUnitOf(chain, () => judge(this, each, definition, args as Args)));
    }
    // One failure is enough for a bundle not to succeed. All else is asked of every operation.
    const isOneEnough =
      this.isNot && Object.is(definition, SUCCESS) && verdicts.some(({ pass }) => !pass);
    const unmet = verdicts.find(({ pass }) => pass === Boolean(this.isNot));
    return isOneEnough || !unmet ? holds(this) : unmet;
  };
}

/** `undefined` is a slip, such as a misspelt constant, and `false` would turn the matcher round. */
const named = (error: unknown): unknown => (error === undefined || error === false ? null : error);
/** No argument means any. */
const orAny = (args: unknown[]): unknown => (args.length === 0 ? true : named(args[0]));

const SUCCESS: Definition<unknown[]> = {
  kind: 'ending',
  maxArguments: 0,
  claims: () => [{}],
  refutes: ({ status }) => status !== 'pooled',
  opposite: 'have ended',
};

function changeMatcher(fund: 'balance' | 'deposit'): Matcher {
  return matcher({
    kind: 'effect',
    maxArguments: 1,
    claims(amounts: Amounts) {
      const each = isMapping(amounts)
        ? Object.entries(amounts).map((pair) => Object.fromEntries([pair]))
        : [];
      return (each.length > 0 ? each : [amounts]).map((one) => ({ changes: { [fund]: one } }));
    },
  });
}

export const matchers: Record<keyof DevnetMatchers, Matcher> = {
  toSucceed: matcher(SUCCESS),
  toFindNothing,
  toSucceedWith: matcher({
    kind: 'ending',
    maxArguments: 1,
    claims: (value: unknown) => [{ returns: value ?? null }],
    refutes: ({ status, returned }) => status === 'succeeded' && returned !== undefined,
    opposite: 'return another value',
  }),
  toRevert: matcher({
    kind: 'ending',
    maxArguments: 1,
    claims: (...error: unknown[]) => [{ reverts: orAny(error) }],
    refutes: ({ status, error }) =>
      status === 'succeeded' || (status === 'reverted' && error !== undefined),
    opposite: 'succeed, or to revert with an error that is not ruled out',
  }),
  toTrap: matcher({
    kind: 'ending',
    maxArguments: 0,
    claims: () => [{ traps: true }],
    refutes: ({ status }) => status === 'succeeded' || status === 'reverted',
    opposite: 'succeed or revert',
  }),
  toFailWith: matcher({
    kind: 'ending',
    maxArguments: 1,
    claims: (error: string) => [{ fails: named(error) }],
    refutes: ({ status, dispatchError }) =>
      dispatchError !== undefined || (status !== 'rejected' && status !== 'pooled'),
    opposite: 'reach the chain',
  }),
  toBeRejected: matcher({
    kind: 'ending',
    maxArguments: 1,
    isForOperations: true,
    claims: (...code: unknown[]) => [{ rejected: orAny(code) }],
  }),
  toEmit: matcher({
    kind: 'effect',
    maxArguments: 2,
    claims: (event: string, fields: unknown = null) => [{ events: [{ [event]: fields }] }],
  }),
  toChangeBalances: changeMatcher('balance'),
  toChangeDeposits: changeMatcher('deposit'),
};
