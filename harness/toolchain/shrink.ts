import { InputError } from '../base/errors';
import type { Segment, WasmModule } from '../wasm/module';

const ENTRY_POINTS = ['call', 'deploy'];
/** A shorter run of zeros takes less room than the header of another segment. */
const MIN_GAP = 10;

/** Memory starts zeroed, but the linker spells out every zero of an imported one. */
function withoutZeros({ offset, content }: Segment<Uint8Array>): Segment<Uint8Array>[] {
  const runs: { start: number; end: number }[] = [];
  content.forEach((byte, index) => {
    if (byte === 0) return;
    const last = runs.at(-1);
    if (last && index - last.end < MIN_GAP) last.end = index + 1;
    else runs.push({ start: index, end: index + 1 });
  });
  return runs.map(({ start, end }) => ({
    offset: offset + start,
    content: content.subarray(start, end),
  }));
}

/** Turns the linker's output into what pallet-contracts accepts, and drops what it need not store. */
export function shrink(module: WasmModule, crateName: string): WasmModule {
  const exports = module.exports.filter(({ name }) => ENTRY_POINTS.includes(name));
  if (exports.length !== ENTRY_POINTS.length) {
    throw new InputError(`${crateName} does not export \`call\` and \`deploy\``, {
      hint: 'Is the feature "ink-as-dependency" on, or #[ink::contract] behind a cfg?',
    });
  }
  const foreign = module.imports.find((entry) => !/^seal\d+$/.test(entry.module));
  if (foreign) {
    throw new InputError(`${crateName} imports ${foreign.module}.${foreign.name}`, {
      hint: 'pallet-contracts has no such function. It is an undefined symbol of some dependency.',
    });
  }
  return { ...module, exports, data: module.data.flatMap(withoutZeros) };
}
