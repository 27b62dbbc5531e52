import type { DevnetContext } from '../context';
import type { ActionInfo } from '../outcome';

/** A message, as what an expectation is about. It may call any contract of its recipient. */
export function xcmAction(
  recipient: DevnetContext,
  { from, to }: { from?: string | undefined; to: string },
): ActionInfo {
  const messages = recipient.names.own().flatMap(({ artifact }) => artifact?.abi.messages ?? []);
  return {
    name: `The message ${from === undefined ? '' : `from ${from} `}to ${to}`,
    errors: [...new Set(messages.flatMap(({ errors }) => errors ?? []))],
  };
}
