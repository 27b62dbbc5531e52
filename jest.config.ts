import type { Config } from 'jest';

/** Rust builds, browsers, installs and other tools: only `npm run test:all` runs these. */
const SLOW = '\\.slow\\.test\\.ts$';
/** The folders of test/ whose tests drive the command line or a server. */
const END_TO_END = ['adoption', 'cli', 'console', 'node', 'release'].map((name) => `test/${name}`);

/**
 * Looking up a global in jest's sandbox is slow, so these become each module's own variables. A
 * library of the Docker backend declares the same names, so its tests go without.
 */
const sandboxInjectedGlobals =
  'Array ArrayBuffer BigInt DataView JSON Map Math Number Object Promise Set String Symbol Uint8Array'.split(
    ' ',
  );

function project(displayName: string, folders: string[], own: Config): Config {
  return {
    displayName,
    roots: folders.map((folder) => `<rootDir>/${folder}`),
    testRegex: '\\.test\\.ts$',
    setupFiles: ['<rootDir>/test/v8-flags.cjs'],
    transform: {
      '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }],
    },
    ...own,
  };
}

const config: Config = {
  projects: [
    project('unit', ['harness', 'web'], { testPathIgnorePatterns: [SLOW], sandboxInjectedGlobals }),
    project('chain', ['test'], {
      testPathIgnorePatterns: [SLOW, ...END_TO_END.map((folder) => `<rootDir>/${folder}/`)],
      sandboxInjectedGlobals,
    }),
    project('e2e', END_TO_END, { testPathIgnorePatterns: [SLOW] }),
    project('slow', ['harness', 'web', 'test'], { testRegex: SLOW }),
  ] as Config['projects'],
  globalSetup: '<rootDir>/test/global-setup.cjs',
  maxWorkers: '100%',
  // A worker keeps the compiled runtime of every file that it has run.
  workerIdleMemoryLimit: '1GB',
  // Only a guard against hangs: speed is measured in bench/.
  testTimeout: 180_000,
  collectCoverageFrom: ['harness/**/*.ts'],
  coverageReporters: ['text-summary', 'lcov'],
  coverageThreshold: { global: { lines: 80 } },
};

// Node 22 and later load this file themselves, as CommonJS, and warn of an `export`.
module.exports = config;
