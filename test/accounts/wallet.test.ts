// The modular account as a wallet drives it: through harness/sdk, without its metadata.

import fc from 'fast-check';
import { toAddress } from '../../harness/base/address';
import { UNIT } from '../../harness/base/amount';
import { devKey, type KeyPair } from '../../harness/base/keys';
import { loadFixture } from '../../harness/contract/artifact-file';
import { dryRun } from '../../harness/contract/dry-run';
import { sendCall, uploadCode } from '../../harness/contract/send';
import { encodeCalls } from '../../harness/protocol/calls';
import { selectorOf } from '../../harness/protocol/codecs';
import { requiredPrefund } from '../../harness/protocol/cost';
import { counterfactualAccount, type CounterfactualAccount } from '../../harness/protocol/factory';
import {
  encodeModularAccount,
  modularMessages as messages,
  readModularAccount,
  type Credential,
  type ModularAccountSettings,
} from '../../harness/sdk/accounts/modular-account';
import {
  accountCandidates,
  foundedAccount,
  founderHandle,
  memberHandle,
  type AccountSource,
} from '../../harness/sdk/accounts/passkey-account';
import { signUserOp } from '../../harness/sdk/signer';
import {
  keyProver,
  modularSigner,
  passkeyProver,
  type Prover,
} from '../../harness/sdk/signers/modular-signer';
import { devPasskey, type SoftwarePasskey } from '../../harness/sdk/signers/software-passkey';
import { encodeIsValidSignature, inExtension, signMessage } from '../../harness/signers';
import { alice, Deployed, limits, Rig } from '../protocol/rig';

let rig: Rig;
let source: AccountSource;
let factory: Deployed;

Rig.forEachTest(async (started) => {
  rig = started;
  const code = loadFixture('modular_account');
  await uploadCode(rig.chain, alice, code);
  const entryPoint = rig.entryPoint.address;
  factory = await rig.deploy('account_factory', [entryPoint, alice.address, code.codeHash]);
  source = { entryPoint, factory: { address: factory.address, accountCodeHash: code.codeHash } };
});

function credential(key: KeyPair | SoftwarePasskey): Credential {
  if ('scheme' in key) return { scheme: key.scheme as 'sr25519', publicKey: key.publicKey };
  const { publicKey, rpIdHash, requiresVerification, credentialId } = key;
  return { scheme: 'passkey', publicKey, rpIdHash, requiresVerification, credentialId };
}

const proverOf = (passkey: SoftwarePasskey) =>
  passkeyProver([passkey], (hash) => passkey.assert(hash));

const read = (to: string) =>
  readModularAccount(async (input) => {
    return (await dryRun(await rig.chain.state(), { origin: alice.address, to, input })).output;
  });

/** Sends the account's messages to itself, and tells whether that worked or why it was refused. */
async function manage(
  account: string | CounterfactualAccount,
  provers: Prover[],
  inputs: Uint8Array[],
) {
  const fields = typeof account === 'string' ? { sender: account } : account;
  const ample = limits({ refTime: 6n * 10n ** 10n, proofSize: 3_000_000n, storageDeposit: UNIT });
  const op = await rig.op({
    ...fields,
    callData: encodeCalls(inputs.map((data) => ({ to: fields.sender, data }))),
    factoryGasLimit: ample,
    verificationGasLimit: ample,
    callGasLimit: ample,
  });
  const signer = modularSigner(provers);
  const { results, error } = await rig.handle([await signUserOp(op, rig.domain, { signer })]);
  return results[0]?.success ?? error;
}

async function send(from: KeyPair, to: string, input: Uint8Array) {
  return (await sendCall(rig.chain, from, { to, input })).receipt.error?.name ?? 'done';
}

function accountWith(settings: Omit<ModularAccountSettings, 'entryPoint'>) {
  const input = encodeModularAccount({ ...settings, entryPoint: source.entryPoint });
  return counterfactualAccount(source.factory, input);
}

const [bob, charlie, dave] = [devKey('bob'), devKey('charlie'), devKey('dave', 'ecdsa')];
const AA24 = { value: { code: 'AA24' } };

