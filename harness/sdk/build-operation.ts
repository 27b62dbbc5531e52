import type { Address } from '../base/address';
import { userOperation, type UserOperation } from '../protocol/operation';
import { withStubs, type Parties } from './signer';

/** What building an operation needs of a bundler, in this process or over RPC. */
export interface Estimator {
  nextNonce(sender: Address): Promise<bigint>;
  fees(): Promise<Pick<UserOperation, 'maxFeePerGas' | 'maxPriorityFeePerGas'>>;
  estimate(op: UserOperation): Promise<Partial<UserOperation>>;
}

export interface BuildOptions extends Parties {
  /** Lays the caller's own values over the operation, both before and after it is estimated. */
  override?: ((op: UserOperation) => UserOperation) | undefined;
}

/**
 * Gives an operation its nonce, fees and limits. Its signatures are still stand-ins of the right
 * size, so it can be shown to its owner before `signUserOp` completes it.
 */
export async function buildOperation(
  bundler: Estimator,
  fields: Partial<UserOperation> & { sender: Address },
  { override = (op) => op, ...parties }: BuildOptions,
): Promise<UserOperation> {
  const nonce = fields.nonce ?? (await bundler.nextNonce(fields.sender));
  const draft = override(userOperation({ ...fields, ...(await bundler.fees()), nonce }));
  const stubbed = await withStubs(draft, parties);
  return override({ ...stubbed, ...(await bundler.estimate(stubbed)) });
}
