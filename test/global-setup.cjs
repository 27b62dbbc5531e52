// Gives each run of jest a new folder for what its test files share. See test-run.ts.

const { mkdtempSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const process = require('node:process');

module.exports = () => {
  // A bundled command line finds its libraries from here, and the package's files two folders up.
  const folder = mkdtempSync(join(module.path, '..', 'node_modules', '.aa-devnet-test-'));
  process.env.AA_DEVNET_TEST_RUN = folder;
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
};
