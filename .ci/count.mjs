// Prints CI's closing line from a folder of jest's results and the number of checks that failed.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';

const [folder, failedChecks] = process.argv.slice(2);
const runs = readdirSync(folder).map((file) =>
  JSON.parse(readFileSync(join(folder, file), 'utf8')),
);
const tests = runs.flatMap((run) => run.testResults.flatMap((file) => file.assertionResults));
const named = (status) =>
  tests.filter((test) => test.status === status).map((test) => test.fullName);

const passed = named('passed');
// A run of jest whose tests failed is a failed check too, and is not counted again.
const failedRuns = runs.filter((run) => run.numFailedTests > 0).length;
const failed = named('failed').length + Number(failedChecks) - failedRuns;
const ran = new Set([...passed, ...named('failed')]);
// A skipped test's title ends with the reason.
const skipped = new Set(named('pending').map((name) => name.replace(/ \(needs .*/, '')));
const neverRan = [...skipped].filter((name) => !ran.has(name)).length;
if (neverRan > 0) process.stdout.write(`Skipped for a missing tool: ${neverRan}\n`);
process.stdout.write(`${passed.length} passed, ${failed} failed\n`);
process.exitCode = failed === 0 && passed.length > 0 ? 0 : 1;
