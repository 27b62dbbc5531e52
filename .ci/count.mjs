// Prints CI's closing line from jest's results, its exit code and the number of other failed checks.
import { readFileSync } from 'node:fs';
import process from 'node:process';

const [file, jestExitCode, failedChecks] = process.argv.slice(2);
const results = JSON.parse(readFileSync(file, 'utf8') || '{}');
const { numPassedTests = 0, numFailedTests = 0, numPendingTests = 0 } = results;

// Jest also fails without a failed test: on too little coverage, or a file that does not load.
const failed = Math.max(numFailedTests, jestExitCode === '0' ? 0 : 1) + Number(failedChecks);
if (numPendingTests > 0) process.stdout.write(`Skipped for a missing tool: ${numPendingTests}\n`);
process.stdout.write(`${numPassedTests} passed, ${failed} failed\n`);
process.exitCode = failed === 0 && numPassedTests > 0 ? 0 : 1;
