import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { tempProject } from '../cli/helpers';
import { requireSlowFile } from '../test-run';

function answers(command: string, version: RegExp) {
  // A test does not download a compiler.
  const env = { ...process.env, RUSTUP_AUTO_INSTALL: '0' };
  return version.test(spawnSync(command, ['--version'], { env, encoding: 'utf8' }).stdout ?? '');
}

const TOOLS = {
  'Rust 1.85': () => answers('rustc', /^rustc 1\.85\./),
  'cargo-contract 5': () => answers('cargo-contract', /^cargo-contract\S* 5\./),
  'llvm-cov-19': () => answers('llvm-cov-19', /version 19/),
};

/** A cold build compiles ink! twice. */
const BUILD_TIMEOUT = 30 * 60_000;

/** A test that is skipped, with the reason, on a machine that lacks one of the tools. */
export function testWith(tools: (keyof typeof TOOLS)[], title: string, body: () => Promise<void>) {
  requireSlowFile();
  const missing = tools.filter((tool) => !TOOLS[tool]());
  if (missing.length === 0) test(title, body, BUILD_TIMEOUT);
  else test.skip(`${title} (needs ${missing.join(' and ')})`, body);
}

/** A project that is a copy of the sample's workspace. */
export function copyOfSample() {
  const project = tempProject();
  cpSync(__dirname, project.cwd, { recursive: true });
  return project;
}
