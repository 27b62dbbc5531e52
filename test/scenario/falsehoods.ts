// The ways to turn a scenario that holds into one that cannot, each by a single change.

export type Written = Record<string, unknown>;
type Path = (string | number)[];

export interface Falsehood {
  what: string;
  /** The claim may be refused as bad input before it is judged. */
  mayBeRefused: boolean;
  make(): Written;
}

interface Edit {
  path: Path;
  value: unknown;
  mayBeRefused?: boolean;
}

const ENDINGS = ['reverts', 'traps', 'fails', 'rejected', 'pooled'];
const OPPOSITES: Record<string, string> = { gt: 'lte', gte: 'lt', lt: 'gte', lte: 'gt' };

const isMapping = (value: unknown): value is Written =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const entriesOf = (value: unknown) => (isMapping(value) ? Object.entries(value) : []);
const without = (mapping: Written, keys: string[]) =>
  Object.fromEntries(Object.entries(mapping).filter(([key]) => !keys.includes(key)));

/** An expected value is denied whole, or is changed in one place. */
function* ofValue(value: unknown, path: Path): Generator<Edit> {
  const keys = entriesOf(value).map(([key]) => key);
  if (!keys.includes('sequence')) yield { path, value: { not: value } };
  if (typeof value === 'boolean') yield { path, value: !value };
  if (/^\d+$/.test(String(value)) && typeof value !== 'object') {
    yield { path, value: String(BigInt(String(value)) + 1n), mayBeRefused: true };
  }
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) yield* ofPart(item, [...path, index]);
  }
  for (const [key, inner] of entriesOf(value)) {
    if (OPPOSITES[key]) yield { path, value: { [OPPOSITES[key]]: inner } };
    else if (key === 'not') yield { path, value: inner };
    else if (!key.startsWith('$') && !['key', 'contains', 'args'].includes(key))
      yield* ofPart(inner, [...path, key]);
  }
}

/** A part, such as the text of `{ text: … }`, may be no place for a comparison. */
function* ofPart(value: unknown, path: Path): Generator<Edit> {
  for (const edit of ofValue(value, path)) yield { ...edit, mayBeRefused: true };
}

/** Contracts, fields and keys lead to the values. */
function* ofStorage(value: unknown, path: Path): Generator<Edit> {
  const isValue = entriesOf(value).every(
    ([key]) => key in OPPOSITES || /^(not|contains|length)$/.test(key),
  );
  if (isValue) yield* ofValue(value, path);
  else for (const [key, inner] of entriesOf(value)) yield* ofStorage(inner, [...path, key]);
}

function* ofExpectation(expectation: Written, path: Path): Generator<Edit> {
  const { returns, cost, events, noEvents, changes, reason, ops, xcm } = expectation;
  const ending = ENDINGS.find(
    (key) => expectation[key] !== undefined && expectation[key] !== false,
  );
  const rest = without(expectation, [...ENDINGS, 'reason', 'returns']);
  if (ending) yield { path, value: rest };
  for (const other of ['reverts', 'traps', 'rejected']) {
    // An operation that panics also reverts, and the runtime fails a call that does either.
    const mayHold =
      ending === 'fails' ||
      (ending === 'traps' && other === 'reverts') ||
      (expectation.reverts === true && other === 'traps');
    if (other !== ending && !mayHold)
      yield { path, value: { ...rest, [other]: true }, mayBeRefused: true };
  }
  if (ending === 'reverts' && expectation.reverts !== true) {
    yield { path: [...path, 'reverts'], value: { not: expectation.reverts } };
  }
  if (reason !== undefined) yield { path: [...path, 'reason'], value: `${String(reason)} or so` };
  if (returns !== undefined) yield* ofValue(returns, [...path, 'returns']);
  if (cost !== undefined) yield* ofValue(cost, [...path, 'cost']);
  for (const event of [events ?? []].flat()) yield { path: [...path, 'noEvents'], value: [event] };
  for (const event of [noEvents ?? []].flat()) {
    yield { path: [...path, 'events'], value: [event], mayBeRefused: true };
  }
  for (const [fund, amounts] of entriesOf(changes)) {
    for (const [name, amount] of entriesOf(amounts)) {
      yield* ofValue(amount, [...path, 'changes', fund, name]);
    }
  }
  if (xcm !== undefined) yield* ofXcm(xcm, [...path, 'xcm']);
  for (const [label, own] of entriesOf(ops)) {
    yield* ofExpectation((own ?? {}) as Written, [...path, 'ops', label]);
  }
}

function* ofXcm(xcm: unknown, path: Path): Generator<Edit> {
  const messages = [xcm].flat() as Written[];
  yield { path, value: [...messages, { to: 'relay' }] };
  if (messages.length > 0) yield { path, value: messages.slice(1) };
  for (const [index, message] of messages.entries()) {
    const at = Array.isArray(xcm) ? [...path, index] : path;
    yield* ofExpectation(message, at);
    if (message.instructions)
      yield { path: [...at, 'instructions'], value: { not: message.instructions } };
  }
}

/** What a later `bundle` step sees an operation do is denied on the step that holds it. */
function* ofHeld(step: Written, later: Written[], path: Path): Generator<Edit> {
  const own = later
    .flatMap(({ expect }) => entriesOf((expect as Written | undefined)?.ops))
    .find(([label]) => label === step.as)?.[1];
  const { events } = (own ?? {}) as Written;
  for (const event of [events ?? []].flat()) {
    yield { path: [...path, 'expect'], value: { noEvents: [event] }, mayBeRefused: true };
  }
}

function* ofSteps(steps: Written[], path: Path): Generator<Edit> {
  for (const [index, step] of steps.entries()) {
    const at = [...path, index];
    if ('repeat' in step) yield* ofSteps(step.steps as Written[], [...at, 'steps']);
    if (step.hold) yield* ofHeld(step, steps.slice(index), at);
    if (isMapping(step.expect)) yield* ofExpectation(step.expect, [...at, 'expect']);
    for (const [topic, wanted] of entriesOf(step.check)) {
      if (topic === 'pool') yield* ofValue(wanted, [...at, 'check', topic]);
      else if (topic === 'storage') yield* ofStorage(wanted, [...at, 'check', topic]);
      else
        for (const [name, value] of entriesOf(wanted))
          yield* ofValue(value, [...at, 'check', topic, name]);
    }
  }
}

function edited(whole: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(whole)) return whole.with(Number(key), edited(whole[Number(key)], rest, value));
  return { ...(whole as Written), [key]: edited((whole as Written | null)?.[key], rest, value) };
}

export function falsehoods(document: Written): Falsehood[] {
  return [...ofSteps(document.steps as Written[], ['steps'])].map(
    ({ path, value, mayBeRefused = false }) => ({
      what: `${path.join('.')} = ${JSON.stringify(value)}`,
      mayBeRefused,
      make: () => edited(document, path, value) as Written,
    }),
  );
}
