// A factory's address binds the owner: no other data or caller gets another account at that address.

import type { Address } from '../../base/address';
import { toHex } from '../../base/bytes';
import { callDirectly } from '../../contract/direct';
import { isDeployed } from '../../devnet/state';
import { address as addressCodec, bytes, decodeOutput, messageInput } from '../../protocol/codecs';
import { SELECTORS } from '../../protocol/selectors';
import { cellsOf, changedCells, type Cells } from '../holdings';
import type { Observation, Stage } from '../stage';
import type { Subject } from '../subject';

const check = 'factory-address';
/** Of the bytes of a factory's data, at most this many are changed one by one. */
const MAX_CHANGES = 256;

/** The data with the stranger's key in place of each that it holds. */
function withStrangersKey({ devnet: { names }, stranger }: Stage, data: Uint8Array): Uint8Array[] {
  return [...names.names()].flatMap((name) =>
    (names.find(name)?.key ? (['sr25519', 'ecdsa', 'ed25519'] as const) : []).flatMap((scheme) => {
      const at = Buffer.from(data).indexOf(names.key(name, scheme).publicKey);
      if (at < 0) return [];
      const changed = Uint8Array.from(data);
      changed.set(names.key(stranger.key, scheme).publicKey, at);
      return [changed];
    }),
  );
}

export async function checkFactory(stage: Stage, subject: Subject): Promise<Observation> {
  const { devnet, stranger } = stage;
  const { names } = devnet;
  const [factory, origin] = [names.address(subject.name), names.address(stranger.key)];
  const accounts = [...names.names()].flatMap((name) => {
    const { account, address } = names.find(name) ?? {};
    const isOwn = account?.factory === factory && !stranger.wallets.includes(name);
    return isOwn && address ? { name, address, data: account.factoryData } : [];
  });
  if (accounts.length === 0)
    return { check, skipped: 'no account of the scenario names it as its factory' };

  /** The storage of the account, if this data and caller give that address. */
  const create = async (
    data: Uint8Array,
    caller: Address,
    wanted: Address,
  ): Promise<Cells | undefined> => {
    const sandbox = await devnet.chain.sandbox();
    const input = messageInput(SELECTORS.createAccount, bytes.enc(data));
    const { output } = await callDirectly(sandbox, { origin: caller, to: factory, input });
    return decodeOutput('Ok', addressCodec, output) === wanted
      ? cellsOf(sandbox, wanted)
      : undefined;
  };
  for (const { name, address, data } of accounts) {
    const exists = await isDeployed(devnet, address);
    const intended = await create(data, devnet.funder.address, address);
    const stride = Math.ceil(data.length / MAX_CHANGES);
    // Once the account exists, nothing shows whether another byte would have mattered.
    const others = [...data.entries()].flatMap(([at, byte]) =>
      exists || at % stride > 0 ? [] : [data.with(at, byte ^ 1)],
    );
    for (const changed of [
      ...withStrangersKey(stage, data),
      ...(exists ? [] : [data]),
      ...others,
    ]) {
      const cells = await create(changed, origin, address);
      if (!cells || !(exists || (intended && changedCells(intended, cells).length > 0))) continue;
      const how = changed === data ? 'with the same data' : 'with data of its own';
      const step = {
        call: `${subject.name}.create_account`,
        from: stranger.key,
        args: [toHex(changed)],
        expect: { returns: { not: name } },
      };
      const happened = `A stranger asked ${subject.name} for an account ${how}, and got the address of ${name} for an account that is set up otherwise.`;
      return { check, suspicion: stage.suspect(happened, step) };
    }
  }
  return { check };
}
