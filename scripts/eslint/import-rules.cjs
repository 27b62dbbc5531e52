// Two rules on imports. Unlike those of the usual plugins, they count type imports and `require`.

const { existsSync, readFileSync, statSync } = require('node:fs');
const { dirname, relative, resolve, sep } = require('node:path');
const ts = require('typescript');

const ENDINGS = ['.ts', '.tsx', '/index.ts'];

/** The source files that a text imports by a relative path, each with where it does so. */
function importsIn(file, text) {
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    const paths = ENDINGS.map((ending) => resolve(dirname(file), fileName + ending));
    const target = fileName.startsWith('.') && paths.find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

const saved = new Map();

/** An editor keeps this process alive while files change. */
function savedImportsOf(file) {
  const { mtimeMs } = statSync(file);
  if (saved.get(file)?.mtimeMs !== mtimeMs) {
    saved.set(file, { mtimeMs, imports: importsIn(file, readFileSync(file, 'utf8')) });
  }
  return saved.get(file).imports;
}

/** The files by which `from` imports `to`, if it does. Those in `seen` are known not to. */
function pathBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const { target } of savedImportsOf(from)) {
    const rest = pathBetween(target, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** `check` is given the linted file, and gives what says what is wrong with one of its imports. */
function importRule(schema, check) {
  const create = (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      const problemWith = check(context);
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const message = problemWith(target);
        if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  });
  return { meta: { type: 'problem', schema }, create };
}

const noCircles = importRule([], ({ filename, cwd }) => {
  const seen = new Set();
  return (target) => {
    const path = pathBetween(target, filename, seen);
    const names = path && [filename, ...path].map((file) => relative(cwd, file));
    return names && `These files import each other in a circle: ${names.join(' → ')}`;
  };
});

const layers = importRule([{ type: 'object' }], ({ filename, options: [{ root, order }] }) => {
  const layerOf = (file) => relative(root, file).split(sep)[0];
  // The files in the root itself are entry points, which are above all layers.
  const rankOf = (file) => (dirname(file) === root ? -1 : order.indexOf(layerOf(file)));
  const isPlaced = (file) => dirname(file) === root || rankOf(file) >= 0;
  return (target) => {
    const stray = [filename, target].find((file) => !isPlaced(file));
    if (stray) return `${relative(root, stray)} is in none of the layers.`;
    if (rankOf(target) >= rankOf(filename)) return undefined;
    return `${layerOf(filename)} imports only from the layers below it, and ${layerOf(target)} is above.`;
  };
});

module.exports = { rules: { 'no-circles': noCircles, layers } };
