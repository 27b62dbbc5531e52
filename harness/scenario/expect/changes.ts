import type { Address } from '../../base/address';
import { unknownKey } from '../../base/arguments';
import type { Hex } from '../../base/bytes';
import type { Path } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import type { ChainState } from '../../chain/chain';
import type { DevnetContext } from '../../devnet/context';
import { FUNDS, type Fund } from '../../devnet/state';
import { expected, within } from '../../options/options';
import type { Type } from '../../scale/types';
import { valueCheck } from './value';

export interface ChangeCheck {
  readonly fund: Fund;
  readonly address: Address;
  /** The held operation of which it is expected. */
  readonly operation?: Hex | undefined;
  /** The index of the XCM message of which it is expected. */
  readonly xcm?: number | undefined;
  readonly check: (change: bigint) => void;
}

/** The states between which a change is measured. */
export interface Span {
  readonly before: ChainState;
  readonly after: ChainState;
}

/** Around the block that included an operation, if one has. */
export async function spanOfOperation(
  { bundler, chain }: DevnetContext,
  hash: Hex,
): Promise<Span | undefined> {
  const status = bundler.status(hash);
  if (!status || !('receipt' in status)) return undefined;
  const after = await chain.state(status.receipt.extrinsic.blockHash);
  return { before: await chain.state(after.block.parentHash), after };
}

interface ExpectedChange {
  readonly fund: Fund;
  readonly name: string;
  readonly input: unknown;
  readonly path: Path;
}

/** The type of an amount that may be negative. */
export const CHANGE: Type = { kind: 'integer', bits: 256, signed: true, compact: false };

const isFund = (key: string): key is Fund => Object.hasOwn(FUNDS, key);

/** Takes `balance: { dave: 5 }`, `dave: { balance: 5 }`, and `dave: 5` for a balance. */
function expectedChangesOf(key: string, value: unknown, devnet: DevnetContext): ExpectedChange[] {
  const parts = isMapping(value) ? Object.entries(value) : [];
  if (isFund(key) && parts.length > 0) {
    return parts.map(([name, input]) => ({ fund: key, name, input, path: [key, name] }));
  }
  if (isFund(key)) {
    return within([key], () => {
      throw expected('names and amounts', value, `Write ${key}: { dave: -5 UNIT }.`);
    });
  }
  if (key.length < 40 && !devnet.names.find(key)) {
    throw unknownKey(key, [...Object.keys(FUNDS), ...devnet.names.names()]);
  }
  if (!parts.some(([part]) => isFund(part))) {
    return [{ fund: 'balance', name: key, input: value, path: [key] }];
  }
  return parts.map(([fund, input]) => {
    if (!isFund(fund)) throw unknownKey(fund, Object.keys(FUNDS), [key]);
    return { fund, name: key, input, path: [key, fund] };
  });
}

export function changeChecks(
  changes: Record<string, unknown>,
  devnet: DevnetContext,
): ChangeCheck[] {
  const expectedChanges = within(['changes'], () => {
    const all = Object.entries(changes).flatMap(([key, value]) =>
      expectedChangesOf(key, value, devnet),
    );
    if (all.length > 0) return all;
    throw expected('some changes', changes, 'Write balance: { dave: 0 } for what must not move.');
  });
  return expectedChanges.map(({ fund, name, input, path: inner }) => {
    const path = ['changes', ...inner];
    const message = `The ${fund} of ${name} moved by another amount`;
    return {
      fund,
      address: within(path, () => devnet.names.address(name)),
      check: valueCheck({ path, type: CHANGE, input, message }, devnet.names),
    };
  });
}
