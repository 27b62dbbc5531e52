import Ajv from 'ajv/dist/2020';
import { userOpToJson } from '../../harness/protocol/operation-json';
import { BundlerRestClient } from '../../harness/sdk/client/rest-client';
import { errorOf, inKey, requestJson, script, Site, UNKNOWN } from './site';

const site = Site.forEachTest();

let openApi, ajv;
beforeAll(async () => {
  openApi = (await requestJson(site.server.port, '/openapi.json')).json;
  ajv = new Ajv({ strict: false }).addSchema(openApi, 'api');
});

function expectToFit(value, ...keys) {
  const pointer = [...keys, 'content', 'application/json', 'schema'].map((key) =>
    encodeURIComponent(String(key).replaceAll('/', '~1')),
  );
  const validate = ajv.getSchema(`api#/paths/${pointer.join('/')}`);
  expect(validate(value) || validate.errors).toBe(true);
}

/** Makes a request, and holds its answer to the description. */
async function rest(route, { hash = '', body } = {}) {
  const answer = await requestJson(site.server.port, route.replace('{hash}', hash), { body });
  expectToFit(answer.json, route, body === undefined ? 'get' : 'post', 'responses', answer.status);
  return answer;
}

test('every answer is as openapi.json describes it', async () => {
  const deployment = await site.deployment('factory');
  const ops = [
    site.op({ ...deployment, paymaster: site.at.paymaster, callData: script({ Mark: 1 }) }),
    site.op({ callData: script({ Refuse: 'no' }) }),
    site.op({ sender: site.at.otherWallet }),
  ];
  for (const [index, op] of ops.map(userOpToJson).entries()) {
    const body = index === 0 ? op : { userOperation: op, entryPoint: site.entryPoint };
    expectToFit(body, '/user-operations', 'post', 'requestBody');
    expect(await rest('/user-operations', { body })).toMatchObject({
      status: 202,
      json: { status: 'pending' },
    });
  }
  expect((await rest('/pool')).json).toHaveLength(3);
  await site.store('otherWallet', 'Trap');
  await site.bundleNow();

  const statuses = [];
  for (const hash of [...ops.map((op) => site.hashOf(op)), UNKNOWN, '0x12']) {
    const { status, json } = await rest('/user-operations/{hash}', { hash });
    statuses.push(`${status} ${json.status ?? json.error.field}`);
  }
  expect(statuses).toEqual([
    '200 included',
    '200 failed',
    '200 dropped',
    '404 unknown',
    '400 hash',
  ]);
  expect((await rest('/reputation')).json).toHaveLength(2);
  expect(await rest('/health')).toMatchObject({
    status: 200,
    json: { status: 'ok', poolSize: 0 },
  });
});

test.each([
  ['no JSON', () => '{', 400, { message: 'The request is not valid JSON' }],
  ['no object', () => '[]', 400, { code: -32602 }],
  [
    'a bad field',
    () => ({ ...userOpToJson(site.op()), signature: 'abc' }),
    400,
    { field: 'signature' },
  ],
  [
    'a refused operation',
    () => userOpToJson(site.op({ nonce: 5n })),
    400,
    { code: -32500, data: { aaCode: 'AA25' } },
  ],
  ['too much', () => ' '.repeat(5 * 2 ** 20), 413, { message: expect.stringContaining('limit') }],
])('a body that is %s is refused', async (_, body, status, error) => {
  expect(await rest('/user-operations', { body: body() })).toMatchObject({
    status,
    json: { error },
  });
});

test('the client speaks it', async () => {
  const client = new BundlerRestClient(`${site.server.httpUrl}/`);
  const hash = await client.send(site.op({ paymaster: site.at.paymaster }));
  expect(await client.pool()).toEqual([await client.status(hash)]);
  expect((await client.status(UNKNOWN)).status).toBe('unknown');
  expect(await client.reputation()).toMatchObject([{ address: site.at.paymaster, opsSeen: '0x1' }]);
  expect((await client.health()).poolSize).toBe(1);
  expect((await errorOf(client.send(site.op({ nonce: inKey(1) + 1n })))).data.aaCode).toBe('AA25');
});
