// The programs besides Node that slow tests need.

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findNodeBinary } from '../harness/launch/binary';
import { findZombienet } from '../harness/launch/zombienet';
import { requireSlowFile } from './test-run';

function answers(command: string, version: RegExp) {
  // A test does not download a compiler.
  const env = { ...process.env, RUSTUP_AUTO_INSTALL: '0' };
  return version.test(spawnSync(command, ['--version'], { env, encoding: 'utf8' }).stdout ?? '');
}

export function attempt(find) {
  try {
    return find();
  } catch {
    return undefined;
  }
}

const TOOLS = {
  'Rust 1.85': () => answers('rustc', /^rustc 1\.85\./),
  'cargo-contract 5': () => answers('cargo-contract', /^cargo-contract\S* 5\./),
  'llvm-cov-19': () => answers('llvm-cov-19', /version 19/),
  'substrate-contracts-node': () => attempt(findNodeBinary),
  Docker: () => process.env.DOCKER_HOST || existsSync('/var/run/docker.sock'),
  Zombienet: () => attempt(findZombienet),
};

/** A cold build compiles ink! twice. */
const TIMEOUT = 30 * 60_000;

/**
 * A test that is skipped, with the reason, on a machine that lacks one of the tools. It fails
 * instead if AA_DEVNET_REQUIRE lists all that are missing.
 */
export function testWith(tools: (keyof typeof TOOLS)[], title: string, body: () => unknown) {
  requireSlowFile();
  const missing = tools.filter((tool) => !TOOLS[tool]());
  const reason = `needs ${missing.join(' and ')}`;
  const required = (process.env.AA_DEVNET_REQUIRE ?? '').split(',');
  if (missing.length === 0) test(title, async () => void (await body()), TIMEOUT);
  else if (missing.every((tool) => required.includes(tool))) {
    test(title, () => Promise.reject(new Error(`This test ${reason}`)));
  } else test.skip(`${title} (${reason})`, body);
}
