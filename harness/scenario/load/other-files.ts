// What is kept beside scenarios, and is surely none. A file that leaves any doubt is loaded, so
// that a slip in it is told.

import { distance } from 'fastest-levenshtein';
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DevnetError } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { readTextFile } from '../../base/text-file';
import { SECTIONS } from '../../devnet/declare/declarations';
import { LIMITS } from '../limits';
import { STEP_KEYS } from './program';
import { toPlain } from './tree';
import { readDocuments } from './yaml-file';

type Content = Record<string, unknown>;

const OUR_CONFIG = /^aa-devnet\.config\.(json|ya?ml)$/;
const PACKAGE_FILE = /^package(-lock)?\.(json|ya?ml)$/;
const TYPESCRIPT_CONFIG = /^tsconfig([.-].*)?\.json$/;
const SCHEMA_FILE = /\.schema\.(json|ya?ml)$/;
const SCHEMA_KEYS = [
  'type',
  'properties',
  'definitions',
  '$defs',
  '$ref',
  '$id',
  'oneOf',
  'anyOf',
  'allOf',
];
const SCENARIO_KEYS = [...Object.keys(SECTIONS), 'include', 'cases', 'state'];

/** Whether it has steps, under that key, a misspelling of it, or any other. */
function hasSteps(content: Content): boolean {
  const isStep = (item: unknown): boolean =>
    isMapping(item) && STEP_KEYS.some((key) => Object.hasOwn(item, key));
  return (
    Object.entries(content).some(
      ([key, value]) =>
        Array.isArray(value) && (distance(key.toLowerCase(), 'steps') <= 2 || value.some(isStep)),
    ) || Object.hasOwn(content, 'steps')
  );
}

function isOther(name: string, content: Content): boolean {
  const keys = Object.keys(content);
  if (hasSteps(content)) return false;
  if (PACKAGE_FILE.test(name)) return true;
  if (keys.some((key) => SCENARIO_KEYS.includes(key))) return false;
  if (SCHEMA_FILE.test(name)) {
    return (
      keys.some((key) => SCHEMA_KEYS.includes(key)) ||
      /json-schema\.org/.test(String(content.$schema))
    );
  }
  const isMetadata = keys.some((key) => /^(source|spec|V\d)$/.test(key) && isMapping(content[key]));
  // Reports, weight snapshots and build manifests all state their version.
  const isStored = /^\d/.test(String(content.version));
  return isStored || isMetadata;
}

/** A report may be larger than any scenario. */
function startsWithVersion(path: string): boolean {
  const head = Buffer.alloc(64);
  const handle = openSync(path, 'r');
  try {
    readSync(handle, head);
  } finally {
    closeSync(handle);
  }
  return /^\{\s*"version": ?\d/.test(head.toString('latin1'));
}

export function isOtherFile(path: string): boolean {
  const name = basename(path);
  const isJson = /\.json$/i.test(name);
  if (OUR_CONFIG.test(name)) return true;
  if (!isJson && !PACKAGE_FILE.test(name) && !SCHEMA_FILE.test(name)) return false;
  if (statSync(path).size > LIMITS.fileBytesWithState) return startsWithVersion(path);
  try {
    const read = (): string => readTextFile(path, LIMITS.fileBytesWithState);
    // It may have comments, which no parser of ours reads.
    if (TYPESCRIPT_CONFIG.test(name)) return !/"steps"\s*:/.test(read());
    const documents: unknown[] = isJson
      ? [JSON.parse(read())]
      : readDocuments(path).map((document) => toPlain(document));
    return (
      documents.length > 0 && documents.every((each) => isMapping(each) && isOther(name, each))
    );
  } catch (error) {
    if (error instanceof DevnetError || (error as Error).name === 'SyntaxError') return false;
    throw error;
  }
}

/** Installed packages, and what Cargo builds. */
export function isOtherFolder(path: string): boolean {
  const name = basename(path);
  const signs = ['CACHEDIR.TAG', '.rustc_info.json', join('..', 'Cargo.toml')];
  return (
    name === 'node_modules' ||
    (name === 'target' && signs.some((sign) => existsSync(join(path, sign))))
  );
}