test('an account is founded by a passkey, grows, is recovered, and is found again', async () => {
  const laptop = devPasskey('laptop', { userHandle: founderHandle() });
  const account = foundedAccount(source, laptop);
  const { sender } = account;
  await rig.fund(sender, 50n * UNIT);

  const guardians = { members: [charlie.address], threshold: 1, delay: 1n };
  const session = {
    key: credential(dave),
    validAfter: 5n,
    validUntil: 2n ** 60n,
    feeLimit: 7n * UNIT,
    permissions: [
      { target: bob.address, selector: selectorOf('increment'), limit: 1n },
      { target: undefined, selector: undefined, limit: 2n },
    ],
  };
  const growth = [
    messages.addOwner(credential(bob)),
    messages.setThreshold(2),
    messages.setGuardians(guardians),
    messages.addSession(session),
  ];
  expect(await manage(account, [proverOf(laptop)], growth)).toBe(true);
  expect(await read(sender)).toEqual({
    owners: [credential(laptop), credential(bob)],
    threshold: 2,
    sessions: [session],
    guardians,
    recoveries: [],
  });

  const phone = devPasskey('phone', { userHandle: memberHandle(sender) });
  const owners = { members: [credential(phone)], threshold: 1 };
  expect(await send(charlie, sender, messages.approveRecovery(owners))).toBe('done');
  expect(await send(charlie, sender, messages.withdrawApproval())).toBe('done');
  expect(await send(charlie, sender, messages.approveRecovery(owners))).toBe('done');
  const tidying = [
    messages.cancelRecovery(),
    messages.removeSession(session.key),
    messages.setThreshold(1),
    messages.removeOwner(credential(bob)),
  ];
  expect(await manage(sender, [keyProver(bob), proverOf(laptop)], tidying)).toBe(true);

  await send(charlie, sender, messages.approveRecovery(owners));
  const { recoveries } = await read(sender);
  expect(recoveries).toEqual([
    { owners, approvals: [charlie.address], readyAt: expect.any(BigInt) },
  ]);
  expect(await send(alice, sender, messages.finishRecovery())).toBe('done');

  const candidates = accountCandidates(source, phone.assert(new Uint8Array(32)));
  const listed = (await read(candidates[0]!.address)).owners;
  expect(candidates.map(({ passkey }) => ({ ...passkey, scheme: 'passkey' }))).toContainEqual(
    listed[0],
  );

  // The wallet asks for the phone, and the user answers with the laptop.
  const confused = passkeyProver([phone], (hash) => laptop.assert(hash));
  expect(await manage(sender, [confused], [])).toMatchObject(AA24);
  const either = passkeyProver([laptop, phone], (hash) => phone.assert(hash));
  expect(await manage(sender, [either], [messages.setGuardians()])).toBe(true);
});

test('a session in its full form is encoded, spends, renews and is read back', async () => {
  const period = 3_600_000n;
  const now = async () => (await rig.chain.state()).block.timestamp;
  const session = {
    key: credential(dave),
    validAfter: BigInt(await now()) - period,
    period,
    feeLimit: 7n * UNIT,
    permissions: [
      {
        target: bob.address,
        selector: selectorOf('PSP22::transfer'),
        recipient: charlie.address,
        limit: 1n,
      },
    ],
    paymasters: [{ address: charlie.address, limit: 3n }],
  };
  const account = accountWith({ owners: [credential(bob)], sessions: [session] });
  await rig.fund(account.sender, 50n * UNIT);
  const added = { ...session, key: devKey('eve', 'ed25519') };
  expect(await manage(account, [keyProver(bob)], [messages.addSession(added)])).toBe(true);
  const { scheme, publicKey } = added.key;
  expect((await read(account.sender)).sessions).toEqual([
    session,
    { ...session, key: { scheme, publicKey } },
  ]);

  const op = await rig.op({ sender: account.sender });
  const signed = (options = {}) =>
    signUserOp(op, rig.domain, { signer: modularSigner([keyProver(dave)], options) });
  expect((await rig.handle([await signed()])).error).toMatchObject({ value: { code: 'AA22' } });
  expect((await rig.handle([await signed({ now })])).error).toBeUndefined();
  const [left] = (await read(account.sender)).sessions;
  expect(left!.feeLimit).toBe(session.feeLimit - requiredPrefund(op));
});

test("an extension's signature counts only for the purpose that its text names", async () => {
  const account = accountWith({ owners: [credential(bob)] });
  await rig.fund(account.sender, 50n * UNIT);
  const extension = inExtension(bob);
  const reworded = (reword: (text: string) => string) =>
    keyProver({ ...extension, signRaw: (text) => extension.signRaw(reword(text)) });
  for (const prompt of ['', 'Sign a message as my smart account: ']) {
    expect(await manage(account, [reworded((text) => prompt + text.slice(-66))], [])).toMatchObject(
      AA24,
    );
  }
  expect(await manage(account, [reworded((text) => text)], [])).toBe(true);

  const message = {
    entryPoint: source.entryPoint,
    account: account.sender,
    hash: new Uint8Array(32),
  };
  const signature = await signMessage(message, modularSigner([keyProver(extension)]));
  const input = encodeIsValidSignature(message.hash, signature);
  const { output } = await dryRun(await rig.chain.state(), {
    origin: alice.address,
    to: account.sender,
    input,
  });
  expect([...output]).toEqual([0, 1]);
});

