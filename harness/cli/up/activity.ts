import { messageOf } from '../../base/errors';
import { printable } from '../../base/text';
import type { BundlerEvent } from '../../bundler/types';
import type { DevnetContext } from '../../devnet/context';
import type { Names } from '../../devnet/names';
import type { Terminal } from '../../report/terminal/terminal';

function describe(event: BundlerEvent, names: Names): string | undefined {
  if (event.type === 'refused' && event.during === 'send') {
    return `refused   from ${event.op.sender}: ${event.refusal.message}`;
  }
  if (event.type === 'reputation') {
    return `${event.entry.status.padEnd(9)} ${names.nameOf(event.entry.address)}`;
  }
  if (event.type !== 'status') return undefined;
  const { status } = event;
  const head = `${status.status.padEnd(9)} ${status.hash}`;
  if (status.status === 'dropped') return `${head}: ${status.reason.message}`;
  if (!('receipt' in status)) return undefined;
  return `${head} from ${status.receipt.sender} in block ${status.receipt.blockNumber}`;
}

/** Prints what becomes of each operation, and the bundler's own troubles also when it is quiet. */
export function logActivity(
  { bundler, names }: DevnetContext,
  terminal: Terminal,
  { quiet }: { quiet: boolean },
): void {
  let lastTrouble: string | undefined;
  bundler.on((event) => {
    if (event.type === 'error') {
      const trouble = `warning: ${printable(messageOf(event.error))}`;
      // The bundler tries again and again while a node is away.
      if (trouble !== lastTrouble) terminal.print([terminal.palette.yellow(trouble)]);
      lastTrouble = trouble;
      return;
    }
    if (event.type === 'bundle') lastTrouble = undefined;
    const line = quiet ? undefined : describe(event, names);
    if (line) terminal.print([printable(names.inText(line))]);
  });
}
