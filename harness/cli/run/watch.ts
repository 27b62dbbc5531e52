import { displayPath } from '../../base/display-path';
import { EXIT } from '../../base/exit-code';
import { printable } from '../../base/text';
import { formatError } from '../../report/terminal/error';
import { watchSuite } from '../../runner/watch/watch';
import type { Flags } from '../flags';
import { listingOn } from './listing';
import { publish, type Outputs } from './publish';
import { runSettingsOf } from './settings';

const MAX_NAMED = 3;

function describeChange(files: readonly string[]): string {
  const more = files.length > MAX_NAMED ? ` and ${files.length - MAX_NAMED} more` : '';
  return `Changed: ${printable(files.slice(0, MAX_NAMED).map(displayPath).join(', '))}${more}`;
}

/** `run --watch`. It gives the exit code. */
export async function watch(flags: Flags, outputs: Outputs, signal: AbortSignal): Promise<number> {
  const { terminal } = outputs;
  await watchSuite({
    readSettings: () => runSettingsOf(flags),
    findsConfig: flags.config === undefined,
    signal,
    listenerFor: (settings) => listingOn(terminal, settings),
    onReport: (report, settings) => publish(report, settings, outputs),
    onBadSettings: (error) => process.stderr.write(formatError(error)),
    onWaiting: () => terminal.print([terminal.palette.dim('Watching for changes. Ctrl-C stops.')]),
    onChange: (files) => terminal.print(['', terminal.palette.bold(describeChange(files))]),
  });
  return EXIT.interrupted;
}
