import { DevnetError, printable, type BundlerClient } from '../../harness/client';
import { inChainPrefix } from './address-prefix';
import { count, listOf } from './words';

/** Asks for a bundle, and says what became of the pool. It throws if that is bad news. */
export async function bundleNow(bundler: BundlerClient): Promise<string> {
  const before = await bundler.request('aa_getPool');
  const sent = await bundler.request('debug_bundler_sendBundleNow');
  const after = await Promise.all(before.map(({ userOpHash }) => bundler.status(userOpHash)));
  const reasons = after.flatMap((it) =>
    'reason' in it ? inChainPrefix(printable(it.reason.message)) : [],
  );
  const waiting = after.filter(({ status }) => status === 'pending').length;
  const bundles = sent ? await bundler.request('aa_getBundles') : [];
  const { failure } = bundles.find(({ transactionHash }) => transactionHash === sent) ?? {};
  if (!sent && reasons.length + waiting === 0) return 'There was nothing to bundle';

  const news = [
    sent ? `Sent a bundle${failure ? ' that was reverted' : ''}` : 'Sent no bundle',
    reasons.length > 0 ? `dropped ${count(reasons.length, 'operation')}` : [],
    waiting > 0 ? `left ${count(waiting, 'operation')} waiting` : [],
  ];
  const cause = reasons[0] ?? (failure && printable(failure.message));
  if (cause === undefined) return listOf(news.flat());
  throw new DevnetError(listOf(news.flat()), { hint: cause });
}
