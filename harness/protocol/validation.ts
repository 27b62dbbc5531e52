import { Enum, Option, Struct, _void, enhanceCodec, str, type Codec } from 'scale-ts';
import type { Address } from '../base/address';
import { equalBytes, toHex } from '../base/bytes';
import { address, bytes, decodeOutput, u64, type Failure } from './codecs';

/** What an account or a paymaster answered. Times are milliseconds, and both ends are inclusive. */
export interface ValidationData {
  readonly signatureFailed: boolean;
  readonly aggregator?: Address | undefined;
  readonly validAfter: bigint;
  readonly validUntil?: bigint | undefined;
}

export interface PaymasterValidation {
  readonly validation: ValidationData;
  /** `post_op` is called only if this is not empty. */
  readonly context: Uint8Array;
}

export const validationDataCodec: Codec<ValidationData> = enhanceCodec(
  Struct({
    verdict: Enum({ Valid: _void, BadSignature: _void, Aggregator: address }),
    validAfter: u64,
    validUntil: Option(u64),
  }),
  ({ signatureFailed, aggregator, validAfter, validUntil }: ValidationData) => ({
    verdict: aggregator
      ? { tag: 'Aggregator' as const, value: aggregator }
      : { tag: signatureFailed ? ('BadSignature' as const) : ('Valid' as const), value: undefined },
    validAfter,
    validUntil,
  }),
  ({ verdict, validAfter, validUntil }): ValidationData => ({
    signatureFailed: verdict.tag === 'BadSignature',
    aggregator: verdict.value,
    validAfter,
    validUntil,
  }),
);

export const paymasterValidationCodec: Codec<PaymasterValidation> = Struct({
  validation: validationDataCodec,
  context: bytes,
});

const refusal = Enum({ NotEntryPoint: _void, MalformedData: _void, Custom: str });
/** ink!'s own `LangError`, which it reverts with before any message runs. */
const COULD_NOT_READ_INPUT = Uint8Array.of(1, 1);

const FAILURES = {
  Reverted: 'it reverted',
  Trapped: 'it panicked or ran out of weight',
  LimitExceeded: 'it exceeded its storage deposit limit or returned more than 16 KiB',
  NotAContract: 'there is no contract at its address',
  TransferFailed: 'the value could not be transferred',
  MalformedOutput: 'its output is malformed',
} as const satisfies Record<Failure['tag'], string>;

/** In words, why a call failed. Without the callee's ABI, its error can only be given as bytes. */
export function describeFailure({ tag, value }: Failure): string {
  if (!value?.length) return FAILURES[tag];
  if (!equalBytes(value, COULD_NOT_READ_INPUT)) return `it reverted with ${toHex(value)}`;
  return 'it has no such message, or cannot read the arguments';
}

/** The same for a message of the protocol, whose error should be a `Refusal` but need not be. */
export function describeRefusal(failure: Failure): string {
  const decoded = failure.value && decodeOutput('Err', refusal, failure.value);
  if (decoded?.tag === 'Custom') return decoded.value;
  // The caller was the EntryPoint, so `NotEntryPoint` is likely the first variant of another type.
  const meaning = decoded?.tag === 'MalformedData' ? ", the protocol's MalformedData" : '';
  return describeFailure(failure) + meaning;
}
