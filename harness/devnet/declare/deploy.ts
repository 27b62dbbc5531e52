import type * as z from 'zod';
import type { Address } from '../../base/address';
import { InputError } from '../../base/errors';
import type { Cheats, Sandbox } from '../../chain/chain';
import { findConstructor } from '../../contract/abi';
import { contractAddress } from '../../contract/address';
import { withCode, type Artifact } from '../../contract/artifact';
import { instantiateByCheat, isForbidden } from '../../contract/by-cheat';
import { findFixture } from '../../contract/code-registry';
import { codeHashAt, hasCode } from '../../contract/contract-state';
import { withPalletsLocks } from '../../contract/earlier-pallets';
import { encodeInput } from '../../contract/input';
import { deployContract, type DeployOptions } from '../../contract/send';
import { bytes, mapping, text, within } from '../../options/options';
import {
  actionOf,
  dryOutcome,
  limits,
  limitsOf,
  minedOutcome,
  orRefused,
  value,
} from '../actions/call';
import { callerOf, from, type Caller } from '../actions/caller';
import type { Callee } from '../callee';
import { saltFor, type DevnetContext } from '../context';
import { constructorOption, constructorArgs } from '../kinds/constructor-option';
import type { Construction } from '../kinds/kind';
import type { Named } from '../names';
import {
  mustSucceed,
  NOTHING_RAN,
  SetUpError,
  type Action,
  type DeployOutcome,
  type Outcome,
} from '../outcome';
import { bundle, artifactOf, fixture } from './artifact-source';
import { FORBIDDEN_HINT, isAboutCode, orCheats, refuseCode, upload } from './upload';

const source = { bundle: bundle.optional(), fixture: fixture.optional() };

const deployment = mapping({
  ...source,
  constructor: constructorOption,
  args: constructorArgs,
  from,
  value,
  limits,
  salt: bytes.describe('By default one that no other deployment has').optional(),
});

