// Puts code on the chain, by a cheat where the chain forbids that, and explains a refusal.

import { NO_BYTES, type Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { Cheats } from '../../chain/chain';
import type { DispatchError } from '../../chain/dispatch-error';
import type { Artifact } from '../../contract/artifact';
import { isForbidden, uploadByCheat } from '../../contract/by-cheat';
import { findCodeFault } from '../../contract/code-faults';
import { dryRun } from '../../contract/dry-run';
import { palletAdvice } from '../../contract/pallet-errors';
import { uploadCode } from '../../contract/send';
import { within } from '../../options/options';
import type { DevnetContext } from '../context';
import { NOTHING_RAN, SetUpError } from '../outcome';

/** The chain will not take a contract's code. */
export class RefusedCodeError extends InputError {
  constructor(
    name: string,
    error: DispatchError,
    /** What is wrong with the code. */
    readonly fact: string,
    hint = 'Build it in release mode for pallet-contracts, within the size and with only the host functions that the runtime allows.',
  ) {
    super(`The chain will not take the code of ${name}: ${error.name}. ${fact}`, {
      path: ['bundle'],
      hint,
    });
    this.name = InputError.name;
  }
}

/** A block says only that the code was rejected. A look at the code, or a dry run, may add why. */
export async function refuseCode(
  { chain, funder }: DevnetContext,
  { name, code }: Artifact,
  error: DispatchError,
): Promise<InputError> {
  const sandbox = await chain.sandbox();
  const fault = await findCodeFault(sandbox, funder.address, code);
  const request = { origin: funder.address, code, input: NO_BYTES, salt: NO_BYTES };
  const why = fault?.fact ?? ((await dryRun(sandbox, request)).debugMessage || error.docs);
  return new RefusedCodeError(name, error, why, fault?.hint);
}

export const isAboutCode = (error: string): boolean =>
  /^Contracts\.Code(Rejected|TooLarge)$/.test(error);

/** Waits for an extrinsic. If the chain forbids it and has cheats, gives those in place of its result. */
export async function orCheats<Sent>(
  { chain }: DevnetContext,
  sending: Promise<Sent>,
  errorOf: (sent: Sent) => DispatchError | undefined,
): Promise<{ sent: Sent } | { cheats: Cheats }> {
  const { cheats } = chain;
  try {
    const sent = await sending;
    return cheats && isForbidden(errorOf(sent)) ? { cheats } : { sent };
  } catch (error) {
    if (cheats && isForbidden(error)) return { cheats };
    throw error;
  }
}

export const FORBIDDEN_HINT =
  'This chain does not let everyone deploy. Use --fork, which deploys by a cheat.';

/** Uploads code, unless the chain has it. */
export async function upload(devnet: DevnetContext, code: Artifact): Promise<Hex> {
  within(['bundle'], () => devnet.register(code));
  const { chain, funder } = devnet;
  const tried = await orCheats(devnet, uploadCode(chain, funder, code), (sent) => sent?.error);
  const error =
    'sent' in tried
      ? tried.sent?.error
      : await uploadByCheat(chain, tried.cheats, funder.address, code.code);
  if (!error) return code.codeHash;
  if (isAboutCode(error.name)) throw await refuseCode(devnet, code, error);
  const hint = isForbidden(error)
    ? FORBIDDEN_HINT
    : palletAdvice((await chain.state()).metadata, error.name);
  const outcome = { ...NOTHING_RAN, status: 'failed', reason: error.name, hint } as const;
  throw new SetUpError(`upload ${code.name}`, outcome);
}
