import { WasmReader } from '../../wasm/binary';
import { OPCODE, skipImmediates } from '../../wasm/instructions';
import type { WasmModule } from '../../wasm/module';

/** What a call of a function may do. Its caller checks for only these. */
export interface Effects {
  /** A host function may end the frame. */
  halts: boolean;
  growsMemory: boolean;
  /** It calls other functions of the contract. */
  nests: boolean;
}

export const ANY_EFFECT: Effects = { halts: true, growsMemory: true, nests: true };

/** For each function, the imports first. */
export function effectsOf({ imports, functions }: WasmModule): Effects[] {
  const effects: Effects[] = imports.map(() => ({ halts: true, growsMemory: false, nests: false }));
  const callers = Array.from(
    { length: imports.length + functions.length },
    () => new Set<Effects>(),
  );
  for (const { body } of functions) {
    const own: Effects = { halts: false, growsMemory: false, nests: false };
    effects.push(own);
    const reader = new WasmReader(body);
    reader.vector(() => [reader.unsigned(), reader.byte()]);
    while (!reader.done) {
      const opcode = reader.byte();
      if (opcode === OPCODE.call) {
        const callee = reader.unsigned();
        callers[callee]?.add(own);
        own.nests ||= callee >= imports.length;
        continue;
      }
      if (opcode === OPCODE.callIndirect) Object.assign(own, ANY_EFFECT);
      if (opcode === OPCODE.memoryGrow) own.growsMemory = true;
      skipImmediates(reader, opcode);
    }
  }

  const callersOf = new Map(effects.map((each, index) => [each, callers[index] ?? []]));
  for (const effect of ['halts', 'growsMemory'] as const) {
    const reached = new Set(effects.filter((each) => each[effect]));
    for (const each of reached) {
      each[effect] = true;
      for (const caller of callersOf.get(each) ?? []) reached.add(caller);
    }
  }
  return effects;
}
