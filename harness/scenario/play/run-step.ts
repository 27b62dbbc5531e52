import type { Warning } from '../../base/warning';
import { movement } from '../../devnet/state';
import { parseOptions, prefixed, within } from '../../options/options';
import { spanOfOperation, type Span } from '../expect/changes';
import type { Verdict } from '../expect/expectation';
import { Mismatch } from '../expect/mismatch';
import type { Expectation } from '../expect/schema';
import { Placeholder } from '../load/placeholder';
import type { Turn } from '../load/program';
import { child, descend, entries, locate, located, parts, type Tree } from '../load/tree';
import { mentionsVariable } from '../load/variables';
import type { PreparedStep, Scene, StepRun } from '../steps/step';
import { warningAt } from '../warnings';
import type { StepValues } from './values';

interface CommonKeys {
  readonly save?: string;
  readonly timeout?: number;
  readonly expect?: Expectation;
}

/** One run of a step, from its text to its verdict. */
export class PreparedTurn {
  private constructor(
    private readonly turn: Turn,
    private readonly scene: Scene,
    private readonly reader: StepValues,
    private readonly keys: CommonKeys,
    private readonly prepared: PreparedStep,
    /** Its `expect` may mention its own result, and is read again once that is known. */
    private readonly isExpectLate: boolean,
  ) {}

  /** Reads the step. Whatever is wrong with it is an `InputError`. */
  static prepare(turn: Turn, scene: Scene, reader: StepValues): Promise<PreparedTurn> {
    const { tree, type } = turn.step;
    return located(tree, async () => {
      for (const [name, value] of turn.indices) reader.saved.set(name, value);
      const expect = child(tree, 'expect');
      const isExpectLate =
        type.seesOwnResult === true &&
        child(tree, 'save') !== undefined &&
        expect !== undefined &&
        [...parts(expect)].some(mentionsVariable);
      const now = isExpectLate ? withoutVariables(tree) : tree;
      const keys = parseOptions(type.options, reader.plain(now));
      const prepared = await type.prepare(keys, scene);
      return new PreparedTurn(turn, scene, reader, keys, prepared, isExpectLate);
    });
  }

  get timeoutMs(): number | undefined {
    return this.keys.timeout;
  }

  /** Checks the expectation, and leaves stand-ins for what the step would leave. */
  async rehearse(): Promise<Warning[]> {
    const verdict = await this.#verdict();
    this.#save(this.prepared.saves && new Placeholder(this.prepared.saves));
    this.prepared.rehearse?.();
    const { tree } = this.turn.step;
    const paths = [
      ...(this.prepared.vacuous ?? []),
      ...(verdict?.vacuous ?? []).map((path) => ['expect', ...path]),
    ];
    // What a variable stands for here is only a sample.
    const vacuous = paths
      .map((path) => descend(tree, path))
      .filter((part) => ![...parts(part)].some(mentionsVariable));
    const cost = descend(tree, ['expect', 'cost']);
    if (this.isExpectLate && cost.value === `$${this.keys.save}.cost`) vacuous.push(cost);
    const message = 'This holds whatever the value is. Compare it with one that it could miss.';
    return vacuous.map((part) => warningAt(part, 'always-holds', message));
  }

  /** Runs the step and judges it. `onRun` is told what happened before any mismatch is thrown. */
  async perform(onRun: (run: StepRun) => void): Promise<void> {
    const early = await this.#verdict();
    const { devnet } = this.scene;
    const before = await devnet.chain.state();
    const run = await this.#located([], () => this.prepared.run());
    if (!run) return;
    onRun(run);
    this.#save(run.result);
    const verdict = this.isExpectLate ? await this.#verdict({ isFinal: true }) : early;
    try {
      verdict?.check(run.outcome);
      const changes = verdict?.changes ?? [];
      const after = changes.length > 0 ? await devnet.chain.state() : before;
      for (const { fund, address, operation, check } of changes) {
        const own = operation && (await spanOfOperation(devnet, operation));
        const ranEarlier = own && own.after.block.number <= before.block.number;
        const span: Span = ranEarlier ? own : { before, after };
        check(await movement(devnet, { fund, address, ...span }));
      }
    } catch (error) {
      // That a step must succeed is written nowhere, so the step itself is to blame.
      const isWritten = error instanceof Mismatch && error.path.length > 0;
      throw locate(prefixed(isWritten ? ['expect'] : [], error), this.turn.step.tree);
    }
  }

  #save(result: unknown): void {
    if (this.keys.save !== undefined) this.reader.saved.set(this.keys.save, result);
  }

  #verdict({ isFinal = false } = {}): Promise<Verdict | undefined> {
    const { tree, type } = this.turn.step;
    const { saves, expect } = this.prepared;
    let keys = this.keys;
    if (this.isExpectLate) {
      if (!isFinal) this.#save(saves && new Placeholder(saves));
      const schema = type.options.pick({ expect: true });
      const plain = { expect: this.reader.plain(child(tree, 'expect') ?? tree) };
      keys = located(tree, () => parseOptions(schema, plain));
    }
    return this.#located(['expect'], async () => expect?.(keys.expect ?? {}));
  }

  #located<Result>(path: string[], work: () => Promise<Result>): Promise<Result> {
    return located(this.turn.step.tree, () => within(path, work));
  }
}

/** The step without those expectations that mention variables. */
function withoutVariables(step: Tree): Tree {
  const prune = (tree: Tree): Tree => {
    const kept = entries(tree).flatMap(([key, part]): [string, Tree][] => {
      if (part.value instanceof Map) return [[key, prune(part)]];
      return [...parts(part)].some(mentionsVariable) ? [] : [[key, part]];
    });
    return { ...tree, value: new Map(kept) };
  };
  const own = entries(step).map(
    ([key, part]) => [key, key === 'expect' ? prune(part) : part] as const,
  );
  return { ...step, value: new Map(own) };
}
