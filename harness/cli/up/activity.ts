import { messageOf } from '../../base/errors';
import { Queue } from '../../base/queue';
import { printable } from '../../base/text';
import type { BundlerEvent, Refused } from '../../bundler/types';
import type { DevnetContext } from '../../devnet/context';
import type { Names } from '../../devnet/names';
import { indent, type Terminal } from '../../report/terminal/terminal';
import { traceLines } from '../../report/terminal/trace';

/** In a flood of refusals, those beyond this many waiting get no trace. */
const MAX_TRACES = 4;

function describe(event: BundlerEvent, names: Names): string | undefined {
  if (event.type === 'refused' && event.during !== 'bundle') {
    const what = event.during === 'send' ? 'refused   from' : 'refused   an estimate for';
    return `${what} ${event.op.sender}: ${event.refusal.message}`;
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

/** The part of a refusal's trace that explains it. */
async function traceOfRefusal(
  { tracing }: DevnetContext,
  { refusal, evidence }: Refused,
  { palette }: Terminal,
): Promise<string[]> {
  if (!evidence) return [];
  const { trace } = await tracing.refused(evidence.request, evidence.state, refusal);
  return indent(traceLines(await trace(), true, palette), 10);
}

/** Prints what becomes of each message between chains. */
export function logXcm({ network }: DevnetContext, terminal: Terminal): void {
  network?.onDelivery(({ from, to, status, reason }) => {
    const ending = status === 'succeeded' ? 'delivered' : 'failed   ';
    terminal.print([
      printable(`${ending} XCM from ${from} to ${to}${reason ? `: ${reason}` : ''}`),
    ]);
  });
}

/** Prints what becomes of each operation, and the bundler's own troubles also when it is quiet. */
export function logActivity(
  devnet: DevnetContext,
  terminal: Terminal,
  { quiet }: { quiet: boolean },
): void {
  const { bundler, names } = devnet;
  let lastTrouble: string | undefined;
  const printing = new Queue();
  let tracing = 0;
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
    if (!line) return;
    const isTraced = event.type === 'refused' && tracing < MAX_TRACES;
    if (isTraced) tracing++;
    void printing.run(async () => {
      const trace = isTraced ? await traceOfRefusal(devnet, event, terminal).catch(() => []) : [];
      if (isTraced) tracing--;
      terminal.print([printable(names.inText(line)), ...trace]);
    });
  });
}
