import { attemptEach } from '../../base/attempt';
import { InputError, type Path } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import type { DevnetContext } from '../../devnet/context';
import type { DevnetEvent } from '../../devnet/outcome';
import { eventNamed, type NamedEvent } from '../../devnet/runtime-names';
import { expected, within } from '../../options/options';
import { showValue } from '../../scale/print';
import { UNIT_TYPE, type Type, type Value } from '../../scale/types';
import { showEvent } from '../show';
import { matcher } from './match';
import { Mismatch } from './mismatch';

type Events = readonly DevnetEvent[];

interface Pattern {
  readonly text: string;
  isNamed(event: DevnetEvent): boolean;
  matches(event: DevnetEvent): boolean;
  readonly versions: NamedEvent['versions'];
}

const MAX_SHOWN = 12;

/** The expected fields must fit one version of the event at least. */
function fieldsMatcher(
  versions: NamedEvent['versions'],
  fields: unknown,
  { names }: DevnetContext,
): (event: DevnetEvent) => boolean {
  const fitting = attemptEach(versions, ({ type, fieldsOf }) => ({
    matches: matcher(type, fields, names),
    fieldsOf,
  }));
  return (event) =>
    fitting.some(({ matches, fieldsOf }) => {
      const actual = fieldsOf(event);
      return actual !== undefined && matches(actual);
    });
}

async function patternOf(input: unknown, devnet: DevnetContext): Promise<Pattern> {
  const given = isMapping(input) ? Object.entries(input) : [[input, null] as const];
  const [name, fields] = given[0] ?? [];
  if (typeof name !== 'string' || given.length > 1) {
    const hint = 'Write "- token.Transfer" or "- token.Transfer: { to: dave }", one to an item.';
    throw expected('one event', input, hint);
  }
  const path = isMapping(input) ? [name] : [];
  const { versions, isNamed } = await within(path, () => eventNamed(devnet, name));
  if (fields === null || (isMapping(fields) && Object.keys(fields).length === 0)) {
    return { text: name, isNamed, matches: isNamed, versions };
  }
  const hasFields = within(path, () => fieldsMatcher(versions, fields, devnet));
  return {
    text: `${name}: ${showValue(fields, devnet.names)}`,
    isNamed,
    versions,
    matches: (event) => isNamed(event) && hasFields(event),
  };
}

async function patternsOf(
  key: string,
  inputs: unknown[],
  devnet: DevnetContext,
): Promise<Pattern[]> {
  const patterns: Pattern[] = [];
  for (const [index, input] of inputs.entries()) {
    patterns.push(await within([key, index], () => patternOf(input, devnet)));
  }
  return patterns;
}

function showEvents(events: Events, devnet: DevnetContext): string {
  const lines = events.slice(0, MAX_SHOWN).map((event) => showEvent(event, devnet.names));
  if (events.length > MAX_SHOWN) lines.push(`and ${events.length - MAX_SHOWN} more`);
  return lines.join('\n') || 'no events';
}

function missing(pattern: Pattern, path: Path, events: Events, devnet: DevnetContext): Mismatch {
  const tooEarly = events.some((event) => pattern.matches(event));
  // The events that say most about the miss: its namesakes, or else those of contracts.
  const shown = [
    tooEarly ? [] : events.filter((event) => pattern.isNamed(event)),
    events.filter((event) => event.contract !== undefined || pattern.isNamed(event)),
    events,
  ].find((some) => some.length > 0);
  const message = tooEarly
    ? 'An event does not appear after the one that is listed before it'
    : 'An event does not appear';
  return new Mismatch(message, {
    path,
    expected: pattern.text,
    actual: showEvents(shown ?? [], devnet),
  });
}

/** `events`: these appear in this order. An empty list: no contract but the EntryPoint emits any. */
export async function eventsCheck(
  inputs: unknown[],
  devnet: DevnetContext,
): Promise<(events: Events) => void> {
  const patterns = await patternsOf('events', inputs, devnet);
  return (events) => {
    let next = 0;
    for (const [index, pattern] of patterns.entries()) {
      next = events.findIndex((event, at) => at >= next && pattern.matches(event)) + 1;
      if (next === 0) throw missing(pattern, ['events', index], events, devnet);
    }
    if (patterns.length > 0) return;
    const emitted = events.filter(
      ({ contract }) => contract && contract !== devnet.names.resolve('entryPoint'),
    );
    if (emitted.length === 0) return;
    throw new Mismatch('A contract emitted an event', {
      path: ['events'],
      expected: 'no events',
      actual: showEvents(emitted, devnet),
    });
  };
}

export async function noEventsCheck(
  inputs: unknown[],
  devnet: DevnetContext,
): Promise<(events: Events) => void> {
  if (inputs.length === 0) {
    throw new InputError('An empty "noEvents" checks nothing', {
      path: ['noEvents'],
      hint: 'List the events that must not appear. For none at all, write "events: []".',
    });
  }
  const patterns = await patternsOf('noEvents', inputs, devnet);
  return (events) => {
    for (const [index, pattern] of patterns.entries()) {
      const found = events.filter((event) => pattern.matches(event));
      if (found.length === 0) continue;
      throw new Mismatch('An event appears that should not', {
        path: ['noEvents', index],
        expected: `no ${pattern.text}`,
        actual: showEvents(found, devnet),
      });
    }
  };
}

/** Finds the first event that matches a pattern of `events`. `type` is that of its fields. */
export async function eventFinder(
  input: unknown,
  devnet: DevnetContext,
): Promise<{ type: Type; fieldsIn(events: Events): Value }> {
  const pattern = await patternOf(input, devnet);
  return {
    type: pattern.versions[0]?.type ?? UNIT_TYPE,
    fieldsIn(events) {
      const event = events.find(pattern.matches);
      if (!event) throw missing(pattern, [], events, devnet);
      const read = pattern.versions.map(({ fieldsOf }) => fieldsOf(event));
      return read.find((fields) => fields !== undefined) ?? event.fields;
    },
  };
}
