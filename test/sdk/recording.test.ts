import { connect, transfer, UNIT } from '../../harness/client';
import { cli, startCli, tempProject } from '../cli/helpers';
import { alice, bob, dave } from './devnet';

test('on a bare devnet, the factory that a wallet asks for is saved and recorded', async () => {
  const { cwd, read } = tempProject();
  const ports = ['--port', '0', '--bundler-port', '0', '--console-port', '0'];
  async function sendOnce(...flags: string[]) {
    const running = startCli(['up', '--json', '--state', 'state', ...ports, ...flags], { cwd });
    const client = await connect(JSON.parse(await running.waitFor('\n')));
    try {
      const account = await client.simpleAccount({ owner: bob });
      await client.transact(alice, transfer(account, 5n * UNIT));
      return await account.send({ calls: [transfer(dave, UNIT)] });
    } finally {
      client.close();
      running.interrupt();
      await running.done;
    }
  }
  const { sender } = await sendOnce('--record', 'recorded.yaml');
  expect(await sendOnce()).toMatchObject({ sender, nonce: 1n });
  expect(read('recorded.yaml')).toContain('op:');
  expect(await cli(['run', '--strict', 'recorded.yaml'], { cwd })).toMatchObject({ code: 0 });
});
