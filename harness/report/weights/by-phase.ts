import type { Phase } from '../../protocol/phases';
import type { StepResult } from '../../scenario/result';
import type { CallTrace, TraceFrame } from '../../trace/call-trace';

/** `entryPoint` is what the EntryPoint uses around the phases. */
export type Part = Phase | 'entryPoint';

export interface PhaseWeights {
  operations: number;
  /** Ref time, of all those operations together. */
  parts: Map<Part, bigint>;
  total: bigint;
}

function phaseFrames(frame: TraceFrame): TraceFrame[] {
  if (frame.phase) return [frame];
  return frame.items.flatMap((item) => (item.type === 'frame' ? phaseFrames(item) : []));
}

/** Where the ref time of these steps' operations went; nothing if none was mined and traced. */
export function weightByPhase(steps: readonly StepResult[]): PhaseWeights | undefined {
  const mined = steps.filter(({ operations }) =>
    operations?.some(({ status }) => status === 'succeeded' || status === 'reverted'),
  );
  const roots = mined.flatMap(({ trace }): CallTrace['roots'] => trace?.roots ?? []);
  const sum: PhaseWeights = { operations: 0, parts: new Map(), total: 0n };
  const add = (part: Part, refTime: bigint): void => {
    sum.parts.set(part, (sum.parts.get(part) ?? 0n) + refTime);
  };
  for (const root of roots) {
    const frames = phaseFrames(root);
    if (frames.length === 0) continue;
    sum.operations += new Set(frames.map(({ operation }) => operation)).size;
    sum.total += BigInt(root.refTime);
    add('entryPoint', BigInt(root.refTime));
    for (const { phase = 'execution', refTime } of frames) {
      add(phase, BigInt(refTime));
      add('entryPoint', -BigInt(refTime));
    }
  }
  return sum.operations > 0 ? sum : undefined;
}
