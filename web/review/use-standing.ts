import { useOperation } from '../app/hooks';
import { isEnd, type Send } from '../wallet/sends';
import type { Standing } from './status';

/**
 * The bundler's record says more than a send's stage, and says it while a reply still hangs. There
 * is none for a send that has a `problem`.
 */
export function useStanding({ operation, stage }: Send): Standing | undefined {
  const { data, isSuccess, isFetchedAfterMount } = useOperation(operation.hash);
  if (stage === 'refused' || stage === 'forgotten') return undefined;
  if (!isSuccess || !isFetchedAfterMount) return { status: stage };
  // The same bytes may have been dropped before, or be unknown until they have been sent again.
  const isOutdated =
    data.status === 'unknown' || data.status === 'dropped'
      ? !isEnd(stage)
      : isEnd(stage) && !isEnd(data.status);
  return isOutdated ? { status: stage } : data;
}
