import { isMainThread } from 'node:worker_threads';
import { EnvironmentError } from '../base/errors';
import { EXIT } from '../base/exit-code';
import { formatError } from '../report/terminal/error';
import { runCli } from './cli';
import { afterOutput, guardStandardStreams } from './standard-streams';

function main(): void {
  guardStandardStreams();

  // Node's own exit code here would be 1, which says that an expectation failed.
  process.on('uncaughtException', (error) => {
    process.stderr.write(formatError(error));
    process.exit(EXIT.environment);
  });

  // Node exits with 0 when the work is left waiting for nothing, and a user's module may as well.
  let isDone = false;
  process.once('exit', (code) => {
    if (isDone || code > EXIT.failed) return;
    const hint = 'If you use a signer module, see that it does not end the process.';
    const error = new EnvironmentError('The command ended before it was done', { hint });
    process.stderr.write(formatError(error));
    process.exitCode = EXIT.environment;
  });

  // A timer or a socket that a user's signer module left open must not keep a finished run alive.
  void runCli(process.argv.slice(2)).then((code) => {
    isDone = true;
    afterOutput(() => process.exit(code));
  });
}

if (isMainThread) main();
else require('../runner/jobs/thread');