test('any signers pass exactly when they include enough distinct owners', async () => {
  const keys = [bob, charlie, dave, devKey('bob', 'ecdsa'), devKey('eve')];
  const hash = new Uint8Array(32).fill(7);
  const proofs = await Promise.all(keys.map((key) => keyProver(key).prove(hash)));
  const owners = keys.slice(0, 4);
  const accounts: Deployed[] = [];
  for (const threshold of [1, 2, 3, 4]) {
    const { sender, factoryData } = accountWith({ owners: owners.map(credential), threshold });
    await factory.send('create_account', [factoryData]);
    accounts.push(new Deployed(rig.chain, 'modular_account', sender));
  }
  await fc.assert(
    fc.asyncProperty(fc.nat(3), fc.array(fc.nat(4), { maxLength: 7 }), async (index, signers) => {
      const given = signers.map((signer) => proofs[signer]);
      const distinct = new Set(signers.filter((signer) => signer < owners.length));
      const answer = await accounts[index]!.query('is_signed_by_owners', [hash, given]);
      expect(answer).toBe(distinct.size > index);
    }),
    { seed: 5, numRuns: 60 },
  );
});

describe('at its limits', () => {
  const range = <Item>(length: number, make: (index: number) => Item) =>
    Array.from({ length }, (_, index) => make(index));
  const largest = (index: number, idSize = 256) =>
    ({
      ...credential(devPasskey(`p${index}`)),
      credentialId: new Uint8Array(idSize),
    }) as Credential;
  const permission = { target: bob.address, selector: selectorOf('increment'), limit: 0n };
  const sessionOf = (index: number, count = 16) => ({
    key: largest(index),
    validAfter: 0n,
    validUntil: 1n,
    feeLimit: 0n,
    permissions: range(count, () => permission),
  });
  const strangers = (count: number) =>
    range(count, (index) => toAddress(new Uint8Array(32).fill(index)));
  const guardiansOf = (members: string[]) => ({ members, threshold: members.length, delay: 1n });
  const full = () => ({
    owners: range(16, (index) => largest(index)),
    sessions: range(10, (index) => sessionOf(index)),
    guardians: guardiansOf(strangers(10)),
  });
  const deploys = async (settings: Omit<ModularAccountSettings, 'entryPoint'>) =>
    (await factory.dryRun('create_account', [accountWith(settings).factoryData])).outcome.status;

  test('an account can be deployed and read', async () => {
    const { sender, factoryData } = accountWith(full());
    await factory.send('create_account', [factoryData]);
    expect(await read(sender)).toMatchObject(full());
  });

  test.each([
    ['owner', () => ({ owners: range(17, (index) => largest(index, 0)) })],
    ['byte of credential id', () => ({ owners: [largest(0, 257)] })],
    ['session', () => ({ sessions: range(11, (index) => sessionOf(index, 0)) })],
    ['permission', () => ({ sessions: [sessionOf(0, 17)] })],
    ['guardian', () => ({ guardians: guardiansOf(strangers(11)) })],
  ])('one more %s is refused', async (_, excess) => {
    expect(await deploys({ owners: [credential(bob)] })).toBe('returned');
    expect(await deploys({ owners: [credential(bob)], ...excess() })).toBe('reverted');
  });

  test('nine guardians with the largest proposals leave room for the tenth', async () => {
    const guardians = range(10, (index) => devKey(`guardian${index}`));
    const members = guardians.map(({ address }) => address);
    const account = accountWith({ owners: [credential(bob)], guardians: guardiansOf(members) });
    await factory.send('create_account', [account.factoryData]);
    // Two bytes, four passkeys of 356 bytes, and one of 99 and its id: 1536 with an id of 11.
    const proposal = (first: number, idSize: number) => {
      const owners = [...range(4, (index) => largest(index)), largest(4 + first, idSize)];
      return messages.approveRecovery({ members: owners, threshold: 1 });
    };
    for (const [index, guardian] of guardians.entries()) {
      await rig.fund(guardian.address, 10n * UNIT);
      expect(await send(guardian, account.sender, proposal(index, 11))).toBe('done');
    }
    expect((await read(account.sender)).recoveries).toHaveLength(10);
    const oversized = await send(guardians[0]!, account.sender, proposal(0, 12));
    expect(oversized).toBe('Contracts.ContractReverted');
  });
});