export const contractOptions = deployment.extend({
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

export interface InstantiateOptions
  extends
    Pick<Construction, 'constructorName' | 'args'>,
    Pick<z.output<typeof contractOptions>, 'value' | 'limits' | 'salt'> {
  readonly signer?: Caller;
}

/** A deployment whose input is checked. It gives its contract a name, unless it fails. */
export interface PreparedDeployment extends Action<DeployOutcome> {
  readonly named: Named;
}

/** Learning what a constructor consumed takes a replay, which `isMeasured` asks for. */
function prepareInstantiation(
  devnet: DevnetContext,
  name: string,
  artifact: Artifact,
  { isMeasured, ...options }: InstantiateOptions & { isMeasured: boolean },
): PreparedDeployment {
  const { chain, names } = devnet;
  const { salt = saltFor(devnet, name), value } = options;
  const signer: Caller = options.signer ?? devnet.funder;
  const { input, ...callee } = encodeConstruction(devnet, name, artifact, options);
  const { codeHash } = artifact;
  let address = contractAddress({ deployer: signer.address, codeHash, input, salt });
  within(['bundle'], () => devnet.register(artifact));

  async function sendByCheat(cheats: Cheats, given: DeployOptions): Promise<Outcome> {
    const request = { ...given, origin: signer.address, code: codeHash, salt };
    const state = await chain.state();
    const result = await instantiateByCheat(chain, cheats, request);
    if (result.address && !result.reverted)
      names.add({ name, address: (address = result.address), artifact });
    const before = (): Promise<Sandbox> => chain.sandbox({ block: state.block.hash });
    return {
      ...(await dryOutcome(devnet, callee, {
        request,
        result,
        state: await chain.state(),
        before,
      })),
      ...(await devnet.tracing.queried(request, result, state)),
      returned: undefined,
    };
  }

  async function send(request: DeployOptions): Promise<Outcome> {
    // The code's own deposit is the funder's to pay.
    if (signer.submit) await upload(devnet, artifact);
    const tried = await orCheats(
      devnet,
      deployContract(chain, signer, request),
      (sent) => sent.receipt.error,
    );
    if ('cheats' in tried) {
      if (await hasCode(await chain.state(), codeHash)) return sendByCheat(tried.cheats, request);
      // It may be only the upload that is forbidden.
      await upload(devnet, artifact);
      return send(request);
    }
    const mined = tried.sent;
    const { error, ref } = mined.receipt;
    if (isForbidden(error))
      return { ...(await minedOutcome(devnet, callee, mined)), hint: FORBIDDEN_HINT };
    if (error && isAboutCode(error.name)) throw await refuseCode(devnet, artifact, error);
    if (!mined.address)
      return refuseUnread(artifact, callee, await minedOutcome(devnet, callee, mined));
    // A runtime may have another way to derive addresses.
    address = mined.address;
    names.add({ name, address, artifact });
    if (isMeasured) return { ...(await minedOutcome(devnet, callee, mined)), returned: undefined };
    return { ...NOTHING_RAN, status: 'succeeded', ...(await devnet.tracing.mined(ref)) };
  }

  async function run(): Promise<DeployOutcome> {
    const request = {
      artifact,
      input,
      salt,
      value,
      ...(await limitsOf(devnet, options.limits, signer)),
    };
    const forget = names.save();
    // The constructor's events and its trace need the name already.
    names.add({ name, address, artifact });
    let outcome: Outcome | undefined;
    try {
      outcome = await orRefused(devnet, { ...request, origin: signer.address }, () =>
        send(request),
      );
      return outcome.status === 'succeeded' ? { ...outcome, address } : outcome;
    } finally {
      if (outcome?.status !== 'succeeded') {
        forget();
        names.recall({ name, address, artifact });
      }
    }
  }
  return { ...actionOf(callee, run), named: { name, address, artifact } };
}

/** A shipped contract is deployed with whatever means of locking code this pallet has. */
async function fitted(devnet: DevnetContext, artifact: Artifact): Promise<Artifact> {
  const code = withPalletsLocks((await devnet.chain.state()).metadata, artifact.code);
  if (code === artifact.code || !findFixture(artifact.codeHash)) return artifact;
  const renamed = withCode(artifact, code);
  // Coverage knows it by the shipped code, which is what that file holds.
  delete renamed.file;
  devnet.register(artifact);
  devnet.names.code.add(artifact, renamed.codeHash);
  devnet.tracing.coverage?.alias(renamed.codeHash, artifact.codeHash);
  return renamed;
}

/** Deploys a contract and gives it its name. */
export async function instantiate(
  devnet: DevnetContext,
  name: string,
  code: Artifact,
  options: InstantiateOptions,
): Promise<Address> {
  const prepared = prepareInstantiation(devnet, name, await fitted(devnet, code), {
    ...options,
    isMeasured: false,
  });
  await mustSucceed(`deploy ${name}`, prepared.run());
  return devnet.names.address(name);
}

function constructionOf(
  devnet: DevnetContext,
  options: z.output<typeof deployment>,
): InstantiateOptions {
  return {
    ...options,
    args: options.args,
    constructorName: options.constructor,
    signer: callerOf(devnet, options.from),
  };
}

export const deployOptions = deployment.extend({
  deploy: text.describe('Deploys a contract under this name'),
});

/** A deployment whose failure is an outcome. */
export function prepareDeploy(
  devnet: DevnetContext,
  options: z.output<typeof deployOptions>,
): PreparedDeployment {
  within(['deploy'], () => devnet.names.checkFree(options.deploy));
  const construction = { ...constructionOf(devnet, options), isMeasured: true };
  return prepareInstantiation(devnet, options.deploy, artifactOf(options), construction);
}

export const attachOptions = mapping({
  ...source,
  attach: text.describe('Gives this name to a contract that is on the chain by now'),
  address: text.describe('Where it is'),
});

/** Checks the options, and gives the name with the function that adds it. */
export function prepareAttach(
  devnet: DevnetContext,
  options: z.output<typeof attachOptions>,
): { named: Named; run(): Promise<Address> } {
  const { chain, names } = devnet;
  const { attach: name } = options;
  within(['attach'], () => names.checkFree(name));
  const artifact = artifactOf(options);
  const address = within(['address'], () => names.address(options.address));
  const named = { name, address, artifact };
  async function run(): Promise<Address> {
    if (!(await codeHashAt(await chain.state(), address))) {
      const reason = `there is no contract at ${names.nameOf(address)}`;
      const hint = 'Check the address, and that the step which creates the contract comes first.';
      throw new SetUpError(`attach ${name}`, { ...NOTHING_RAN, status: 'failed', reason, hint });
    }
    within(['bundle'], () => devnet.register(artifact));
    names.add(named);
    return address;
  }
  return { named, run };
}

export async function deploy(
  devnet: DevnetContext,
  name: string,
  options: z.output<typeof contractOptions>,
): Promise<Address> {
  const code = artifactOf(options);
  const { address: given } = options;
  if (given === undefined) return instantiate(devnet, name, code, constructionOf(devnet, options));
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
