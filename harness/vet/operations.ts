// Hands finished operations to the EntryPoint, and writes them as steps.

import { toHex } from '../base/bytes';
import { handleDirectly } from '../bundler/direct';
import type { Execution } from '../bundler/receipts';
import type { Sandbox } from '../chain/chain';
import { dryRun } from '../contract/dry-run';
import type { DevnetContext } from '../devnet/context';
import {
  decodeSimulation,
  encodeSimulateValidation,
  type OpValidation,
} from '../protocol/entry-point';
import type { UserOperation } from '../protocol/operation';
import type { OperationStep } from './context';

export interface Handled {
  /** Why validation refused it, such as `AA24`. */
  readonly refusal: string | undefined;
  readonly execution: Execution | undefined;
}

/** Runs an operation through the EntryPoint. Its changes stay in the sandbox. */
export async function handle(
  { entryPoint, names }: DevnetContext,
  sandbox: Sandbox,
  op: UserOperation,
): Promise<Handled> {
  const bundler = names.address('bundler');
  const bundle = await handleDirectly(sandbox, [op], { entryPoint, bundler });
  const [execution] = bundle.executions();
  const error = bundle.error?.value;
  const code = error && 'code' in error ? error.code : 'failed';
  return { execution, refusal: execution ? undefined : code };
}

/** Why the EntryPoint would refuse it now, if it would. */
export async function refusalOf(
  devnet: DevnetContext,
  op: UserOperation,
): Promise<string | undefined> {
  return (await handle(devnet, await devnet.chain.sandbox(), op)).refusal;
}

/** A step that sends exactly this operation, without the bundler. */
export function exactStep({ names }: DevnetContext, op: UserOperation): OperationStep {
  const { factory, paymaster } = op;
  return {
    op: names.nameOf(op.sender),
    via: 'entryPoint',
    override: {
      nonce: op.nonce,
      factory: factory ? names.nameOf(factory) : null,
      ...(factory && { factoryData: toHex(op.factoryData), factoryGasLimit: op.factoryGasLimit }),
      callData: toHex(op.callData),
      verificationGasLimit: op.verificationGasLimit,
      callGasLimit: op.callGasLimit,
      preVerificationGas: op.preVerificationGas,
      maxFeePerGas: op.maxFeePerGas,
      maxPriorityFeePerGas: op.maxPriorityFeePerGas,
      ...(paymaster && {
        paymaster: names.nameOf(paymaster),
        paymasterData: toHex(op.paymasterData),
        paymasterVerificationGasLimit: op.paymasterVerificationGasLimit,
        paymasterPostOpGasLimit: op.paymasterPostOpGasLimit,
      }),
      signature: toHex(op.signature),
    },
  };
}

/** Like `exactStep`, but the sender signs when the step runs, with the given step's signers. */
export function signedStep(
  devnet: DevnetContext,
  op: UserOperation,
  { signers, signing }: OperationStep,
): OperationStep {
  const { override, ...step } = exactStep(devnet, op);
  const fields = Object.entries(override ?? {}).filter(([key]) => key !== 'signature');
  return {
    ...step,
    ...(signers && { signers }),
    ...(signing && { signing }),
    override: Object.fromEntries(fields),
  };
}

export const REJECTED = { expect: { rejected: true } } as const;

/** What the account and the paymaster answer, unless one of them fails. */
export async function validationOf(
  { chain, entryPoint, names }: DevnetContext,
  op: UserOperation,
): Promise<OpValidation | undefined> {
  const input = encodeSimulateValidation([op]);
  const request = { origin: names.address('bundler'), to: entryPoint, input };
  const simulation = decodeSimulation((await dryRun(await chain.state(), request)).output);
  return simulation?.tag === 'Validated' ? simulation.value[0] : undefined;
}
