// A compiled contract as bytes. Only the build that wrote them reads them, so they have no version.

import { assemble, sized, unsigned, vector, WasmReader } from '../../wasm/binary';
import type { CompiledContract } from './compiler';

export function encodeCompiled({
  wasm,
  description,
  initialEnd,
  image,
}: CompiledContract): Uint8Array {
  const segments = image.map(({ offset, content }) => [unsigned(offset), sized(content)]);
  return assemble([sized(wasm), sized(description), unsigned(initialEnd), vector(segments)]);
}

export function decodeCompiled(bytes: Uint8Array): CompiledContract {
  const reader = new WasmReader(bytes);
  const part = (): Uint8Array => reader.take(reader.unsigned());
  return {
    wasm: part(),
    description: part(),
    initialEnd: reader.unsigned(),
    image: reader.vector(() => ({ offset: reader.unsigned(), content: part() })),
  };
}
