import built from './crypto-wasm.json';
import { lazy } from './lazy';

/** The exports of `crypto/`, which `npm run build:fixtures` builds into the JSON file. */
type CryptoFunction = 'blake2b' | 'twox' | 'sr25519_derive' | 'sr25519_sign' | 'sr25519_verify';
type Exports = Record<
  CryptoFunction,
  (output: number, outputLength: number, input: number, inputLength: number) => void
> & { memory: WebAssembly.Memory; __heap_base: WebAssembly.Global };

const PAGE_BYTES = 65_536;

const instance = lazy(() => {
  const binary = atob(built.wasm);
  const code = new Uint8Array(binary.length);
  for (let index = 0; index < code.length; index++) code[index] = binary.charCodeAt(index);
  const exports = new WebAssembly.Instance(new WebAssembly.Module(code)).exports as Exports;
  const free = Number(exports.__heap_base.value);
  return { exports, free, bytes: new Uint8Array(exports.memory.buffer) };
});

/** Runs a function of the module on the inputs, laid end to end. */
export function runCrypto(
  name: CryptoFunction,
  outputLength: number,
  ...inputs: Uint8Array[]
): Uint8Array {
  const module = instance();
  const { exports, free } = module;
  const start = free + outputLength;
  let end = start;
  for (const input of inputs) {
    const missing = end + input.length - module.bytes.length;
    if (missing > 0) {
      exports.memory.grow(Math.ceil(missing / PAGE_BYTES));
      module.bytes = new Uint8Array(exports.memory.buffer);
    }
    module.bytes.set(input, end);
    end += input.length;
  }
  exports[name](free, outputLength, start, end - start);
  return module.bytes.slice(free, start);
}
