import { packageFile } from '../../harness/base/package-files';
import { spawnCli } from '../cli/helpers';

test('a seed gives the same search in another process, also through the bundler', async () => {
  const search = async () => {
    const args = ['run', '--json', 'scenarios/fuzz/entry-point-replay.yaml'];
    const { stdout } = await spawnCli(args, { cwd: packageFile() }).done;
    const { fuzz } = JSON.parse(stdout).scenarios[0].steps.at(-1);
    return { ...fuzz, durationMs: undefined };
  };
  const first = await search();
  expect(first).toMatchObject({ mined: true, edges: expect.any(Number) });
  expect(first.edges).toBeGreaterThan(0);
  expect(await search()).toEqual(first);
});
