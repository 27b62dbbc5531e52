import type { Artifact } from '../contract/artifact';
import { decodeEmission } from '../contract/events';
import type { Type } from '../scale/types';
import { asVariant } from '../scale/value';
import { decodeFrame } from '../trace/decode-frame';
import { isMocked, type Frame } from '../trace/frame';
import type { AbiCounts, Owner, Tally } from './data';

export type CountedFrame = Pick<
  Frame,
  'kind' | 'codeHash' | 'mocks' | 'input' | 'output' | 'outcome' | 'steps'
>;

export function zeros(names: Iterable<string>): Tally {
  return Object.fromEntries([...names].map((name) => [name, 0]));
}

/** Adds one to a name that the tally lists. */
export function tick(tally: Tally, name: string | undefined): void {
  if (name !== undefined && Object.hasOwn(tally, name)) tally[name] = (tally[name] ?? 0) + 1;
}

function errorNames(type: Type | undefined): string[] {
  return type?.kind === 'enum' ? type.variants.map(({ name }) => `${type.name}::${name}`) : [];
}

export function emptyAbiCounts(
  { name, abi }: Artifact,
  owner: Owner,
  hasSource: boolean,
): AbiCounts {
  const names = (items: { name: string }[]): Tally => zeros(items.map((item) => item.name));
  const callable = [...abi.constructors, ...abi.messages];
  return {
    contract: name,
    owner,
    hasSource,
    constructors: names(abi.constructors),
    messages: names(abi.messages),
    errors: zeros(callable.flatMap(({ errors }) => errorNames(errors))),
    events: names(abi.events),
  };
}

/** Counts what one frame reached, also if it was undone. */
export function countFrame(counts: AbiCounts, artifact: Artifact, frame: CountedFrame): void {
  if (isMocked(frame)) return;
  const { message, result } = decodeFrame(frame, artifact);
  tick(frame.kind === 'instantiate' ? counts.constructors : counts.messages, message?.name);
  if (frame.outcome === 'reverted' && result && message?.errors?.kind === 'enum') {
    tick(counts.errors, `${message.errors.name}::${asVariant(result).name}`);
  }
  for (const step of frame.steps) {
    if (step.kind === 'event') tick(counts.events, decodeEmission(artifact.abi, step)?.spec.name);
  }
}
