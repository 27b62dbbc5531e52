import { readFileSync } from 'node:fs';
import { toHex } from '../../harness/base/bytes';
import { packageFile } from '../../harness/base/package-files';
import { devBlsKey } from '../../harness/sdk/signers/bls-signer';
import { codeBlocks } from '../markdown';
import { useRunner } from './runner';

const { play, expectPass } = useRunner();

const fixture = (name: string) => readFileSync(packageFile('fixtures', `${name}.contract`), 'utf8');
const bundles = {
  'account.contract': fixture('simple_account'),
  'paymaster.contract': fixture('verifying_paymaster'),
  'factory.contract': fixture('account_factory'),
};
const bob = devBlsKey('bob');
const [declarations, documented] = codeBlocks('docs/reference/own-contracts.md').map(
  ({ code }) => code,
);

const signedBy = (signer: string) => `
accounts:
  wallet: { bundle: ./account.contract, owner: bob, deposit: 5 UNIT, signer: ${signer} }
steps:
  - { op: wallet, signers: [eve], expect: { rejected: AA24 } }
  - { op: wallet, expect: { events: [entryPoint.AccountDeployed: { sender: wallet }] } }
`;

test.each([
  ['the documented module', 'signer.ts', documented!],
  [
    'an ES module',
    'signer.mjs',
    'export default async (hash, op, c) => c.key(c.signers[0]).sign(hash);',
  ],
  [
    'a CommonJS module',
    'signer.js',
    `const { hex } = require('./hex.js');
     exports.sign = (hash, op, c) => hex(c.key(c.signers[0]).sign(hash));
     exports.stubSignature = () => hex(new Uint8Array(64));`,
  ],
  ['a key', 'bob', ''],
])("a user's account is signed for by %s", (_what, signer, source) =>
  expectPass(signedBy(signer), {
    ...bundles,
    [signer]: source,
    'hex.js': 'exports.hex = (bytes) => `0x${Buffer.from(bytes).toString("hex")}`;',
  }),
);

test.each([
  ['export const sing = () => "0x";', /no function "sign"/, 3],
  ['export const sign = (;', /Cannot load signer\.ts/, 3],
  ['export function sign() { throw new Error("no token"); }', /sign failed: no token/, 5],
  ['export const sign = () => 5;', /sign failed: Expected bytes/, 5],
])("a fault in a signer is the input's: %s", async (source, message, line) => {
  const { failure } = await play(signedBy('signer.ts'), { ...bundles, 'signer.ts': source });
  expect(failure).toMatchObject({ kind: 'input', message: expect.stringMatching(message), line });
});

/** The simple account, with another selector in the metadata of one message. */
function withSelector(label, selector) {
  const account = JSON.parse(bundles['account.contract']);
  account.spec.messages.find((message) => message.label === label).selector = selector;
  return { 'account.contract': JSON.stringify(account) };
}
const OWN = 'accounts: { wallet: { bundle: account.contract, deposit: 5 UNIT } }\nsteps:\n';

test('an account without Execute::execute takes operations, but no calls', async () => {
  const files = withSelector('Execute::execute', '0x01020304');
  await expectPass(`${OWN}  - op: wallet`, files);
  const { failure } = await play(`${OWN}  - op: wallet\n    calls: [{ to: bob }]`, files);
  expect(failure).toMatchObject({ kind: 'input', line: 4 });
  expect(failure?.message).toMatch(/no message Execute::execute/);
});

test('a proxy, whose wildcard answers to any message, may be an account', () =>
  expectPass(`${OWN}  - op: wallet`, withSelector('Account::validate_user_op', '0x9bae9d5e')));

test('the documented declarations work', () =>
  expectPass(`${declarations}steps: [{ op: wallet, paymaster: sponsor }]`, {
    'my_account.contract': bundles['account.contract'],
    'my_paymaster.contract': bundles['paymaster.contract'],
    'my-signer.ts': documented!,
  }));

