import type { Address } from '../../base/address';
import { readCodeSize } from '../../contract/contract-state';
import { MAX_CODE_SIZE, type CodeSizes } from '../../protocol/cost';
import type { UserOperation } from '../../protocol/operation';
import type { Contracts } from '../view';
import type { PhaseFrame } from './check-rules';
import type { ValidationInput } from './scope';

/** A trace names the code of a sender that is not deployed yet. */
async function undeployedSize(
  { factoryGasLimit }: UserOperation,
  phases: readonly PhaseFrame[],
  { state }: Contracts,
): Promise<bigint> {
  const codeHash = phases.find(({ role }) => role === 'account')?.frame.codeHash;
  const traced = codeHash && (await readCodeSize(state, codeHash));
  // Without one: the factory loads that code, so it is no larger than the factory's limit.
  const most = factoryGasLimit.proofSize;
  return traced ?? (most < MAX_CODE_SIZE ? most : MAX_CODE_SIZE);
}

/** The code sizes of a valid operation. `phases` is empty if its validation was not traced. */
export async function codeSizesOf(
  { op, entryPoint }: ValidationInput,
  phases: readonly PhaseFrame[],
  contracts: Contracts,
): Promise<CodeSizes> {
  const sizeOf = async (address: Address | undefined): Promise<bigint | undefined> =>
    address === undefined ? undefined : contracts.codeSize(address);
  const [own = 0n, sender, factory = 0n, paymaster = 0n] = await Promise.all(
    [entryPoint, op.sender, op.factory, op.paymaster].map(sizeOf),
  );
  return {
    entryPoint: own,
    sender: sender ?? (await undeployedSize(op, phases, contracts)),
    factory,
    paymaster,
  };
}
