// Only the EntryPoint gets through validation, execution and postOp.

import { fromHex, NO_BYTES, toHex, type Hex } from '../../base/bytes';
import { decodeInput } from '../../contract/input';
import type { WrittenStep } from '../../fuzz/plan';
import { spell } from '../../fuzz/values/spell';
import { encodeCalls } from '../../protocol/calls';
import { bytes, messageInput, u128 } from '../../protocol/codecs';
import { requiredPrefund } from '../../protocol/cost';
import {
  encodeUserOp,
  userOperation,
  userOpHash,
  type UserOperation,
} from '../../protocol/operation';
import { SELECTORS } from '../../protocol/selectors';
import { asFields } from '../../scale/value';
import type { CheckOutcome, VetContext } from '../context';
import type { DeclaredEntity } from '../entities';
import type { Example } from '../example';
import { validationOf } from '../operations';

const check = 'entry-point-only';
const POST_OP_MODES = [0, 1];

async function inputsOf(
  context: VetContext,
  { role }: DeclaredEntity,
  op: UserOperation,
): Promise<Uint8Array[]> {
  const { devnet, stranger } = context;
  const withOp = (selector: Hex, ...rest: Uint8Array[]): Uint8Array =>
    messageInput(
      selector,
      encodeUserOp(op),
      fromHex(userOpHash(op, devnet.bundler.domain)),
      ...rest,
    );
  if (role === 'account') {
    const to = devnet.names.address(stranger.key);
    return [
      ...[1n, 0n].map((missing) => withOp(SELECTORS.validateUserOp, u128.enc(missing))),
      encodeCalls([{ to, value: 1n }]),
      withOp(SELECTORS.executeUserOp),
      // An account without `Execute` has a message of its own for this.
      op.callData,
    ];
  }
  const postOpContext = (await validationOf(devnet, op))?.paymaster?.context ?? NO_BYTES;
  const cost = requiredPrefund(op);
  return [
    withOp(SELECTORS.validatePaymasterUserOp, u128.enc(cost)),
    ...POST_OP_MODES.flatMap((mode) =>
      [cost / 2n, 0n].map((actual) =>
        messageInput(
          SELECTORS.postOp,
          Uint8Array.of(mode),
          bytes.enc(postOpContext),
          u128.enc(actual),
          u128.enc(1n),
        ),
      ),
    ),
  ];
}

export async function checkCallers(
  context: VetContext,
  entity: DeclaredEntity,
  example: Example | undefined,
): Promise<CheckOutcome> {
  const { devnet, stranger } = context;
  const { names } = devnet;
  const { address, artifact } = names.get('artifact', entity.name);
  const [wallet] = stranger.wallets;
  const op =
    example?.op ??
    userOperation(
      entity.role === 'account'
        ? { sender: address }
        : { sender: names.address(wallet), paymaster: address },
    );
  await context.arrange({ transfer: wallet, from: stranger.key, value: '100 UNIT' });
  const open = new Map<string, WrittenStep>();
  const tried = new Set<string>();
  for (const input of await inputsOf(context, entity, op)) {
    const decoded = input.length > 0 ? decodeInput(artifact.abi.messages, input) : undefined;
    if (!decoded?.args || tried.has(toHex(input))) continue;
    tried.add(toHex(input));
    const { message } = decoded;
    const values = asFields(decoded.args);
    const call = `${entity.name}.${message.name}`;
    const args = message.args.fields.map(({ name = '', type }) =>
      spell(type, values[name] ?? null, names),
    );
    // A guard may tell keys from contracts, so both try.
    for (const step of [
      { call, from: stranger.key, args },
      { op: wallet, via: 'entryPoint', calls: [{ call, args }] },
    ]) {
      if (!open.has(call) && (await context.attempt(step)).status === 'succeeded')
        open.set(call, step);
    }
  }
  if (tried.size === 0)
    return { check, skipped: "its metadata has none of the protocol's messages" };
  const [first] = open.values();
  const happened = `A stranger, who is not the EntryPoint, was allowed to call ${[...open.keys()].join(' and ')}.`;
  return {
    check,
    suspicion: first && context.suspect(happened, { ...first, expect: { reverts: true } }),
  };
}
