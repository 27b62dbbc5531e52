import { EnvironmentError } from '../../base/errors';
import { checkSignature } from '../aggregator';
import type { Context } from '../context';
import type { Entity } from '../entities';
import type { Mempool } from '../pool/mempool';
import type { PoolEntry } from '../pool/pool';
import { catchRefusal, RefusedError } from '../refusal';
import { validate } from '../validation/validate';
import type { BlockView } from '../view';
import { isFault, tryBundle, type Fault } from './simulate-bundle';

export interface BuildContext {
  readonly view: BlockView;
  readonly mempool: Mempool;
  readonly context: Context;
}

/** Validates a pending operation afresh. Drops it, and gives nothing, if it is no longer valid. */
export async function revalidate(
  entry: PoolEntry,
  { view, mempool, context }: BuildContext,
): Promise<PoolEntry | undefined> {
  const ancestors = mempool.pool.ancestorsOf(entry.op);
  const result = await catchRefusal(() => validate({ ...entry, ancestors }, view, context));
  if (result instanceof RefusedError) {
    mempool.dropInvalid(entry, result.refusal, result.evidence);
    return undefined;
  }
  mempool.pool.update({ ...entry, validation: result });
  return mempool.pool.get(entry.hash);
}

async function blameOperation(
  entry: PoolEntry,
  entries: readonly PoolEntry[],
  { refusal, evidence }: Fault,
  build: BuildContext,
): Promise<void> {
  const { mempool } = build;
  const isValidAlone = await revalidate(entry, build);
  if (!isValidAlone) return;
  if (entries.length > 1) {
    // Operations of one sender may rightly exclude each other, and AA95 is the bundler's own fault.
    const hasSibling = entries.some(
      (other) => other !== entry && other.op.sender === entry.op.sender,
    );
    if (hasSibling || refusal.code === 'AA95') return;
  }
  if (refusal.entity) mempool.dropAndBan(entry, refusal, refusal.entity, evidence);
  else mempool.dropInvalid(entry, refusal, evidence);
}

/** One bad signature spoils its group's, so each is checked again by itself. */
async function blameGroup(
  aggregator: Entity,
  entries: readonly PoolEntry[],
  fault: Fault,
  { view, mempool, context }: BuildContext,
): Promise<PoolEntry[]> {
  const { address } = aggregator;
  const group = entries.filter(({ validation }) => validation.aggregation?.aggregator === address);
  const bad: PoolEntry[] = [];
  for (const entry of group) {
    const task = { ...entry, aggregator: address };
    const result = await catchRefusal(() => checkSignature(view.state, task, context));
    if (!(result instanceof RefusedError)) continue;
    const entity = { role: 'account', address: entry.op.sender } as const;
    mempool.dropInvalid(entry, { ...result.refusal, entity });
    bad.push(entry);
  }
  if (bad.length > 0) return bad;
  for (const entry of group) mempool.dropAndBan(entry, fault.refusal, aggregator, fault.evidence);
  return group;
}

/** For a fault that names no operation: finds the first operation with which the bundle fails. */
async function bisect(
  entries: readonly PoolEntry[],
  wholeFault: Fault,
  { view, mempool, context }: BuildContext,
): Promise<PoolEntry[]> {
  let [good, bad, fault] = [0, entries.length, wholeFault];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    const result = await tryBundle(entries.slice(0, middle), view, context);
    if (isFault(result)) [bad, fault] = [middle, result];
    else good = middle;
  }
  const failing = entries.slice(good, bad);
  // If it only fails after others, it can have the next bundle.
  const alone = bad === 1 ? fault : await tryBundle(failing, view, context);
  for (const entry of failing) {
    const waitsForParent = mempool.pool.parentOf(entry.op) !== undefined;
    if (isFault(alone) && !waitsForParent)
      mempool.dropInvalid(entry, alone.refusal, alone.evidence);
  }
  return failing;
}

/**
 * Finds the operations that a bundle fails for, and gives the rest of it. Each is dropped
 * if the fault is its own, and otherwise waits for a later bundle.
 */
export async function dropFailing(
  entries: readonly PoolEntry[],
  fault: Fault,
  build: BuildContext,
): Promise<PoolEntry[]> {
  const { refusal, index } = fault;
  if (refusal.code === 'AA90' || refusal.code === 'AA91') {
    throw new EnvironmentError(`The bundler's beneficiary cannot be paid: ${refusal.message}`, {
      hint: 'Name an account that exists, other than the EntryPoint.',
    });
  }
  const { pool } = build.mempool;
  const ancestors = new Map(entries.map(({ hash, op }) => [hash, pool.ancestorsOf(op)]));
  const named = index === undefined ? undefined : entries[index];
  if (named) await blameOperation(named, entries, fault, build);
  const failing = named
    ? [named]
    : refusal.entity?.role === 'aggregator'
      ? await blameGroup(refusal.entity, entries, fault, build)
      : await bisect(entries, fault, build);

  const gone = new Set(failing.map(({ hash }) => hash));
  const stays = ({ hash }: PoolEntry): boolean => !gone.has(hash) && pool.get(hash) !== undefined;
  return entries.filter((entry) => stays(entry) && (ancestors.get(entry.hash) ?? []).every(stays));
}
