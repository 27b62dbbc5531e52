import { toAddress, type Address } from '../base/address';
import { formatUnits, unusualDecimals } from '../base/amount';
import { toHex, type Hex } from '../base/bytes';
import type { Artifact } from '../contract/artifact';
import { decodeEmission } from '../contract/events';
import { SELECTOR_LENGTH } from '../contract/input';
import { phaseOfInnerCall } from '../protocol/phases';
import { tryDecode } from '../scale/decode';
import { toNamedJson } from '../scale/print';
import type { Value } from '../scale/types';
import type { Json, TraceFrame, TraceItem, TraceNote, TraceStorage } from './call-trace';
import { decodeFrame } from './decode-frame';
import {
  isMocked,
  findStep,
  type Frame,
  type Step,
  type StepLocation,
  type StorageAccess,
} from './frame';
import { findCell, ROOT_CELL } from './storage-names';

/** What is known of the contracts in a trace. */
export interface TraceNames {
  nameOf(address: Address): string | undefined;
  /** The artifact of the code that a frame ran. */
  artifactOf(frame: { codeHash: Hex; address?: Address }): Artifact | undefined;
  entryPoint: Address | undefined;
}

const ID_LENGTH = 32;
/** Every message asks these. */
const ROUTINE = new Set([
  ...['input', 'seal_return', 'value_transferred', 'caller', 'address', 'gas_left'],
  ...['hash_blake2_128', 'hash_blake2_256', 'hash_keccak_256', 'hash_sha2_256'],
]);

class TraceDecoder {
  constructor(
    private readonly names: TraceNames,
    private readonly broken: { step: Step | undefined; rule: string } | undefined,
  ) {}

  frame(frame: Frame): TraceFrame {
    const artifact = this.names.artifactOf(frame);
    const { message, args, result } = (artifact && decodeFrame(frame, artifact)) ?? {};
    const rawResult = frame.output.length > 0 ? toHex(frame.output) : frame.trap;
    const shown = result === undefined ? rawResult : (this.#json(result) ?? undefined);
    const isInner = frame.address === this.names.entryPoint && frame.caller === frame.address;
    const inner = isInner ? phaseOfInnerCall(frame.input) : undefined;
    return {
      type: 'frame',
      kind: frame.kind,
      contract: this.#name(frame.address),
      message: message?.name ?? toHex(frame.input.subarray(0, SELECTOR_LENGTH)),
      args: args === undefined ? toHex(frame.input.subarray(SELECTOR_LENGTH)) : this.#json(args),
      ...(frame.value > 0n &&
        frame.kind !== 'delegate' && { value: String(frame.value), ...unusualDecimals() }),
      outcome: frame.outcome,
      ...(frame.exhausted && { exhausted: frame.exhausted }),
      ...(shown !== undefined && { result: shown }),
      ...(frame.panic !== undefined && { panic: frame.panic }),
      ...(frame.stack && { stack: frame.stack }),
      ...(frame.noStack && { noStack: frame.noStack }),
      refTime: String(frame.refTime),
      refTimeLimit: String(frame.refTimeLimit),
      ...(inner && { phase: inner.phase, operation: inner.index }),
      items: isMocked(frame)
        ? [{ type: 'note', text: 'answered by a mock' }]
        : frame.steps.flatMap((step) => this.#marked(step, artifact) ?? []),
    };
  }

  /** The host call that broke a rule is shown even if it is routine. */
  #marked(step: Step, artifact: Artifact | undefined): TraceItem | undefined {
    const item = this.#item(step, artifact);
    if (step !== this.broken?.step) return item;
    return { ...(item ?? { type: 'note', text: step.name }), violates: this.broken.rule };
  }

  #item(step: Step, artifact: Artifact | undefined): TraceItem | undefined {
    const note = (text: string, succeeded = true): TraceNote =>
      succeeded ? { type: 'note', text } : { type: 'note', text, failed: true };
    switch (step.kind) {
      case 'frame':
        return this.frame(step.frame);
      case 'storage': {
        const item = this.#storage(step, artifact);
        return item && step.unfinished ? note(`${item.access} ${item.field}`, false) : item;
      }
      case 'event': {
        const event = artifact && decodeEmission(artifact.abi, step);
        if (!event) return { type: 'event', fields: toHex(step.data) };
        return { type: 'event', name: event.spec.name, fields: this.#json(event.fields) };
      }
      case 'failedCall':
        return note(`${step.name} ${this.#name(step.target)}: ${step.error}`, false);
      case 'transfer': {
        const text = `transfer ${formatUnits(step.value)} to ${this.#name(step.to)}`;
        return note(step.succeeded ? text : `${text}: TransferFailed`, step.succeeded);
      }
      case 'lookup':
        return note(`${step.name} ${this.#name(step.target)}: ${step.found ? 'found' : 'none'}`);
      case 'code':
        return note(`${step.name} ${step.codeHash}`);
      case 'terminate':
        return note(`terminate, leaving the balance to ${this.#name(step.beneficiary)}`);
      case 'debug':
        return { ...note(`debug: ${step.text.trim().replace(/\s*\n\s*/g, ' ')}`), log: step.text };
      case 'host':
        return ROUTINE.has(step.name) ? undefined : note(step.name);
    }
  }

  #storage(step: StorageAccess, artifact: Artifact | undefined): TraceStorage | undefined {
    const cell = artifact && !step.transient ? findCell(artifact, step.key) : undefined;
    // A contract that keeps all in mappings still reads and writes its empty root struct.
    if (cell?.name === ROOT_CELL && step.value?.length === 0) return undefined;
    const decoded = step.value && cell && tryDecode(cell.type, step.value);
    const checked = step.name.startsWith('contains') && step.existed ? 'present' : undefined;
    const raw = step.value ? toHex(step.value) : checked;
    const value = decoded === undefined ? raw : this.#json(decoded);
    return {
      type: 'storage',
      access: step.access,
      field: cell?.name ?? `${step.transient ? 'transient ' : ''}${toHex(step.key)}`,
      ...(cell && cell.subKey.length > 0 && { key: this.#key(cell.subKey) }),
      ...(value !== undefined && { value }),
    };
  }

  /** A storage layout does not give the type of a mapping's keys, but most are known accounts. */
  #key(key: Uint8Array): Json {
    const parts: string[] = [];
    let rest = key;
    for (; rest.length >= ID_LENGTH; rest = rest.subarray(ID_LENGTH)) {
      const name = this.names.nameOf(toAddress(rest.subarray(0, ID_LENGTH)));
      if (name === undefined) break;
      parts.push(name);
    }
    if (rest.length > 0) parts.push(toHex(rest));
    return parts.length === 1 ? (parts[0] ?? null) : parts;
  }

  #name(address: string): string {
    return this.names.nameOf(address) ?? address;
  }

  #json(value: Value): Json {
    return toNamedJson(value, this.names);
  }
}

/** Where a rule of validation was broken. */
export interface BrokenRule {
  readonly rule?: string | undefined;
  readonly hostCall?: StepLocation | undefined;
}

export function decodeTrace(
  root: Frame,
  names: TraceNames,
  { rule, hostCall }: BrokenRule = {},
): TraceFrame {
  const broken = rule && hostCall ? { rule, step: findStep(root, hostCall) } : undefined;
  return new TraceDecoder(names, broken).frame(root);
}
