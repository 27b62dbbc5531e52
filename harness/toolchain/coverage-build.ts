import { dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors';
import { loadArtifact } from '../contract/artifact-file';
import { encodeCoverageBuild, readSource, type SourceFile } from '../coverage/build-file';
import { type CoverageMap, namedSegments, readCoverageMap } from '../coverage/llvm-map';
import { ownFunctions } from '../coverage/own-functions';
import { body, op, rewriteBody, scanBody } from '../wasm/instructions';
import { encodeModule, type WasmModule } from '../wasm/module';
import type { Cargo, CargoMessage } from './cargo';
import { compile, type Variant } from './compile';
import { shrink } from './shrink';
import { portablePath } from './source-hash';
import { ancestors, type Crate, localCrates } from './workspace';

const COUNTING = ['-Cinstrument-coverage', '-Zno-profiler-runtime', '-Zcoverage-options=branch'];

/** Only the contract's crate and those that it reaches by path get counters. */
export function coverageVariant(crate: Crate): Variant {
  const counted = localCrates(crate).filter(({ isMacro }) => !isMacro);
  return {
    profile: Object.fromEntries(
      counted.map(({ packageName }) => [`package.${packageName}.rustflags`, COUNTING]),
    ),
    finalFlags: [
      // The names of the data segments lead us to LLVM's tables.
      ...['-Cstrip=debuginfo', '-Clink-arg=--compress-relocations'],
      // Otherwise each entry point would first register the counters with a profiler.
      '-Clink-arg=--export=__wasm_call_ctors',
    ],
  };
}

/** Without joined spans, the body of a message silently gets no regions. */
function checkSpans(messages: CargoMessage[], root: string): void {
  const script = messages.find(
    ({ reason, package_id: id }) =>
      reason === 'build-script-executed' && id?.includes('#proc-macro2@'),
  );
  if (!script || script.cfgs?.includes('proc_macro_span')) return;
  const version = script.package_id?.replace(/.*@/, '');
  throw new InputError(`With proc-macro2 ${version}, the compiler cannot count a message's lines`, {
    place: { file: join(root, 'Cargo.lock') },
    hint:
      'Run `cargo update parity-scale-codec --precise 3.7.4` and then ' +
      '`cargo update proc-macro2 --precise 1.0.94`, or build with --no-coverage.',
  });
}

/** Drops LLVM's tables, and puts empty functions in place of the profiler's. */
function withoutProfiler(module: WasmModule): WasmModule {
  const isProfiler = ({ name }: { name: string }): boolean => name.startsWith('__llvm_profile');
  const imports = module.imports.filter((entry) => !isProfiler(entry));
  const replaced = module.imports.filter(isProfiler);
  const order = [...imports, ...replaced];
  const newIndex = (index: number): number => {
    const entry = module.imports[index];
    return entry ? order.indexOf(entry) : index;
  };
  const tables = [...namedSegments(module)].filter(([name]) => name.startsWith('__llvm_'));
  return {
    ...module,
    imports,
    functions: [
      ...replaced.map(({ type }) => ({ type, body: body({}) })),
      ...module.functions.map(({ type, body: bytes }) => ({
        type,
        body: rewriteBody(scanBody(bytes), (callee) => op.call(newIndex(callee))),
      })),
    ],
    elements: module.elements.map((entry) => ({ ...entry, content: entry.content.map(newIndex) })),
    data: module.data.filter((segment) => !tables.some(([, table]) => table === segment)),
  };
}

function sourceFiles(map: CoverageMap, crate: Crate, root: string, outDir: string): SourceFile[] {
  const directories = localCrates(crate).map(({ directory }) => directory);
  const functions = map.functions.map((each) => ({ ...each, file: resolve(root, each.file) }));
  return [...new Set(functions.map(({ file }) => file))]
    .filter((file) => ancestors(file).some((directory) => directories.includes(directory)))
    .sort()
    .map((file) => {
      const text = readSource(file);
      const mapped = functions.filter((each) => each.file === file);
      return { path: portablePath(outDir, file), text, functions: ownFunctions(text, mapped) };
    })
    .filter((file) => file.functions.length > 0);
}

/** The content of the `.coverage` file that goes beside a bundle. */
export async function buildCoverage(
  cargo: Cargo,
  crate: Crate,
  bundleFile: string,
): Promise<Uint8Array> {
  const { root } = cargo.workspace;
  const outDir = dirname(bundleFile);
  const { module, messages } = await compile(cargo, crate, coverageVariant(crate));
  checkSpans(messages, root);
  const map = readCoverageMap(module);
  const files = sourceFiles(map, crate, root, outDir);
  if (!files.some(({ path }) => path === portablePath(outDir, crate.libraryFile))) {
    throw new InputError(`The compiler counts no function of ${crate.name}`, {
      place: { file: crate.libraryFile },
      hint: 'A macro that rewrites the contract can hide its source. Build with --no-coverage.',
    });
  }
  return encodeCoverageBuild({
    codeHash: loadArtifact(bundleFile).codeHash,
    crate: portablePath(outDir, crate.directory),
    counters: map.counters,
    files,
    wasm: encodeModule(shrink(withoutProfiler(module), crate.name)),
  });
}
