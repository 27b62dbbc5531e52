import { addressBytes, type Address } from '../../base/address';
import { equalBytes, toHex } from '../../base/bytes';
import type { Frame, StorageAccess } from '../../trace/frame';
import { nameOf } from '../entities';
import { stakeAdvice } from '../refusal';
import type { RuleId } from '../rules';
import { isEntityStaked, isFactoryStaked, type Violation, type Scope } from './scope';

const FIELD_KEY_SIZE = 4;
const ROOT_KEY = new Uint8Array(FIELD_KEY_SIZE);

/** An entry of an ink! `Mapping` whose key is the address, or starts with it. */
function isAssociated(key: Uint8Array, address: Address): boolean {
  return equalBytes(key.subarray(FIELD_KEY_SIZE, FIELD_KEY_SIZE + 32), addressBytes(address));
}

/** The cell of a contract's plain fields, which ink! reads for every message. */
export function isRootCell({ key, transient }: StorageAccess): boolean {
  return !transient && equalBytes(key, ROOT_KEY);
}

interface Fault {
  readonly rule: RuleId;
  /** Whose stake would permit the access. Without one, nobody's would. */
  readonly stakeOf?: string;
  readonly otherwise: string;
}

function faultOf(access: StorageAccess, owner: Address, scope: Scope): Fault | undefined {
  const { op, entity, created } = scope;
  // STO-010. A contract that this validation created counts as the sender's too.
  if (owner === op.sender || created.has(owner)) return undefined;
  const unlessStaked = (
    rule: RuleId,
    otherwise: string,
    stakeOf = entity.role,
  ): Fault | undefined => (isEntityStaked(scope) ? undefined : { rule, stakeOf, otherwise });

  if (owner === entity.address) {
    return unlessStaked('STO-031', 'keep to plain fields that validation does not change');
  }
  if (owner === op.factory || owner === op.paymaster) {
    return {
      rule: 'STO-031',
      otherwise: 'Only its own validation may use the storage of a factory or paymaster',
    };
  }
  if (isAssociated(access.key, op.sender)) {
    // STO-021
    if (op.factory === undefined || isFactoryStaked(scope)) return undefined;
    return unlessStaked('STO-022', 'leave this until the account is deployed', 'factory');
  }
  if (isAssociated(access.key, entity.address)) {
    return unlessStaked('STO-032', 'use only entries whose key starts with the sender');
  }
  if (access.access === 'read') {
    return unlessStaked('STO-033', 'read only entries whose key starts with the sender');
  }
  return { rule: 'STO-033', otherwise: 'Write only to entries whose key starts with the sender' };
}

/** Checks one access to the storage of `owner`, transient too (OP-070), without the exemption for root cells. */
export function storageViolation(
  access: StorageAccess,
  { address: owner, codeHash }: Frame,
  scope: Scope,
): Violation | undefined {
  const fault = faultOf(access, owner, scope);
  if (!fault) return undefined;
  const { labels, config } = scope;
  const storageKey = toHex(access.key);
  const storageField = access.transient
    ? undefined
    : labels?.storageField?.(owner, access.key, codeHash);
  const byKey = isRootCell(access)
    ? 'the root cell'
    : `the ${access.transient ? 'transient ' : ''}storage key ${storageKey}`;
  const what = storageField && !isRootCell(access) ? `the field ${storageField}` : byKey;
  const advice = fault.stakeOf ? stakeAdvice(config, `the ${fault.stakeOf}`) : undefined;
  return {
    rule: fault.rule,
    act: `${access.access}s ${what} of ${nameOf(owner, labels)}`,
    hint: advice ? `${advice.hint}, or ${fault.otherwise}.` : `${fault.otherwise}.`,
    details: { ...advice?.details, hostFunction: access.name, storageKey, storageField },
  };
}
