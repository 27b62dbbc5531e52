import type { MatcherContext } from 'expect';
import type { Outcome } from '../devnet/outcome';
import { provenanceOf } from '../devnet/provenance';
import { readExpectation } from '../scenario/expect/expectation';
import { Mismatch } from '../scenario/expect/mismatch';
import type { OutcomeExpectation } from '../scenario/expect/schema';
import { showEnding } from '../scenario/show';

type Amounts = Record<string, unknown>;

/** Each takes what the same key of a scenario's `expect` takes. Await them all. */
export interface DevnetMatchers {
  toSucceed(): Promise<void>;
  /** `returns` */
  toSucceedWith(value: unknown): Promise<void>;
  /** `reverts`; without an error, any will do. */
  toRevert(error?: unknown): Promise<void>;
  /** `traps` */
  toTrap(): Promise<void>;
  /** `fails`: the runtime's error, as `Pallet.Error`. */
  toFailWith(error: string): Promise<void>;
  /** `rejected`: an AAxx code, a rule id or an RPC code; without one, any will do. */
  toBeRejected(code?: string | number): Promise<void>;
  /** `events`: one event, as `contract.Event`, with at least these fields. */
  toEmit(event: string, fields?: unknown): Promise<void>;
  /** `changes.balance` */
  toChangeBalances(changes: Amounts): Promise<void>;
  /** `changes.deposit` */
  toChangeDeposits(changes: Amounts): Promise<void>;
}

interface Verdict {
  pass: boolean;
  message(): string;
}

type Matcher = (this: MatcherContext, received: unknown, ...args: unknown[]) => Promise<Verdict>;

function describeMismatch({ message, details }: Mismatch): string {
  const rows = { expected: details.expected, actual: details.actual, reason: details.reason };
  const lines = Object.entries(rows).flatMap(([label, text]) =>
    text === undefined ? [] : [label.padEnd(10) + text.replaceAll('\n', `\n${' '.repeat(10)}`)],
  );
  return [message, '', ...lines].join('\n');
}

/**
 * Holds an outcome to an expectation. What is misspelt throws, and so fails under `.not` too.
 * Effects are judged however the outcome ended: a reverted operation still moves money.
 */
function matcher<Args extends unknown[]>(
  kind: 'ending' | 'effect',
  expectationOf: (...args: Args) => OutcomeExpectation,
): Matcher {
  return async function (received, ...args) {
    const outcome = (await received) as Outcome;
    const provenance = provenanceOf(Object(outcome) as object);
    if (!provenance) {
      throw new TypeError(
        `Expected what a devnet's method gave, found ${this.utils.stringify(outcome)}`,
      );
    }
    const { world, subject, moved } = provenance;
    const usually = kind === 'effect' ? outcome.status : 'succeeded';
    const expectation = expectationOf(...(args as Args));
    const verdict = await readExpectation(expectation, { ...subject, usually }, world);
    try {
      verdict.check(outcome);
      for (const change of verdict.changes) change.check(await moved(change.fund, change.address));
    } catch (error) {
      if (error instanceof Mismatch) return { pass: false, message: () => describeMismatch(error) };
      throw error;
    }
    const held = `${subject.name} (${showEnding(outcome, world.names)})`;
    return {
      pass: true,
      message: () => `${held} was not to match ${this.utils.stringify(expectation)}`,
    };
  };
}

/** No argument means any. One that is `undefined` is a slip, such as a misspelt constant. */
const orAny = (args: unknown[]): unknown => (args.length === 0 ? true : (args[0] ?? null));

export const matchers: Record<keyof DevnetMatchers, Matcher> = {
  toSucceed: matcher('ending', () => ({})),
  toSucceedWith: matcher('ending', (value: unknown) => ({ returns: value ?? null })),
  toRevert: matcher('ending', (...error) => ({ reverts: orAny(error) })),
  toTrap: matcher('ending', () => ({ traps: true })),
  toFailWith: matcher('ending', (error: string) => ({ fails: error ?? null })),
  toBeRejected: matcher('ending', (...code) => ({ rejected: orAny(code) })),
  toEmit: matcher('effect', (event: string, fields: unknown = null) => ({
    events: [{ [event]: fields }],
  })),
  toChangeBalances: matcher('effect', (balance: Amounts) => ({ changes: { balance } })),
  toChangeDeposits: matcher('effect', (deposit: Amounts) => ({ changes: { deposit } })),
};
