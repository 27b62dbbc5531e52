// A paymaster is not left unpaid when a sender makes its postOp fail.

import { formatUnits } from '../../base/amount';
import { unlessFailed } from '../../base/errors';
import type { UserOperation } from '../../protocol/operation';
import type { CheckOutcome, VetContext } from '../context';
import type { DeclaredEntity } from '../entities';
import { build, type Example } from '../example';
import { cellsOf, changedCells, hasMessage, tokenBalance } from '../holdings';
import { Sponsoring, tokenPaidIn } from './sponsoring';

/** Ways in which a sender makes postOp fail. */
async function sabotagesOf(
  context: VetContext,
  { name }: DeclaredEntity,
  example: Example,
  token: string | undefined,
): Promise<[string, Partial<UserOperation>][]> {
  const limits = example.op.paymasterPostOpGasLimit;
  const sabotages = (['refTime', 'proofSize', 'storageDeposit'] as const).flatMap((figure) =>
    [0n, limits[figure] / 2n].map((value): [string, Partial<UserOperation>] => [
      `gave post_op too little ${figure}`,
      { paymasterPostOpGasLimit: { ...limits, [figure]: value } },
    ]),
  );
  if (!token) return sabotages;
  const { devnet, stranger } = context;
  const balance = await tokenBalance(devnet, await devnet.chain.state(), token, example.step.op);
  for (const [description, message, args] of [
    ['took back its allowance', 'PSP22::approve', [name, 0]],
    ['moved its tokens away', 'PSP22::transfer', [stranger.key, balance, '0x']],
  ] as const) {
    if (!hasMessage(devnet, token, message)) continue;
    const step = {
      ...example.workingStep,
      calls: [{ call: `${token}.${message}`, args: [...args] }],
    };
    const op = await unlessFailed(() => build(context, step));
    if (op)
      sabotages.push([
        `${description} in the operation itself`,
        { ...op, paymasterPostOpGasLimit: limits },
      ]);
  }
  return sabotages;
}

export async function checkPostOp(
  context: VetContext,
  entity: DeclaredEntity,
  example: Example,
  signs: boolean,
): Promise<CheckOutcome> {
  const check = 'paymaster-post-op';
  const { devnet } = context;
  const { name } = entity;
  const sponsoring = new Sponsoring(context, name, example);
  const cells = await cellsOf(await devnet.chain.state(), devnet.names.address(name));
  const honest = await sponsoring.send({});
  const token = tokenPaidIn(honest);
  const counts = !signs && changedCells(cells, honest.cells).length > 0;
  if (!token && !counts) return { check };
  for (const [description, fields] of await sabotagesOf(context, entity, example, token)) {
    const result = await sponsoring.send(fields);
    const isUnpaid = result.postOpFailed && result.loss > 0n && !tokenPaidIn(result);
    // What it has noted in validation, such as credit that is used up, bounds the loss.
    if (!isUnpaid || changedCells(cells, result.cells).length > 0) continue;
    const lack = token ? `got none of ${token}` : 'counted none of it';
    const happened = `A sender ${description}, so post_op failed. ${name} paid ${formatUnits(result.loss)} and ${lack}.`;
    return { check, suspicion: sponsoring.suspect(happened, result) };
  }
  return { check };
}
