import type * as z from 'zod';
import { lazy } from '../../base/lazy';
import type { Warning } from '../../base/warning';
import { sourceOf } from '../../devnet/actions/perform';
import { withDeliveries, withXcm } from '../../devnet/network/carry';
import { movement } from '../../devnet/state';
import { parseOptions, prefixed, within } from '../../options/options';
import type { Type } from '../../scale/types';
import { spanOfOperation, type Span } from '../expect/changes';
import { eventFinder } from '../expect/events';
import type { Verdict } from '../expect/expectation';
import { Mismatch } from '../expect/mismatch';
import type { Expectation } from '../expect/schema';
import { refuseFailedXcm } from '../expect/xcm';
import { isDirective } from '../load/directives';
import { Placeholder } from '../load/placeholder';
import { type StepInstance, withoutInnerSteps } from '../load/program';
import type { StepValues } from '../load/step-values';
import { child, descend, entries, locate, located, parts, type Tree } from '../load/tree';
import { mentionsVariable } from '../load/variables';
import {
  variableName,
  type PreparedStep,
  type StepContext,
  type StepRun,
  type StepType,
} from '../steps/step';
import { warningAt } from '../warnings';

interface CommonKeys {
  readonly save?: string;
  readonly saveEvents?: Record<string, unknown>;
  readonly timeout?: number;
  readonly expect?: Expectation;
}

/** A step's keys, without the steps that it holds. */
export async function readKeys<Options extends z.ZodObject>(
  type: StepType<Options>,
  tree: Tree,
  values: StepValues,
): Promise<z.output<Options>> {
  return parseOptions(type.options, await values.plain(withoutInnerSteps(type, tree)));
}

/** One run of a step, from its text to its verdict. */
export class StepExecution {
  /** An invariant is performed many times. */
  readonly #earlyVerdict = lazy(() => this.#verdict());

  private constructor(
    private readonly instance: StepInstance,
    private readonly context: StepContext,
    private readonly keys: CommonKeys,
    private readonly prepared: PreparedStep,
    /** Its `expect` may mention its own result, and is read again once that is known. */
    private readonly isExpectLate: boolean,
  ) {}

  /** Reads the step. Whatever is wrong with it is an `InputError`. */
  static prepare(instance: StepInstance, context: StepContext): Promise<StepExecution> {
    const { tree, type } = instance.step;
    return located(tree, async () => {
      for (const [name, value] of instance.indices) context.values.saved.set(name, value);
      const expect = child(tree, 'expect');
      const isExpectLate =
        type.seesOwnResult === true &&
        child(tree, 'save') !== undefined &&
        expect !== undefined &&
        [...parts(expect)].some(mentionsVariable);
      const now = isExpectLate ? withoutVariables(tree) : tree;
      const keys = await readKeys(type, now, context.values);
      const prepared = await type.prepare(keys, context, tree);
      return new StepExecution(instance, context, keys, prepared, isExpectLate);
    });
  }

  /** The type of what `save` would keep. */
  get saves(): Type | undefined {
    return this.prepared.saves;
  }

  get timeoutMs(): number | undefined {
    return this.keys.timeout;
  }

