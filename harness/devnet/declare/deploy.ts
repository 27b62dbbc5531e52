import type * as z from 'zod';
import type { Address } from '../../base/address';
import { NO_BYTES, type Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import type { DispatchError } from '../../chain/dispatch-error';
import { findConstructor } from '../../contract/abi';
import { contractAddress } from '../../contract/address';
import type { Artifact } from '../../contract/artifact';
import { findCodeFault } from '../../contract/code-faults';
import { dryRun } from '../../contract/dry-run';
import { encodeInput } from '../../contract/input';
import { palletAdvice } from '../../contract/pallet-errors';
import { deployContract, uploadCode } from '../../contract/send';
import { bytes, mapping, text, within } from '../../options/options';
import { limits, limitsOf, minedOutcome, orRefused, value } from '../actions/call';
import { signerOf } from '../actions/tx';
import type { Callee } from '../callee';
import { saltFor, type DevnetContext } from '../context';
import { constructorOption, constructorArgs } from '../kinds/constructor-option';
import type { Construction } from '../kinds/kind';
import { mustSucceed, NOTHING_RAN, SetUpError, type Outcome } from '../outcome';
import { bundle, artifactOf, fixture } from './artifact-source';

export const contractOptions = mapping({
  bundle: bundle.optional(),
  fixture: fixture.optional(),
  constructor: constructorOption,
  args: constructorArgs,
  from: text.describe('The key that deploys it; by default alice').optional(),
  value,
  limits,
  salt: bytes.describe('By default one that no other deployment has').optional(),
  address: text.describe('Names a contract that is on the chain already').optional(),
});

export function encodeConstruction(
  { names }: DevnetContext,
  name: string,
  { abi }: Artifact,
  { constructorName, args }: Pick<Construction, 'constructorName' | 'args'>,
): Callee & { input: Uint8Array } {
  const message = within(['constructor'], () => findConstructor(abi, constructorName));
  const input = within(['args'], () => encodeInput(message, args, names));
  return { label: `${name}.${message.name}`, abi, message, input };
}

/** A block says only that the code was rejected. A look at the code, or a dry run, may add why. */
async function refuseCode(
  { chain, funder }: DevnetContext,
  { name, code }: Artifact,
  error: DispatchError,
): Promise<InputError> {
  const sandbox = await chain.sandbox();
  const fault = await findCodeFault(sandbox, funder.address, code);
  const request = { origin: funder.address, code, input: NO_BYTES, salt: NO_BYTES };
  const why = fault?.fact ?? ((await dryRun(sandbox, request)).debugMessage || error.docs);
  return new InputError(`The chain will not take the code of ${name}: ${error.name}. ${why}`, {
    path: ['bundle'],
    hint:
      fault?.hint ??
      'Build it in release mode for pallet-contracts, within the size and with only the host functions that the runtime allows.',
  });
}

/** The input was encoded by the metadata, so code that cannot read it is some other contract's. */
function refuseUnread(code: Artifact, { message }: Callee, outcome: Outcome): Outcome {
  if (outcome.error !== 'CouldNotReadInput') return outcome;
  throw new InputError(
    `The metadata of ${code.name} does not match its code, which has no such constructor "${message.name}"`,
    {
      path: ['bundle'],
      hint: 'Build the contract again, and use the .contract file that the build writes.',
    },
  );
}

const isAboutCode = (error: string): boolean => /^Contracts\.Code(Rejected|TooLarge)$/.test(error);

/** Uploads code, unless the chain has it. */
export async function upload(devnet: DevnetContext, code: Artifact): Promise<Hex> {
  within(['bundle'], () => devnet.register(code));
  const { error } = (await uploadCode(devnet.chain, devnet.funder, code)) ?? {};
  if (!error) return code.codeHash;
  if (isAboutCode(error.name)) throw await refuseCode(devnet, code, error);
  const hint = palletAdvice((await devnet.chain.state()).metadata, error.name);
  const outcome = { ...NOTHING_RAN, status: 'failed', reason: error.name, hint } as const;
  throw new SetUpError(`upload ${code.name}`, outcome);
}

export interface InstantiateOptions
  extends
    Pick<Construction, 'constructorName' | 'args'>,
    Pick<z.output<typeof contractOptions>, 'value' | 'limits' | 'salt'> {
  readonly signer?: KeyPair;
}

/** Deploys a contract and gives it its name. */
export async function instantiate(
  devnet: DevnetContext,
  name: string,
  code: Artifact,
  options: InstantiateOptions,
): Promise<Address> {
  const { chain, names } = devnet;
  const { signer = devnet.funder, salt = saltFor(devnet, name), value } = options;
  const { input, ...callee } = encodeConstruction(devnet, name, code, options);
  const request = {
    artifact: code,
    input,
    salt,
    value,
    ...(await limitsOf(devnet, options.limits)),
  };
  let address = contractAddress({ deployer: signer.address, codeHash: code.codeHash, input, salt });
  within(['bundle'], () => devnet.register(code));
  const forget = names.save();
  // The constructor's events and its trace need the name already.
  names.add({ name, address, artifact: code });
  const deploying = orRefused(devnet, { ...request, origin: signer.address }, async () => {
    const mined = await deployContract(chain, signer, request);
    const { error, ref } = mined.receipt;
    if (error && isAboutCode(error.name)) throw await refuseCode(devnet, code, error);
    if (!mined.address)
      return refuseUnread(code, callee, await minedOutcome(devnet, callee, mined));
    // A runtime may have another way to derive addresses.
    address = mined.address;
    names.add({ name, address, artifact: code });
    // Learning a constructor's weight would take a replay, and a declaration does not report it.
    return { ...NOTHING_RAN, status: 'succeeded', ...(await devnet.tracing.mined(ref)) };
  });
  await mustSucceed(`deploy ${name}`, deploying).catch((error: unknown) => {
    forget();
    names.recall({ name, address, artifact: code });
    throw error;
  });
  return address;
}

export async function deploy(
  devnet: DevnetContext,
  name: string,
  options: z.output<typeof contractOptions>,
): Promise<Address> {
  const code = artifactOf(options);
  const { address: given, constructor: constructorName, args } = options;
  if (given === undefined) {
    const signer = signerOf(devnet, options.from);
    return instantiate(devnet, name, code, { ...options, constructorName, args, signer });
  }
  const [unused] = (['constructor', 'args', 'from', 'value', 'limits', 'salt'] as const).filter(
    (key) => options[key] !== undefined,
  );
  if (unused) {
    const hint = 'A contract with an "address" is not deployed again. Remove one of the two.';
    throw new InputError(`"${unused}" has no effect here`, { path: [unused], hint });
  }
  const address = within(['address'], () => devnet.names.address(given));
  within(['bundle'], () => devnet.register(code));
  devnet.names.add({ name, address, artifact: code });
  return address;
}
