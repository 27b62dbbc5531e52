import { op, rewriteBody, scanBody, type ScannedBody } from './instructions';
import type { WasmModule } from './module';

/** Function indices below this take one byte. */
const SHORT_INDICES = 128;
/** The host functions that a probe itself may have to import. */
const PROBE_IMPORTS = 4;

/**
 * Orders functions, given by their old indices, for a module in which they start at `firstIndex`.
 *
 * The pallet charges for each byte of each function that runs, and a probed module has more
 * functions that want a one-byte index than there are such indices. So a function gives up its
 * short index only when each of its callers has a byte to spare, won by giving a short index to
 * some function that is called often. Where that fails, a few callers grow by a byte.
 */
export function orderFunctions(
  functions: readonly number[],
  firstIndex: number,
  bodies: readonly ScannedBody[],
): number[] {
  const callers = new Map(functions.map((index) => [index, new Map<Caller, number>()]));
  type Caller = { spare: number };
  for (const { sites } of bodies) {
    const caller: Caller = { spare: 0 };
    for (const { start, end, callee } of sites) {
      const calls = callee === undefined ? undefined : callers.get(callee);
      if (callee === undefined || !calls) continue;
      calls.set(caller, (calls.get(caller) ?? 0) + 1);
      caller.spare += end - start - (callee < SHORT_INDICES ? 2 : 3);
    }
  }
  const callsTo = (index: number): [Caller, number][] => [...(callers.get(index) ?? [])];
  const counts = new Map(
    functions.map((index) => [index, callsTo(index).reduce((sum, [, count]) => sum + count, 0)]),
  );
  const rarestFirst = (a: number, b: number): number => (counts.get(a) ?? 0) - (counts.get(b) ?? 0);
  const resize = (index: number, saved: number): void =>
    callsTo(index).forEach(([caller, count]) => (caller.spare += saved * count));

  const short = functions.filter((index) => index < SHORT_INDICES).sort(rarestFirst);
  const long = functions.filter((index) => index >= SHORT_INDICES).sort(rarestFirst);
  const promoted: number[] = [];
  const demoted: number[] = [];
  while (short.length > 0 && firstIndex + short.length + promoted.length > SHORT_INDICES) {
    const free = short.findIndex((index) =>
      callsTo(index).every(([caller, count]) => caller.spare >= count),
    );
    const helper = long.at(-1);
    if (free < 0 && helper !== undefined && rarestFirst(helper, short[0] ?? helper) > 0) {
      resize(helper, 1);
      promoted.push(...long.splice(-1));
    } else {
      const leaving = short.splice(Math.max(free, 0), 1);
      leaving.forEach((index) => resize(index, -1));
      demoted.push(...leaving);
    }
  }
  return [...promoted, ...short, ...demoted, ...long];
}

/** Lengthens a few rare calls by a byte, so that no function of the module grows under a probe. */
export function leaveRoomForProbes(module: WasmModule): WasmModule {
  const scanned = module.functions.map(({ type, body }) => ({ type, body: scanBody(body) }));
  const total = module.imports.length + module.functions.length;
  const counts = Array<number>(Math.min(total, SHORT_INDICES)).fill(0);
  for (const { callee } of scanned.flatMap(({ body }) => body.sites)) {
    if (callee !== undefined && callee < counts.length) counts[callee] = (counts[callee] ?? 0) + 1;
  }
  const displaced = counts.length + module.imports.length + PROBE_IMPORTS - SHORT_INDICES;
  const rarestFirst = [...counts.keys()].sort((a, b) => (counts[a] ?? 0) - (counts[b] ?? 0));
  const padded = new Set(rarestFirst.slice(0, Math.max(0, displaced)));
  const functions = scanned.map(({ type, body }) => ({
    type,
    body: rewriteBody(body, (callee) => (padded.has(callee) ? op.paddedCall : op.call)(callee)),
  }));
  return { ...module, functions };
}