  /** Checks the expectation, and leaves stand-ins for what the step would leave. */
  async preflight(): Promise<Warning[]> {
    const verdict = await this.#verdict();
    this.#save(this.prepared.saves && new Placeholder(this.prepared.saves));
    for (const { name, type } of await this.#eventsToSave())
      this.context.values.saved.set(name, new Placeholder(type));
    await this.prepared.preflight?.();
    const { tree } = this.instance.step;
    const paths = [
      ...(this.prepared.vacuous ?? []),
      ...(verdict?.vacuous ?? []).map((path) => ['expect', ...path]),
    ];
    // In the preflight a variable holds a sample, so a comparison with one proves nothing.
    const vacuous = paths
      .map((path) => descend(tree, path))
      .filter((part) => ![...parts(part)].some(mentionsVariable));
    const cost = descend(tree, ['expect', 'cost']);
    if (this.isExpectLate && cost.value === `$${this.keys.save}.cost`) vacuous.push(cost);
    const message = 'This comparison passes for every value. Write one that could fail.';
    return vacuous.map((part) => warningAt(part, 'always-holds', message));
  }

  /** Runs the step and judges it. `onRun` is told what happened before any mismatch is thrown. */
  async perform(onRun: (run: StepRun) => void): Promise<void> {
    const early = await this.#earlyVerdict();
    const eventsToSave = await this.#eventsToSave();
    const { devnet, values } = this.context;
    const before = await devnet.chain.state();
    const { result: ran, xcm } = await this.#located([], () =>
      withDeliveries(devnet, () => this.prepared.run()),
    );
    if (!ran) return refuseFailedXcm(xcm, devnet);
    const run = { ...ran, outcome: withXcm(ran.outcome, xcm) };
    onRun(run);
    this.#save(run.result);
    const verdict = this.isExpectLate ? await this.#verdict(before.block.timestamp) : early;
    try {
      verdict?.check(run.outcome);
      const changes = verdict?.changes ?? [];
      const after = changes.length > 0 ? await devnet.chain.state() : before;
      for (const { fund, address, operation, xcm: index, check } of changes) {
        const arrival = index !== undefined && sourceOf(Object(xcm?.[index]) as object);
        if (arrival) {
          check(await movement(arrival.devnet, { fund, address, ...arrival }));
          continue;
        }
        const own = operation && (await spanOfOperation(devnet, operation));
        const ranEarlier = own && own.after.block.number <= before.block.number;
        const span: Span = ranEarlier ? own : { before, after };
        check(await movement(devnet, { fund, address, ...span }));
      }
    } catch (error) {
      // A mismatch without a path is about the default, success: it points at the step, not `expect`.
      const isWritten = error instanceof Mismatch && error.path.length > 0;
      throw locate(prefixed(isWritten ? ['expect'] : [], error), this.instance.step.tree);
    }
    for (const { name, fieldsIn } of eventsToSave) {
      values.saved.set(
        name,
        await this.#located(['saveEvents', name], async () => fieldsIn(run.outcome.events)),
      );
    }
  }

  async #eventsToSave(): Promise<(Awaited<ReturnType<typeof eventFinder>> & { name: string })[]> {
    const finders = [];
    for (const [name, event] of Object.entries(this.keys.saveEvents ?? {})) {
      const finder = await this.#located(['saveEvents', name], () => {
        parseOptions(variableName, name);
        return this.#withOwnName(() => eventFinder(event, this.context.devnet));
      });
      finders.push({ name, ...finder });
    }
    return finders;
  }

  /** Runs `read` as if the contract that the step will name were there already. */
  async #withOwnName<Result>(read: () => Promise<Result>): Promise<Result> {
    const { names } = this.context.devnet;
    const own = this.prepared.names;
    if (!own || names.resolve(own.name)) return read();
    const forget = names.save();
    names.add(own);
    return read().finally(forget);
  }

  #save(result: unknown): void {
    if (this.keys.save !== undefined) this.context.values.saved.set(this.keys.save, result);
  }

  /** `startedAt` is given once the step has run: it is the time from which `$now` counts. */
  async #verdict(startedAt?: number): Promise<Verdict | undefined> {
    const { tree, type } = this.instance.step;
    const { saves, expect } = this.prepared;
    let keys = this.keys;
    if (this.isExpectLate) {
      if (startedAt === undefined) this.#save(saves && new Placeholder(saves));
      const schema = type.options.pick({ expect: true });
      const plain = {
        expect: await this.context.values.plain(child(tree, 'expect') ?? tree, startedAt),
      };
      keys = located(tree, () => parseOptions(schema, plain));
    }
    return this.#located(['expect'], () =>
      this.#withOwnName(async () => expect?.(keys.expect ?? {})),
    );
  }

  #located<Result>(path: string[], work: () => Promise<Result>): Promise<Result> {
    return located(this.instance.step.tree, () => within(path, work));
  }
}

/** The step without those expectations that mention variables. */
function withoutVariables(step: Tree): Tree {
  const prune = (tree: Tree): Tree => {
    const kept = entries(tree).flatMap(([key, part]): [string, Tree][] => {
      if (part.value instanceof Map && !isDirective(part)) return [[key, prune(part)]];
      return [...parts(part)].some(mentionsVariable) ? [] : [[key, part]];
    });
    return { ...tree, value: new Map(kept) };
  };
  const own = entries(step).map(
    ([key, part]) => [key, key === 'expect' ? prune(part) : part] as const,
  );
  return { ...step, value: new Map(own) };
}
