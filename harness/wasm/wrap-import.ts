import type { Code } from './binary';
import { body, op, rewriteBody, scanBody } from './instructions';
import type { WasmModule } from './module';

/** The module with a new function in place of an import. Only that one still calls the import. */
export function wrapImport(module: WasmModule, index: number, ...code: Code[]): WasmModule {
  const type = module.imports[index]?.type;
  if (type === undefined) throw new RangeError(`The module has no import ${index}`);
  const wrapperIndex = module.imports.length + module.functions.length;
  const redirect = (callee: number): number => (callee === index ? wrapperIndex : callee);
  return {
    ...module,
    functions: [
      ...module.functions.map((own) => ({
        ...own,
        body: rewriteBody(scanBody(own.body), (callee) => op.call(redirect(callee))),
      })),
      { type, body: body({}, ...code) },
    ],
    elements: module.elements.map((segment) => ({
      ...segment,
      content: segment.content.map(redirect),
    })),
  };
}
