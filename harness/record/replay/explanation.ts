import { parseAddress, type Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { ChainState } from '../../chain/chain';
import { artifactAt } from '../../devnet/code-at';
import type { Names } from '../../devnet/names';
import type { Outcome } from '../../devnet/outcome';
import type { CallTrace, TraceFrame, TraceItem } from '../../trace/call-trace';

/** What `replay` prints. It is plain JSON. */
export interface Explanation {
  version: 1;
  hash: Hex | undefined;
  sender: Address;
  /** Where it was mined, if it was looked up by its hash. */
  block?: number;
  status: Outcome['status'];
  reason: string | undefined;
  hint?: string | undefined;
  cost: string;
  /** Of the chain's token. */
  decimals: number;
  trace: CallTrace;
}

export function framesOf(items: readonly TraceItem[]): TraceFrame[] {
  return items.flatMap((item) => (item.type === 'frame' ? [item, ...framesOf(item.items)] : []));
}

/** A trace in which each contract without a name is called after its artifact, where one is known. */
export async function namedTrace(
  trace: () => Promise<CallTrace>,
  { names, state }: { names: Names; state: ChainState },
): Promise<CallTrace> {
  for (const { contract } of framesOf((await trace()).roots)) {
    const address = parseAddress(contract);
    if (!address || names.at(address)) continue;
    const artifact = await artifactAt(names, state, address);
    if (artifact) names.add({ name: `${artifact.name}@${address.slice(0, 6)}`, address, artifact });
  }
  return trace();
}
