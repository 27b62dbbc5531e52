import { packageFile } from '../harness/base/package-files';
import { median } from './figures';
import { requireSame, timeNode } from './processes';

export type OperationKind = 'sponsored' | 'simple' | 'passkey' | 'bls';

/** The median of the later half, by when V8 has optimised either side. */
export function steadyTime(printed: string, count: number): number {
  const { times, received } = JSON.parse(printed) as { times: number[]; received: number };
  requireSame('the tokens that arrived', { sent: count, received });
  return median(times.slice(Math.floor(count / 2)));
}

/** The milliseconds that one operation takes with the build in this folder. */
export async function timeOperation(
  root: string,
  kind: OperationKind,
  count: number,
): Promise<number> {
  const script = packageFile('bench', 'operation-times.mjs');
  return steadyTime((await timeNode([script, root, kind, String(count)])).stdout, count);
}
