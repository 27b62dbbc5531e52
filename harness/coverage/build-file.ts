import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { concat, fromText, toText } from '../base/bytes';
import { InputError } from '../base/errors';
import { Memo } from '../base/memo';
import { packageFile } from '../base/package-files';
import { readBinaryFile } from '../base/text-file';
import type { Artifact } from '../contract/artifact';
import type { CoverageBuild } from './build';
import type { Owner } from './data';
import { withTryBranches } from './try-branches';

/** Version 1 lacks `stack`, `prints` and `compiledAs`, and so serves for coverage alone. */
const VERSION = 2;
const MAX_BYTES = 64 * 1024 * 1024;
const NEWLINE = 10;

/** A `.coverage` file is Brotli over a line of JSON, followed by the Wasm. */
export function encodeCoverageBuild({ wasm, ...rest }: CoverageBuild): Uint8Array {
  const header = fromText(`${JSON.stringify({ version: VERSION, ...rest })}\n`);
  return brotliCompressSync(concat(header, wasm), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 10 },
  });
}

function decodeCoverageBuild(file: Uint8Array): CoverageBuild | undefined {
  try {
    const bytes = brotliDecompressSync(file, { maxOutputLength: MAX_BYTES });
    const end = bytes.indexOf(NEWLINE);
    const header = JSON.parse(toText(bytes.subarray(0, end))) as CoverageBuild & {
      version: number;
    };
    const wasm = new Uint8Array(bytes.subarray(end + 1));
    if (![1, VERSION].includes(header.version)) return undefined;
    return { ...header, files: header.files.map(withTryBranches), wasm };
  } catch {
    return undefined;
  }
}

export function ownerOf(file: string): Owner {
  const isIn = (...folder: string[]): boolean =>
    resolve(file).startsWith(packageFile(...folder, '/'));
  if (isIn('contracts', 'doubles')) return 'double';
  return isIn('contracts') || isIn('fixtures') ? 'shipped' : 'user';
}

export function readSource(file: string): string {
  return readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
}

const decoded = new Memo<string, CoverageBuild | undefined>(128);

export function coverageFileOf(artifactFile: string): string {
  return `${artifactFile.replace(/\.(contract|json|wasm)$/i, '')}.coverage`;
}

/** The coverage build beside an artifact, unchecked. Nothing if it is missing or damaged. */
export function readCoverageBuild(artifactFile: string): CoverageBuild | undefined {
  const file = coverageFileOf(artifactFile);
  if (!existsSync(file)) return undefined;
  const bytes = readBinaryFile(file, MAX_BYTES);
  return decoded.get(Buffer.from(bytes).toString('latin1'), () => decodeCoverageBuild(bytes));
}

/** A source file that is no longer what the coverage build beside an artifact was made from. */
export function changedSource({ files }: CoverageBuild, artifactFile: string): string | undefined {
  return files.find(({ path, text }) => {
    const source = resolve(dirname(artifactFile), path);
    return existsSync(source) && readSource(source) !== text;
  })?.path;
}

/**
 * The coverage build beside an artifact, if there is one. One that was made from other code or other
 * source is refused. Source that is not there at all is no obstacle: the build holds a copy.
 */
export function loadCoverageBuild(
  artifact: Artifact,
  artifactFile: string,
): CoverageBuild | undefined {
  const file = coverageFileOf(artifactFile);
  if (!existsSync(file)) return undefined;
  const build = readCoverageBuild(artifactFile);

  const near = (path: string): string => relative('', resolve(dirname(file), path)) || '.';
  const refuse = (reason: string): InputError => {
    const shipped = ownerOf(file) === 'shipped';
    const own = `aa-devnet build ${build ? near(build.crate) : '<crate>'} --out-dir ${near('.')}`;
    return new InputError(`The coverage build of ${artifact.name} ${reason}`, {
      place: { file },
      hint: `Run \`${shipped ? 'npm run build:fixtures' : own}\`.`,
    });
  };
  if (!build) throw refuse('is damaged, or is from another version of aa-devnet');
  if (build.codeHash !== artifact.codeHash) throw refuse('does not match its bundle');
  const changed = changedSource(build, artifactFile);
  if (changed) throw refuse(`does not match its source: ${near(changed)} has changed`);
  return build;
}
