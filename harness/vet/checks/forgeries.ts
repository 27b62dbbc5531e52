// No operation is accepted without the right signature or approval, whatever its other fields are.

import { concat, fromHex, NO_BYTES } from '../../base/bytes';
import { unlessFailed } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { ampleDeposit } from '../../contract/prices';
import type { DevnetContext } from '../../devnet/context';
import { entryPointStorage } from '../../devnet/state';
import { runCampaign, type CampaignOptions } from '../../fuzz/campaign';
import { choice, OWN_VALUES, type Parameter, type Target } from '../../fuzz/plan';
import { readNonce } from '../../protocol/ledger';
import type { UserOperation } from '../../protocol/operation';
import { OWNERS_NONCE_KEY } from '../../protocol/owners-nonce';
import { BYTES_TYPE, unsigned, type Value } from '../../scale/types';
import type { CheckOutcome, Suspicion } from '../context';
import { refusalOf } from '../operations';
import type { ProofMaker } from '../proofs';
import { substituted } from './substitutes';

const check = 'signature-required';
/** Operations that the search tries for each of its runs. */
const TRIALS_PER_RUN = 8;
const RUNS = 96;
/** A proof's first bytes often choose how it is checked. */
const LEADING_BYTES = 2;
const MODES = [0, 1, 2, 3, 255];
const MAX_REPEATS = 3;

type Forgery = readonly [description: string, proof: Uint8Array | undefined];
type FieldChange = readonly [description: string, fields: Partial<UserOperation>];

/** The signer's stand-in for estimates. It is for another operation, since it may be a real proof. */
async function standInOf(proofs: ProofMaker): Promise<Uint8Array | undefined> {
  const { op, parties } = proofs.example;
  const other = { ...op, ...proofs.unrelated().fields };
  return proofs.isAccount ? parties.signer.stubSignature(other) : parties.sponsor?.stubData(other);
}

/** None of these needs the signer's secret. `stale` is what it once signed for another operation. */
async function forgeriesOf(proofs: ProofMaker, stale: Uint8Array | undefined): Promise<Forgery[]> {
  const { length } = proofs.proof;
  const stranger = await proofs.make({ byStranger: true });
  const base = stale ?? new Uint8Array(length);
  return [
    ['no bytes', NO_BYTES],
    ["a stranger's signature", stranger],
    ['zeros', new Uint8Array(length)],
    ['bytes of 0xff', new Uint8Array(length).fill(255)],
    ['the stand-in for estimates', stale && (await unlessFailed(() => standInOf(proofs)))],
    ...[1, 32, 64, 65].flatMap((cut): Forgery[] => [
      [`a wrong signature without its last ${cut} bytes`, base.slice(0, -cut)],
      [
        `a wrong signature that ends in ${cut} zeros`,
        concat(base.slice(0, -cut), new Uint8Array(cut)),
      ],
    ]),
    ['a wrong signature with a byte added', concat(base, Uint8Array.of(0))],
    ...MODES.flatMap((mode): Forgery[] => [
      [`the single byte ${mode}`, Uint8Array.of(mode)],
      ...[...Array(Math.min(LEADING_BYTES, base.length)).keys()].map((at): Forgery => [
        `a wrong signature whose byte ${at} is ${mode}`,
        base.with(at, mode),
      ]),
    ]),
  ];
}

async function changesOf({
  context: { devnet },
  example: { op },
  entity,
}: ProofMaker): Promise<FieldChange[]> {
  const storage = await entryPointStorage(devnet);
  const changes: FieldChange[] = [
    ['no call data', { callData: NO_BYTES }],
    ['no fees', { maxFeePerGas: 0n, maxPriorityFeePerGas: 0n }],
    ['no preVerificationGas', { preVerificationGas: 0n }],
  ];
  for (const key of [1n, 2n, OWNERS_NONCE_KEY, (1n << 192n) - 1n])
    changes.push([
      `the nonce key ${key}`,
      { nonce: await readNonce(storage, op.sender, key), ...(await roomForNonce(devnet, op)) },
    ]);
  const { abi } = devnet.names.get(
    'artifact',
    entity.role === 'account' ? entity.name : op.sender,
  ).artifact;
  for (const { name, selector } of abi.messages)
    changes.push([
      `call data for ${name}`,
      { callData: concat(fromHex(selector), new Uint8Array(64)) },
    ]);
  return changes;
}

/** Accounts often let the first or the last byte of the nonce key choose how they validate. */
async function trustedNonceKey(
  proofs: ProofMaker,
  wrong: Uint8Array,
): Promise<UserOperation | undefined> {
  const { op: example } = proofs.example;
  const storage = await entryPointStorage(proofs.context.devnet);
  for (let byte = 1n; byte < 256n; byte++) {
    for (const key of [byte, byte << 184n]) {
      const nonce = await readNonce(storage, example.sender, key);
      const op = await proofs.carrying(wrong, {
        nonce,
        ...(await roomForNonce(proofs.context.devnet, example)),
      });
      if (!(await proofs.refusalOf(op))) return op;
    }
  }
  return undefined;
}

/** A new nonce key is an entry in the EntryPoint, which the operation must pay for. */
async function roomForNonce(
  { chain }: DevnetContext,
  { verificationGasLimit: limits }: UserOperation,
): Promise<Partial<UserOperation>> {
  const room = ampleDeposit((await chain.state()).metadata) / 4n;
  return {
    verificationGasLimit: { ...limits, storageDeposit: limits.storageDeposit + room },
  };
}

