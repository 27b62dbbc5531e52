// A signature or an approval holds for one operation, on one chain, for as long as it says. The
// operation that is sent is always the example: it is the proof that is made for something else.

import { concat, equalBytes, fromHex, toHex } from '../../base/bytes';
import { blake2_256 } from '../../base/hash';
import { advanceDirectly } from '../../contract/direct';
import type { UserOperation } from '../../protocol/operation';
import type { ValidationData } from '../../protocol/validation';
import type { CheckOutcome, Suspicion } from '../context';
import { tokenBalance, tokensOf } from '../holdings';
import { handle, validationOf } from '../operations';
import type { ProofMaker, Variation } from '../proofs';

const DAY = 86_400_000n;
const ENDS = ['validUntil', 'validAfter'] as const;
const MAX_CHANGED_BYTES = 512;
const LIMIT_FIGURES = ['refTime', 'proofSize', 'storageDeposit'] as const;

function variationsOf({ context, example: { op }, isAccount }: ProofMaker): [string, Variation][] {
  const { names, bundler } = context.devnet;
  const other = names.address(context.stranger.wallets[0]);
  const changed = (name: string, fields: Partial<UserOperation>): [string, Variation] => [
    name,
    { fields },
  ];
  const withLastChanged = (bytes: Uint8Array): Uint8Array =>
    concat(bytes.slice(0, -1), Uint8Array.of((bytes.at(-1) ?? 0) ^ 1));
  const limits = [
    'verificationGasLimit',
    'callGasLimit',
    ...(op.factory ? (['factoryGasLimit'] as const) : []),
    ...(op.paymaster
      ? (['paymasterVerificationGasLimit', 'paymasterPostOpGasLimit'] as const)
      : []),
  ] as const;
  return [
    changed('callData', { callData: withLastChanged(op.callData) }),
    changed('callData', { callData: concat(op.callData, Uint8Array.of(0)) }),
    changed('nonce', { nonce: op.nonce + 1n }),
    changed('nonce key', { nonce: op.nonce ^ (1n << 64n) }),
    ['sender', { fields: { sender: other }, ...(isAccount && { address: other }) }],
    ['chain', { domain: { chainId: toHex(blake2_256(fromHex(bundler.domain.chainId))) } }],
    ['EntryPoint', { domain: { entryPoint: other } }],
    ['paymaster', { fields: { paymaster: other }, ...(!isAccount && { address: other }) }],
    changed('factory', { factory: other }),
    ...(op.factory
      ? [changed('factoryData', { factoryData: withLastChanged(op.factoryData) })]
      : []),
    ...(isAccount && op.paymaster
      ? [changed('paymasterData', { paymasterData: withLastChanged(op.paymasterData) })]
      : []),
    ...(['maxFeePerGas', 'maxPriorityFeePerGas', 'preVerificationGas'] as const).map((name) =>
      changed(name, { [name]: op[name] + 1n }),
    ),
    ...limits.flatMap((name) =>
      LIMIT_FIGURES.map((figure) =>
        changed(name, { [name]: { ...op[name], [figure]: op[name][figure] + 1n } }),
      ),
    ),
  ];
}

export async function checkBinding(proofs: ProofMaker): Promise<CheckOutcome> {
  const check = 'signature-binding';
  const loose = new Map<string, Uint8Array>();
  let made = 0;
  for (const [name, variation] of variationsOf(proofs)) {
    const proof = await proofs.make(variation);
    if (proof) made++;
    if (proof && (await proofs.accepts(proof))) loose.set(name, proof);
  }
  if (made === 0) return { check, skipped: 'its signer signs no other operation' };
  const [proof] = loose.values();
  if (!proof) return { check };
  const fields = new Intl.ListFormat('en', { type: 'disjunction' }).format(loose.keys());
  const happened = `${proofs.entity.name} accepted ${proofs.noun} that was made for another ${fields}.`;
  return { check, suspicion: proofs.suspectAccepted(happened, await proofs.carrying(proof)) };
}

/** Clears each byte of a paymaster's approval in turn, in case it is part of a price that is not signed. */
export async function checkPrice(proofs: ProofMaker): Promise<CheckOutcome[]> {
  const { context, entity, proof } = proofs;
  const { devnet } = context;
  for (const token of proofs.isAccount ? [] : tokensOf(devnet)) {
    const had = await tokenBalance(devnet, await devnet.chain.state(), token, entity.name);
    const chargeFor = async (op: UserOperation): Promise<bigint | undefined> => {
      const sandbox = await devnet.chain.sandbox();
      if (!(await handle(devnet, sandbox, op)).execution?.success) return undefined;
      return (await tokenBalance(devnet, sandbox, token, entity.name)) - had;
    };
    const due = (await chargeFor(proofs.example.op)) ?? 0n;
    for (const at of due > 0n ? proof.slice(0, MAX_CHANGED_BYTES).keys() : []) {
      const op = await proofs.carrying(proof.with(at, 0));
      const paid = await chargeFor(op);
      // Clearing the highest byte of a number takes at least half of it away.
      if (paid === undefined || 3n * paid > 2n * due) continue;
      const happened = `${entity.name} accepted an approval whose byte ${at} was cleared after it was signed, and then took ${paid} of ${token} in place of ${due}.`;
      return [{ check: 'signature-binding', suspicion: proofs.suspectAccepted(happened, op) }];
    }
  }
  return [];
}

