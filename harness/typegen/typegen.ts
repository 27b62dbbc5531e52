import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../base/errors';
import { replaceFile } from '../base/replace-file';
import { writeFailure } from '../base/write-failure';
import type { Artifact } from '../contract/artifact';
import { loadArtifact, loadFixture } from '../contract/artifact-file';
import { OwnContracts } from '../runner/contracts/own-contracts';
import { loadProjectConfig } from '../scenario/project-config';
import { GENERATED, generateTypes } from './generate';

function artifactsOf(given: readonly string[]): Artifact[] {
  const isFile = (name: string): boolean => /[./\\]/.test(name);
  if (given.length > 0)
    return given.map((name) => (isFile(name) ? loadArtifact(resolve(name)) : loadFixture(name)));
  const { judged, excluded } = new OwnContracts(loadProjectConfig(), []);
  const own = [...judged, ...excluded];
  const unbuilt = own.find(({ file }) => !existsSync(file));
  if (unbuilt)
    throw new InputError(`${unbuilt.name} is not built yet`, {
      hint: 'Run aa-devnet build first.',
    });
  if (own.length > 0) return own.map(({ file }) => loadArtifact(file));
  throw new InputError('This project has no contract of its own', {
    hint: 'Name the contracts: aa-devnet typegen ./token.contract psp22_token',
  });
}

/** Writes the types of these contracts to a file, and gives the contracts' names. */
export function writeTypes(given: readonly string[], file: string): string[] {
  if (typeof file !== 'string' || !/\.[cm]?ts$/.test(file)) {
    throw new InputError(`--out takes one TypeScript file, found ${String(file)}`, {
      hint: 'For example: --out src/contract-types.ts',
    });
  }
  const distinct = [
    ...new Map(artifactsOf(given).map((each) => [JSON.stringify(each.metadata), each])).values(),
  ];
  try {
    if (existsSync(file) && !readFileSync(file, 'utf8').includes(GENERATED)) {
      throw new InputError('typegen did not write this file, so it is kept', {
        place: { file },
        hint: 'Choose another with --out.',
      });
    }
    replaceFile(file, generateTypes(distinct.map(({ abi }) => abi)));
  } catch (error) {
    throw error instanceof InputError ? error : writeFailure(file, error);
  }
  return distinct.map(({ name }) => name);
}