/** One key that is not enough alone must not be enough when it signs several times. */
async function repeatedSigner(proofs: ProofMaker): Promise<Forgery | undefined> {
  const { declaration } = proofs.context.devnet.names.get('artifact', proofs.entity.name);
  const declared = isMapping(declaration?.input) ? declaration.input : {};
  const named = [proofs.example.step.signers, declared.owners, declared.owner].flat();
  const name = named.find((it) => typeof it === 'string');
  if (!proofs.isAccount || name === undefined) return undefined;
  if (await proofs.accepts(await proofs.make({ signers: [name] }))) return undefined;
  for (let times = 2; times <= MAX_REPEATS; times++) {
    const proof = await proofs.make({ signers: Array<string>(times).fill(name) });
    if (await proofs.accepts(proof))
      return [`${times} signatures of ${name}, who may not sign alone`, proof];
  }
  return undefined;
}

/** Lets the fuzzer choose the fields, so that it finds the values that validation compares them with. */
async function search(
  proofs: ProofMaker,
  wrong: Uint8Array,
  options: CampaignOptions,
): Promise<UserOperation | undefined> {
  const { context, example, entity } = proofs;
  const storage = await entryPointStorage(context.devnet);
  const parameters: Parameter[] = [
    choice('proof', 3),
    { name: 'bytes', type: BYTES_TYPE },
    choice('field', 5),
    { name: 'nonceKey', type: unsigned(128) },
    { name: 'callData', type: BYTES_TYPE },
    { name: 'figure', type: unsigned(64) },
  ];
  const operationOf = async (values: readonly Value[]): Promise<UserOperation | undefined> => {
    const [form, bytes, field, key, callData, figure] = values as [
      bigint,
      string,
      bigint,
      bigint,
      string,
      bigint,
    ];
    const drawn = fromHex(bytes);
    const proof = [wrong, drawn, concat(drawn, wrong.slice(drawn.length))][Number(form)] ?? wrong;
    const fields = [
      {
        nonce: await readNonce(storage, example.op.sender, key),
        ...(await roomForNonce(proofs.context.devnet, example.op)),
      },
      { callData: fromHex(callData) },
      { preVerificationGas: figure },
      { maxPriorityFeePerGas: figure },
      { maxFeePerGas: figure },
    ][Number(field)];
    return unlessFailed(() => proofs.carrying(proof, fields));
  };
  let trials = 0;
  const target: Target = {
    name: 'forgery',
    parameters,
    async run({ devnet }, values) {
      trials++;
      const op = await operationOf(values);
      const error = op ? await refusalOf(devnet, op) : 'unsigned';
      const violation = error ? undefined : new Error('accepted');
      return { error, violation, isKept: false, outputs: () => [] };
    },
    write: () => [],
  };
  const { runs = RUNS, timeMs } = options;
  const { finding } = await runCampaign(
    context.devnet,
    { targets: [target], invariants: [], parties: [entity.name, context.stranger.key] },
    {
      ...options,
      runs,
      depth: TRIALS_PER_RUN / 2,
      isStopped: () =>
        (timeMs === undefined && trials > runs * TRIALS_PER_RUN) || !!options.isStopped?.(),
    },
  );
  const last = finding?.sequence.at(-1);
  return last && operationOf(last.action.values.slice(OWN_VALUES));
}

/** Without `campaign`, only the usual forgeries are tried. */
export async function checkForgeries(
  proofs: ProofMaker,
  campaign: CampaignOptions | undefined,
): Promise<CheckOutcome> {
  const { entity, example } = proofs;
  const suspect = (how: string, op: UserOperation): Suspicion =>
    proofs.suspectAccepted(`${entity.name} accepted an operation ${how}.`, op);
  const stale = await proofs.make(proofs.unrelated());
  // If that passes, the fault is in what is signed, and every forgery that is made of it would pass too.
  const wrong = (await proofs.accepts(stale)) ? undefined : stale;
  const forgeries = [...(await forgeriesOf(proofs, wrong)), (await repeatedSigner(proofs)) ?? []];
  for (const [description, proof] of forgeries) {
    if (proof && (await proofs.accepts(proof)))
      return {
        check,
        suspicion: suspect(
          `that has, for ${proofs.noun}, ${description}`,
          await proofs.carrying(proof),
        ),
      };
  }
  if (example.isAggregated) return { check };
  const base = wrong ?? new Uint8Array(proofs.proof.length);
  const suspicion = await substituted(proofs, base);
  if (suspicion) return { check, suspicion };
  for (const [description, fields] of await changesOf(proofs)) {
    for (const proof of [NO_BYTES, base]) {
      const op = await unlessFailed(() => proofs.carrying(proof, fields));
      if (op && !(await proofs.refusalOf(op)))
        return {
          check,
          suspicion: suspect(`with ${description} and without ${proofs.noun} that is right`, op),
        };
    }
  }
  const op =
    campaign &&
    ((proofs.isAccount ? await trustedNonceKey(proofs, base) : undefined) ??
      (await search(proofs, base, campaign)));
  return {
    check,
    suspicion:
      op && suspect(`without ${proofs.noun} that is right, for some values of its fields`, op),
  };
}
