import type { Config } from 'jest';

const config: Config = {
  roots: ['<rootDir>/harness', '<rootDir>/test', '<rootDir>/web'],
  testMatch: ['**/*.test.ts'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }],
  },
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
