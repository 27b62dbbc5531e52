import type { Address } from '../../base/address';
import { equalBytes, fromHex, type Hex } from '../../base/bytes';
import type { UserOperation } from '../../protocol/operation';
import { describeEntity, entitiesOf, nameOf, type Labels } from '../entities';
import { RefusedError, ruleRefusal } from '../refusal';
import type { Contracts } from '../view';
import { slotId, type Slot, type Visits } from './check-rules';

/** The code and storage that a validation used, as they were before it ran. */
export interface Footprint {
  readonly code: readonly { readonly address: Address; readonly hash: Hex | undefined }[];
  readonly slots: readonly Readonly<Slot & { value: Uint8Array | undefined }>[];
  readonly volatile: boolean;
}

function valueOf(slot: Slot, contracts: Contracts): Promise<Uint8Array | undefined> | undefined {
  return slot.transient ? undefined : contracts.storageOf(slot.owner)(fromHex(slot.key));
}

function isSame(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? equalBytes(a, b) : a === b;
}

export async function takeFootprint(visits: Visits, contracts: Contracts): Promise<Footprint> {
  const code = visits.contracts.map(async (address) => ({
    address,
    hash: await contracts.codeHash(address),
  }));
  const slots = visits.slots.map(async (slot) => ({
    ...slot,
    value: await valueOf(slot, contracts),
  }));
  const [allCode, allSlots] = await Promise.all([Promise.all(code), Promise.all(slots)]);
  return { code: allCode, slots: allSlots, volatile: visits.volatile };
}

/** Validation is a function of its footprint: if that is unchanged, so is its result. */
export async function isUnchanged(footprint: Footprint, contracts: Contracts): Promise<boolean> {
  if (footprint.volatile) return false;
  const checks = await Promise.all([
    ...footprint.code.map(
      async ({ address, hash }) => hash === (await contracts.codeHash(address)),
    ),
    ...footprint.slots.map(async (slot) => isSame(slot.value, await valueOf(slot, contracts))),
  ]);
  return checks.every(Boolean);
}

/** Whether the validations of one bundle could see each other. */
export function mayInteract(footprints: readonly Footprint[]): boolean {
  if (footprints.length < 2) return false;
  const isWritten = new Map<string, boolean>();
  for (const { slots, volatile } of footprints) {
    if (volatile) return true;
    for (const slot of slots) {
      const earlier = isWritten.get(slotId(slot));
      if (earlier === true || (earlier === false && slot.written)) return true;
      isWritten.set(slotId(slot), slot.written);
    }
  }
  return false;
}

/** COD-010, which also holds for pinned root cells. Throws `RefusedError`. */
export async function checkCodeUnchanged(
  op: UserOperation,
  { code, slots }: Footprint,
  contracts: Contracts,
  labels: Labels | undefined,
): Promise<void> {
  const refuse = (what: string, contract: Address, hint: string): never => {
    const entity = entitiesOf(op).find(({ address }) => address === contract);
    const whose = entity ? describeEntity(entity, labels) : nameOf(contract, labels);
    const problem = `${what} of ${whose} changed after the operation was accepted`;
    throw new RefusedError(
      ruleRefusal('COD-010', problem, { entity, hint, details: { contract } }),
    );
  };
  for (const { address, hash } of code) {
    // A sender that was deployed meanwhile is for AA10 to report.
    if (hash === undefined || hash === (await contracts.codeHash(address))) continue;
    refuse('the code', address, 'Send the operation again.');
  }
  for (const slot of slots) {
    if (!slot.pinned || isSame(slot.value, await valueOf(slot, contracts))) continue;
    const hint = 'Send the operation again. Without a stake, plain fields must stay as they are.';
    refuse('the root cell', slot.owner, hint);
  }
}
