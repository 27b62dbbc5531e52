import { dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors';
import { loadArtifact } from '../contract/artifact-file';
import type { CoverageBuild, SourceFile, StackEntry } from '../coverage/build';
import { encodeCoverageBuild, readSource } from '../coverage/build-file';
import { functionsAt } from '../coverage/call-stack';
import { SourceMap } from '../coverage/dwarf/source-map';
import { type CoverageMap, namedSegments, namesIn, readCoverageMap } from '../coverage/llvm-map';
import { ownFunctions } from '../coverage/own-functions';
import { trackCalls } from '../coverage/track-calls';
import { body, op, rewriteBody, scanBody } from '../wasm/instructions';
import { encodeModule, type WasmModule } from '../wasm/module';
import type { Cargo, CargoMessage } from './cargo';
import { compile, type Variant } from './compile';
import { shrink } from './shrink';
import { portablePath } from './source-hash';
import { ancestors, type Crate, localCrates } from './workspace';

const COUNTING = ['-Cinstrument-coverage', '-Zno-profiler-runtime', '-Zcoverage-options=branch'];
/** LLVM's tables name the working directory, whose length would move all data behind them. */
const ANY_DIRECTORY = '-Zremap-cwd-prefix=.';
/** Calls that the optimiser merges lose their lines. */
const LINE_TABLES = [
  '-Cdebuginfo=line-tables-only',
  ...['enable-tail-merge', 'sink-common-insts', 'hoist-common-insts'].map(
    (pass) => `-Cllvm-args=--${pass}=false`,
  ),
];

/** The usual `MaxCodeLen`, less room for probes. */
const MAX_SIZE = 248 * 1024;
const PANICKING = /rust_begin_unwind|core.{1,2}panicking/;

/** Only the contract's crate and those that it reaches by path get counters. */
export function coverageVariant(crate: Crate, debugMessages = true): Variant {
  const counted = localCrates(crate).filter(({ isMacro }) => !isMacro);
  return {
    debugMessages,
    profile: Object.fromEntries(
      counted.map(({ packageName }) => [
        `package.${packageName}.rustflags`,
        [...COUNTING, ...LINE_TABLES, ANY_DIRECTORY],
      ]),
    ),
    finalFlags: [
      // Keeps the line tables, and the names of the data segments that hold LLVM's tables.
      '-Cstrip=none',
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
      // Cargo gives the compiler a member's path from the workspace, and any other path whole.
      const compiledAs = ancestors(file).includes(root) ? portablePath(root, file) : file;
      const path = portablePath(outDir, file);
      return { path, compiledAs, text, functions: ownFunctions(text, mapped) };
    })
    .filter((file) => file.functions.length > 0);
}

/** For an address in the code, where the functions that are written in these files stand. */
function stackEntries(
  module: WasmModule,
  files: SourceFile[],
  root: string,
): (address: number) => StackEntry[] {
  const sourceMap = new SourceMap(module.custom);
  const paths = files.map(({ compiledAs = '' }) => resolve(root, compiledAs));
  return (address) =>
    sourceMap.positionsAt(address).flatMap((position): StackEntry[] => {
      const index = paths.indexOf(resolve(root, position.file));
      const file = files[index];
      const isOwn = file && functionsAt(file, position).length > 0;
      return isOwn ? [[index, position.line, position.column]] : [];
    });
}

/** Whether anything but the panic handler calls `debug_message`. */
function prints(module: WasmModule): boolean {
  const names = namesIn(module, 'functions');
  const roots = [
    ...module.exports.map(({ index }) => index),
    ...module.elements.flatMap(({ content }) => content),
  ];
  const reached = new Set(roots);
  for (const index of reached) {
    const own = module.functions[index - module.imports.length];
    if (!own || PANICKING.test(names.get(index) ?? '')) continue;
    for (const { callee } of scanBody(own.body).sites) reached.add(callee ?? index);
  }
  return module.imports.some(({ name }, at) => name.endsWith('debug_message') && reached.has(at));
}

async function build(
  cargo: Cargo,
  crate: Crate,
  artifactFile: string,
  debugMessages: boolean,
): Promise<CoverageBuild> {
  const { root } = cargo.workspace;
  const outDir = dirname(artifactFile);
  const { module, messages } = await compile(cargo, crate, coverageVariant(crate, debugMessages));
  checkSpans(messages, root);
  const map = readCoverageMap(module);
  const files = sourceFiles(map, crate, root, outDir);
  if (!files.some(({ path }) => path === portablePath(outDir, crate.libraryFile))) {
    throw new InputError(`The compiler counts no function of ${crate.name}`, {
      place: { file: crate.libraryFile },
      hint: 'A macro that rewrites the contract can hide its source. Build with --no-coverage.',
    });
  }
  const tracked = trackCalls(module, stackEntries(module, files, root));
  return {
    codeHash: loadArtifact(artifactFile).codeHash,
    crate: portablePath(outDir, crate.directory),
    counters: map.counters,
    stack: tracked.stack,
    prints: prints(module),
    files,
    wasm: encodeModule(shrink(withoutProfiler(tracked.module), crate.name)),
  };
}

/** The content of the `.coverage` file that goes beside an artifact. */
export async function buildCoverage(
  cargo: Cargo,
  crate: Crate,
  artifactFile: string,
): Promise<Uint8Array> {
  const whole = await build(cargo, crate, artifactFile, true).catch((error: unknown) => {
    // The release build leaves the arguments of `debug_println!` out, so they may not compile.
    if (error instanceof InputError && !error.hint) return undefined;
    throw error;
  });
  if (whole && whole.wasm.length <= MAX_SIZE) return encodeCoverageBuild(whole);
  const lean = await build(cargo, crate, artifactFile, false);
  const obstacle = whole ? 'is too large' : 'does not compile';
  cargo.log?.(
    `warning: ${crate.name} ${obstacle} with debug messages. Its panics will have no text, and debug_println! will print nothing.\n`,
  );
  return encodeCoverageBuild(lean);
}