async function answerTo(
  proofs: ProofMaker,
  proof: Uint8Array,
): Promise<ValidationData | undefined> {
  const validation = await validationOf(proofs.context.devnet, await proofs.carrying(proof));
  return proofs.isAccount ? validation?.account : validation?.paymaster?.validation;
}

/** Changes one bit of each byte in turn, so it does not matter where and how the window is written. */
async function movedWindow(
  proofs: ProofMaker,
  proof: Uint8Array,
  signed: ValidationData,
): Promise<Suspicion | undefined> {
  for (const [at, byte] of proof.slice(0, MAX_CHANGED_BYTES).entries()) {
    const moved = proof.with(at, byte ^ 1);
    const answer = await answerTo(proofs, moved);
    if (!answer || answer.signatureFailed) continue;
    const end = ENDS.find((it) => answer[it] !== signed[it]);
    if (!end || !(await proofs.accepts(moved))) continue;
    const happened = `${proofs.entity.name} accepted ${proofs.noun} whose ${end} was changed after it was signed.`;
    return proofs.suspectAccepted(happened, await proofs.carrying(moved));
  }
  return undefined;
}

export async function checkWindow(proofs: ProofMaker): Promise<CheckOutcome> {
  const check = 'signature-window';
  const { context, entity, noun } = proofs;
  const { devnet } = context;
  const { timestamp } = (await devnet.chain.state()).block;
  // A key takes a length of time. A module may want that, or a number.
  const withEnd = async (end: string, ...spellings: string[]): Promise<Uint8Array | undefined> => {
    // One that wants a number may take any other text for 0, and not refuse it.
    const misread = await proofs.make({ option: [end, 'no time'] });
    for (const spelling of spellings) {
      const proof = await proofs.make({ option: [end, spelling] });
      if (proof && !(misread && equalBytes(proof, misread))) return proof;
    }
    return undefined;
  };
  const ending = await withEnd('validUntil', '1h', '1');
  if (ending) {
    const [op, sandbox] = [await proofs.carrying(ending), await devnet.chain.sandbox()];
    await advanceDirectly(sandbox, { milliseconds: 2n * DAY, blocks: 1n });
    if (!(await handle(devnet, sandbox, op)).refusal) {
      const happened = `${entity.name} accepted ${noun} after its validUntil.`;
      return { check, suspicion: proofs.suspectAccepted(happened, op, { advance: '2d' }) };
    }
  }
  const inAnHour = String(timestamp + 3_600_000);
  const early = await withEnd('validAfter', '1h', inAnHour);
  if (early && (await proofs.accepts(early))) {
    const happened = `${entity.name} accepted ${noun} before its validAfter.`;
    return { check, suspicion: proofs.suspectAccepted(happened, await proofs.carrying(early)) };
  }
  const current = [
    proofs.proof,
    await withEnd('validUntil', '1h', inAnHour),
    await withEnd('validAfter', '-1s', String(timestamp - 1000)),
  ];
  let hasWindow = ending !== undefined || early !== undefined;
  for (const proof of current) {
    const signed = proof && (await answerTo(proofs, proof));
    if (!signed || ENDS.every((end) => !signed[end])) continue;
    hasWindow = true;
    const suspicion = await movedWindow(proofs, proof, signed);
    if (suspicion) return { check, suspicion };
  }
  if (hasWindow) return { check };
  return {
    check,
    skipped: 'it returns no validity window, and its signer takes no validAfter or validUntil',
  };
}

export async function checkVerdict(proofs: ProofMaker): Promise<CheckOutcome> {
  const check = 'signature-verdict';
  if (proofs.example.isAggregated) return { check, skipped: 'an aggregator checks its signatures' };
  const proof = await proofs.make(proofs.unrelated());
  if (!proof) return { check, skipped: 'its signer signs no other operation' };
  const op = await proofs.carrying(proof);
  const [failure, verdict] = proofs.isAccount ? ['AA23', 'AA24'] : ['AA33', 'AA34'];
  if ((await proofs.refusalOf(op)) !== failure) return { check };
  const happened = `Given ${proofs.noun} that is well formed but wrong, ${proofs.entity.name} failed (${failure}) where it should answer BadSignature (${verdict}).`;
  return {
    check,
    suspicion: proofs.context.suspect(happened, {
      ...proofs.stepOf(op),
      expect: { rejected: verdict },
    }),
  };
}
