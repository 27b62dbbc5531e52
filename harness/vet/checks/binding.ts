// A signature or an approval holds for one operation, on one chain, for as long as it says. The
// operation that is sent is always the example: it is the proof that is made for something else.

import { concat, equalBytes, fromHex, toHex } from '../../base/bytes';
import { blake2_256 } from '../../base/hash';
import { advanceDirectly } from '../../contract/direct';
import type { UserOperation } from '../../protocol/operation';
import type { ValidationData } from '../../protocol/validation';
import { tokenBalance, tokensOf } from '../holdings';
import { handle, REJECTED, validationOf } from '../operations';
import type { Prover, Twist } from '../proofs';
import type { Observation, Suspicion } from '../stage';

const DAY = 86_400_000n;
const ENDS = ['validUntil', 'validAfter'] as const;
const MAX_CHANGED_BYTES = 512;
const LIMIT_FIGURES = ['refTime', 'proofSize', 'storageDeposit'] as const;

function twistsOf({ stage, example: { op }, isAccount }: Prover): [string, Twist][] {
  const { names, bundler } = stage.devnet;
  const other = names.address(stage.stranger.wallets[0]);
  const changed = (name: string, fields: Partial<UserOperation>): [string, Twist] => [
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

export async function checkBinding(prover: Prover): Promise<Observation> {
  const check = 'signature-binding';
  const loose = new Map<string, Uint8Array>();
  let made = 0;
  for (const [name, twist] of twistsOf(prover)) {
    const proof = await prover.make(twist);
    if (proof) made++;
    if (proof && (await prover.accepts(proof))) loose.set(name, proof);
  }
  if (made === 0) return { check, skipped: 'its signer signs no other operation' };
  const [proof] = loose.values();
  if (!proof) return { check };
  const fields = new Intl.ListFormat('en', { type: 'disjunction' }).format(loose.keys());
  const happened = `${prover.subject.name} accepted ${prover.noun} that was made for another ${fields}.`;
  const step = { ...prover.stepOf(await prover.carrying(proof)), ...REJECTED };
  return { check, suspicion: prover.stage.suspect(happened, step) };
}

/** Clears each byte of a paymaster's approval in turn, in case it is part of a price that is not signed. */
export async function checkPrice(prover: Prover): Promise<Observation[]> {
  const { stage, subject, proof } = prover;
  const { devnet } = stage;
  for (const token of prover.isAccount ? [] : tokensOf(devnet)) {
    const had = await tokenBalance(devnet, await devnet.chain.state(), token, subject.name);
    const chargeFor = async (op: UserOperation): Promise<bigint | undefined> => {
      const sandbox = await devnet.chain.sandbox();
      if (!(await handle(devnet, sandbox, op)).execution?.success) return undefined;
      return (await tokenBalance(devnet, sandbox, token, subject.name)) - had;
    };
    const due = (await chargeFor(prover.example.op)) ?? 0n;
    for (const at of due > 0n ? proof.slice(0, MAX_CHANGED_BYTES).keys() : []) {
      const op = await prover.carrying(proof.with(at, 0));
      const paid = await chargeFor(op);
      // Clearing the highest byte of a number takes at least half of it away.
      if (paid === undefined || 3n * paid > 2n * due) continue;
      const happened = `${subject.name} accepted an approval whose byte ${at} was cleared after it was signed, and then took ${paid} of ${token} in place of ${due}.`;
      const suspicion = stage.suspect(happened, { ...prover.stepOf(op), ...REJECTED });
      return [{ check: 'signature-binding', suspicion }];
    }
  }
  return [];
}

async function answerTo(prover: Prover, proof: Uint8Array): Promise<ValidationData | undefined> {
  const validation = await validationOf(prover.stage.devnet, await prover.carrying(proof));
  return prover.isAccount ? validation?.account : validation?.paymaster?.validation;
}

/** Changes one bit of each byte in turn, so it does not matter where and how the window is written. */
async function movedWindow(
  prover: Prover,
  proof: Uint8Array,
  signed: ValidationData,
): Promise<Suspicion | undefined> {
  for (const [at, byte] of proof.slice(0, MAX_CHANGED_BYTES).entries()) {
    const moved = proof.with(at, byte ^ 1);
    const answer = await answerTo(prover, moved);
    if (!answer || answer.signatureFailed) continue;
    const end = ENDS.find((it) => answer[it] !== signed[it]);
    if (!end || !(await prover.accepts(moved))) continue;
    const happened = `${prover.subject.name} accepted ${prover.noun} whose ${end} was changed after it was signed.`;
    return prover.stage.suspect(happened, {
      ...prover.stepOf(await prover.carrying(moved)),
      ...REJECTED,
    });
  }
  return undefined;
}

export async function checkWindow(prover: Prover): Promise<Observation> {
  const check = 'signature-window';
  const { stage, subject, noun } = prover;
  const { devnet } = stage;
  const { timestamp } = (await devnet.chain.state()).block;
  // A key takes a length of time. A module may want that, or a number.
  const withEnd = async (end: string, ...spellings: string[]): Promise<Uint8Array | undefined> => {
    // One that wants a number may take any other text for 0, and not refuse it.
    const misread = await prover.make({ option: [end, 'no time'] });
    for (const spelling of spellings) {
      const proof = await prover.make({ option: [end, spelling] });
      if (proof && !(misread && equalBytes(proof, misread))) return proof;
    }
    return undefined;
  };
  const ending = await withEnd('validUntil', '1h', '1');
  if (ending) {
    const [op, sandbox] = [await prover.carrying(ending), await devnet.chain.sandbox()];
    await advanceDirectly(sandbox, { milliseconds: 2n * DAY, blocks: 1n });
    if (!(await handle(devnet, sandbox, op)).refusal) {
      const happened = `${subject.name} accepted ${noun} after its validUntil.`;
      return {
        check,
        suspicion: stage.suspect(
          happened,
          { advance: '2d' },
          { ...prover.stepOf(op), ...REJECTED },
        ),
      };
    }
  }
  const inAnHour = String(timestamp + 3_600_000);
  const early = await withEnd('validAfter', '1h', inAnHour);
  if (early && (await prover.accepts(early))) {
    const step = { ...prover.stepOf(await prover.carrying(early)), ...REJECTED };
    return {
      check,
      suspicion: stage.suspect(`${subject.name} accepted ${noun} before its validAfter.`, step),
    };
  }
  const current = [
    prover.proof,
    await withEnd('validUntil', '1h', inAnHour),
    await withEnd('validAfter', '-1s', String(timestamp - 1000)),
  ];
  let hasWindow = ending !== undefined || early !== undefined;
  for (const proof of current) {
    const signed = proof && (await answerTo(prover, proof));
    if (!signed || ENDS.every((end) => !signed[end])) continue;
    hasWindow = true;
    const suspicion = await movedWindow(prover, proof, signed);
    if (suspicion) return { check, suspicion };
  }
  if (hasWindow) return { check };
  return {
    check,
    skipped: 'it returns no validity window, and its signer takes no validAfter or validUntil',
  };
}

export async function checkVerdict(prover: Prover): Promise<Observation> {
  const check = 'signature-verdict';
  if (prover.example.isAggregated) return { check, skipped: 'an aggregator checks its signatures' };
  const proof = await prover.make(prover.unrelated());
  if (!proof) return { check, skipped: 'its signer signs no other operation' };
  const op = await prover.carrying(proof);
  const [failure, verdict] = prover.isAccount ? ['AA23', 'AA24'] : ['AA33', 'AA34'];
  if ((await prover.refusalOf(op)) !== failure) return { check };
  const happened = `Given ${prover.noun} that is well formed but wrong, ${prover.subject.name} failed (${failure}) where it should answer BadSignature (${verdict}).`;
  return {
    check,
    suspicion: prover.stage.suspect(happened, {
      ...prover.stepOf(op),
      expect: { rejected: verdict },
    }),
  };
}