test("a user's factory and paymaster, declared in any order", () =>
  expectPass(
    `
accounts:
  wallet: { kind: simple, bundle: ./account.contract, owner: bob, factory: maker }
paymasters:
  sponsor: { bundle: ./paymaster.contract, signer: charlie, deposit: 5 UNIT }
  forger: { bundle: ./paymaster.contract, args: { signer: { $key: eve } }, signer: data.ts, deposit: 5 UNIT }
factories:
  maker:
    bundle: ./factory.contract
    args: { account_code_hash: { $code: ./account.contract } }
    stake: { amount: 2 UNIT, delay: 2d }
steps:
  - check: { stake: { maker: 2 UNIT, sponsor: 0 } }
  - op: wallet
    paymaster: { name: forger, zeros: 73 }
    expect: { rejected: AA34 }
  - op: wallet
    paymaster: sponsor
    expect:
      events:
        - entryPoint.AccountDeployed: { sender: wallet, factory: maker, paymaster: sponsor }
`,
    {
      ...bundles,
      'data.ts':
        'export const data = (op: unknown, { options }: any) => new Uint8Array(+options.zeros);',
    },
  ));

test("a user's aggregator checks the signatures of a user's accounts as one", () =>
  expectPass(
    `
aggregators:
  mine: { bundle: ./aggregator.contract, stake: true }
accounts:
  first:
    bundle: ./bls.contract
    args: { aggregator: mine, key_id: { $key: "bls:bob" } }
    signer: ./bls.ts
    owner: bob
    deposit: 5 UNIT
  second: { kind: bls, aggregator: mine, owner: dave, deposit: 5 UNIT }
steps:
  - { op: first, expect: { rejected: true } }
  - { call: mine.register, args: [${toHex(bob.publicKey)}, ${toHex(bob.provePossession())}] }
  - { op: first, signers: [dave], expect: { rejected: true } }
  - { op: first, hold: true }
  - { op: second, hold: true }
  - bundle: once
    expect:
      events:
        - entryPoint.SignatureAggregatorChanged: { aggregator: mine }
        - entryPoint.UserOperationEvent: { sender: first, success: true }
        - entryPoint.UserOperationEvent: { sender: second, success: true }
`,
    {
      'aggregator.contract': fixture('bls_aggregator'),
      'bls.contract': fixture('bls_account'),
      'bls.ts': `
import { blsSigner, devBlsKey } from ${JSON.stringify(packageFile('harness', 'sdk', 'signers', 'bls-signer.ts'))};
export const sign = (hash, op, { signers }) => blsSigner(devBlsKey(signers[0])).sign(hash, op);`,
    },
  ));

test.each(['counter.wasm', 'counter.json'])(
  'code and metadata in two files, named by %s',
  (named) => {
    const { source, ...metadata } = JSON.parse(fixture('counter'));
    const { wasm, ...rest } = source;
    return expectPass(
      `contracts: { c: { bundle: "./out dir/${named}" } }\nsteps: [{ query: c.get, expect: { returns: 0 } }]`,
      {
        'out dir/counter.wasm': Buffer.from(wasm.slice(2), 'hex'),
        'out dir/counter.json': JSON.stringify({ source: rest, ...metadata }),
      },
    );
  },
);

test('output that does not fit the metadata matches nothing', async () => {
  const counter = JSON.parse(fixture('counter'));
  const [get, increment] = ['get', 'increment'].map((label) =>
    counter.spec.messages.find((message: { label: string }) => message.label === label),
  );
  increment.returnType = get.returnType;
  const { failure } = await play(
    'contracts: { c: { bundle: c.json } }\nsteps: [{ call: c.increment, expect: { returns: { not: 7 } } }]',
    { 'c.json': JSON.stringify(counter) },
  );
  expect(failure).toMatchObject({
    kind: 'expectation',
    reason: 'c.increment returned 0x00, which is not a valid u64',
  });
});
