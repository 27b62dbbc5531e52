import type { Devnet } from '../devnet';
import { startDevnet } from '../start';

let devnet: Devnet;
beforeAll(async () => {
  devnet = await startDevnet();
  await devnet.addAccount('vault', { kind: 'multisig', owners: ['bob', 'charlie', 'dave'] });
});
afterAll(() => devnet.close());

const many = Array.from({ length: 17 }, (_, index) => `passkey:p${index}`);
const session = (fields: object) => ({
  kind: 'session',
  sessions: [{ key: 'dave', allow: [], ...fields }],
});

test.each([
  [{ kind: 'multisig', owners: [] }, 'There are no owners', []],
  [{ kind: 'multisig', owners: ['bob'], threshold: 2 }, 'threshold of 2', ['threshold']],
  [{ kind: 'multisig', owners: ['bob', 'sr25519:bob'] }, 'is there already', ['owners', 1]],
  [{ kind: 'multisig', owners: ['bob', 'chralie'] }, 'Unknown key', ['owners', 1]],
  [{ kind: 'multisig', owners: ['paskey:phone'] }, 'names no key', ['owners', 0]],
  [{ kind: 'multisig', owners: ['bls:bob'] }, 'only own an account of kind "bls"', ['owners', 0]],
  [{ kind: 'multisig', owners: many }, 'There are 17 owners', ['owners', 16]],
  [{ kind: 'recovery', guardians: ['eve'], delay: '0s' }, 'The delay is zero', ['delay']],
  [
    { kind: 'modular', owners: ['bob'], recovery: { guardians: ['eve'], threshold: 0 } },
    'threshold of 0',
    ['recovery', 'threshold'],
  ],
  [{ kind: 'multisig', owners: many.slice(0, 14), threshold: 14 }, 'No bundler', ['threshold']],
  [session({ period: '0s' }), 'The period is zero', ['sessions', 0, 'period']],
  [
    session({ allow: [{ transfer: 'eve', to: 'eve' }] }),
    'only with "call"',
    ['sessions', 0, 'allow', 0, 'to'],
  ],
  [
    session({ allow: [{ call: 'vault.owners', to: 'eve' }] }),
    'cannot tell the recipient',
    ['sessions', 0, 'allow', 0, 'to'],
  ],
  [
    session({ allow: [{ call: 'entryPoint.withdraw_stake' }] }),
    'No session key may',
    ['sessions', 0, 'allow', 0, 'call'],
  ],
  [session({ allow: [{ limit: 1 }] }), 'either "call" or', ['sessions', 0, 'allow', 0]],
  [
    session({ allow: [{ call: 'vault.add_owner', transfer: 'eve' }] }),
    'either "call" or',
    ['sessions', 0, 'allow', 0],
  ],
  [
    session({ validAfter: '2h', validUntil: '1h' }),
    'ends before it starts',
    ['sessions', 0, 'validUntil'],
  ],
])('%j is refused where it is wrong', async (options, message, path) => {
  await expect(devnet.addAccount('wallet', options as never)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
    path,
  });
});

test('a misspelt signer is bad input, not a bad signature', async () => {
  await expect(devnet.op('vault', { signers: ['bob', 'chralie'] })).rejects.toMatchObject({
    name: 'InputError',
    path: ['signers', 1],
    hint: 'Did you mean "charlie"?',
  });
});
