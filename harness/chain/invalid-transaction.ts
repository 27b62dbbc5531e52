import { DevnetError } from '../base/errors';

/** sp-runtime's `InvalidTransaction` in the order of its variants, each with what it means. */
const INVALID = {
  Call: 'the runtime does not expect this call',
  Payment: 'its signer cannot pay the fee',
  Future: 'its nonce is too high',
  Stale: 'its nonce is already used',
  BadProof: 'its signature is wrong',
  AncientBirthBlock: 'its era has ended',
  ExhaustsResources: 'it needs more weight or space than a block has',
  Custom: 'the runtime refuses it for a reason of its own',
  BadMandatory: 'a mandatory call failed',
  MandatoryValidation: 'a mandatory call cannot be submitted',
  BadSigner: 'its signer is not allowed',
};

const UNKNOWN = {
  CannotLookup: 'its signer cannot be looked up',
  NoUnsignedValidator: 'the call cannot be sent unsigned',
  Custom: INVALID.Custom,
};

const MEANINGS = new Map(Object.entries({ ...INVALID, ...UNKNOWN }));

/** The chain will not include an extrinsic. Nothing was mined, and nobody paid. */
export class InvalidTransactionError extends DevnetError {
  /** `reason` is a variant's name, such as `Payment`, `Future` or `Stale`, or `Undecodable`. */
  constructor(
    readonly reason: string,
    meaning = MEANINGS.get(reason) ?? 'it is invalid',
  ) {
    super(`The chain refused the extrinsic (${reason}): ${meaning}`);
  }

  /** From an encoded `TransactionValidityError`. */
  static decode([kind, index = 0]: Uint8Array): InvalidTransactionError {
    const reason = Object.keys(kind === 0 ? INVALID : UNKNOWN)[index];
    return new InvalidTransactionError(reason ?? `Variant${index}`);
  }
}
