import { InputError } from '../../base/errors';
import type { Artifact } from '../../contract/artifact';
import { selectorOf } from '../../protocol/codecs';

/** The one message that ink! allows beside a wildcard, which answers to all the others. */
const BESIDE_WILDCARD = '0x9bae9d5e';

/** The first of these messages, each written `Trait::message`, that a contract does not answer to. */
export function lackedMessage({ abi }: Artifact, labels: readonly string[]): string | undefined {
  const has = (wanted: string): boolean => abi.messages.some(({ selector }) => selector === wanted);
  return has(BESIDE_WILDCARD) ? undefined : labels.find((label) => !has(selectorOf(label)));
}

/** What the EntryPoint and the bundler send to each entity, whatever the operation. */
const REQUIRED = {
  account: ['Account::validate_user_op'],
  paymaster: ['Paymaster::validate_paymaster_user_op'],
  factory: ['AccountFactory::create_account'],
  aggregator: [
    'Aggregator::validate_signatures',
    'Aggregator::validate_user_op_signature',
    'Aggregator::aggregate_signatures',
  ],
};

export type Entity = keyof typeof REQUIRED;

/** Refuses an artifact that cannot play its part in any operation. */
export function checkEntity(code: Artifact, entity: Entity): Artifact {
  const lacked = lackedMessage(code, REQUIRED[entity]);
  if (!lacked) return code;
  throw new InputError(`${code.name} is not a valid ${entity}: it has no message ${lacked}`, {
    path: ['bundle'],
    hint: `Implement that trait, or give a message its selector, ${selectorOf(lacked)}. Any other contract goes under "contracts".`,
  });
}
