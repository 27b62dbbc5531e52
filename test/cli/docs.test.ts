import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { EXIT } from '../../harness/base/exit-code';
import { packageFile } from '../../harness/base/package-files';
import { configSchema, loadProjectConfig } from '../../harness/scenario/project-config';
import { cli, tempProject } from './helpers';
import { counting } from './samples';

const [manual, reports] = ['cli', 'reports'].map((page) =>
  readFileSync(packageFile('docs/reference', `${page}.md`), 'utf8'),
) as [string, string];

const sectionOf = (page: string, title: string): string =>
  page.split(`\n## ${title}\n`)[1]?.split('\n## ')[0] ?? '';
const all = (text: string, pattern: RegExp): string[] =>
  [...new Set([...text.matchAll(pattern)].map(([, found]) => found!))].sort();
const firstCells = (text: string): string => all(text, /^\| ([^|]+)\|/gm).join();
const blocks = (text: string, language: string): string[] =>
  [...text.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code!);
const help = async (...command: string[]): Promise<string> =>
  (await cli([...command, '--help'])).stdout;

describe('docs/reference/cli.md', () => {
  test('has every command, with exactly its flags', async () => {
    const commands = all(await help(), /^ {2}aa-devnet (\w+)/gm);
    expect(commands).toContain('run');
    expect(all(manual, /^\| \[`(\w+)`\]/gm)).toEqual(commands);
    for (const command of commands) {
      let text = await help(command);
      for (const inner of all(text, /^ {2}aa-devnet \w+ (\w+)/gm))
        text += await help(command, inner);
      const flags = all(text, /^ {2}(?:-\w, | {4})?--(?!help|version)([\w-]+) {2}/gm);
      const own = sectionOf(manual, command);
      const shared = own.includes('(#backend-flags)') ? sectionOf(manual, 'Backend flags') : '';
      expect({ [command]: all(firstCells(own + shared), /`--([\w-]+)/g) }).toEqual({
        [command]: flags,
      });
    }
  });

  test('has every exit code', () => {
    expect(all(sectionOf(manual, 'Exit codes'), /^\| (\d+)/gm)).toEqual(
      Object.values(EXIT).map(String).sort(),
    );
  });

  test('has every key of the config file, and an example that loads', () => {
    const section = sectionOf(manual, 'The config file');
    expect(all(firstCells(section), /`(\w+)`/g)).toEqual(Object.keys(configSchema.shape).sort());
    const { cwd } = tempProject({ 'example.yaml': blocks(section, 'yaml')[0]! });
    expect(loadProjectConfig(`${cwd}/example.yaml`)).toMatchObject({
      minCoverage: 90,
      weights: { tolerance: 2 },
    });
  });
});

describe('docs/reference/reports.md and the CI guide', () => {
  const project = () =>
    tempProject({ 'scenarios/a.yaml': `${counting('One')}---\n${counting('Two')}` });
  const argsOf = (command: string): string[] =>
    command
      .replace(/.*aa-devnet |#.*/g, '')
      .trim()
      .split(/ +/);
  const guide = readFileSync(packageFile('docs/guides/ci.md'), 'utf8');
  const [github, kubernetes] = blocks(guide, 'yaml').map((text) => parse(text));

  test('has commands that pass', async () => {
    const where = project();
    const commands = blocks(reports, 'sh').flatMap((block) => block.trim().split('\n'));
    for (const command of commands)
      expect([command, (await cli(argsOf(command), where)).code]).toEqual([command, 0]);
    const fields = all(sectionOf(reports, 'JSON'), /`(\w+)`/g);
    const report = JSON.parse(where.read('reports/report.json'));
    const [scenario] = report.scenarios;
    expect(fields).toEqual(
      expect.arrayContaining(
        [report, report.coverage, scenario, ...scenario.steps].flatMap(Object.keys),
      ),
    );
  });

  test('has the code of every warning', () => {
    const sources = readdirSync(packageFile('harness'), { recursive: true, encoding: 'utf8' })
      .filter((file) => /(?<!\.test)\.ts$/.test(file))
      .map((file) => readFileSync(packageFile('harness', file), 'utf8'))
      .join();
    const documented = all(firstCells(sectionOf(reports, 'Warnings')), /`([\w-]+)`/g);
    expect(documented.filter((code) => !sources.includes(`'${code}'`))).toEqual([]);
    expect(documented).toEqual(expect.arrayContaining(all(sources, /code: '([a-z]+-[a-z-]+)'/g)));
  });

  test('has a GitHub recipe whose shards merge', async () => {
    const where = project();
    const commandOf = (job: { steps: { run?: string }[] }): string =>
      job.steps.findLast(({ run }) => run)!.run!;
    for (const index of github.jobs.shard.strategy.matrix.index) {
      await cli(argsOf(commandOf(github.jobs.shard).replace('${{ matrix.index }}', index)), where);
      where.write({ [`shards/shard-${index}/report.json`]: where.read('shard/report.json') });
    }
    const { stdout } = await cli(argsOf(commandOf(github.jobs.merge)), where);
    expect(stdout).toMatch(/2 passed.*\n.*the minimum of 90%/);
  });

  test('has a Kubernetes recipe whose shards merge', async () => {
    const where = project();
    const script = kubernetes.spec.template.spec.containers[0].args[0].replace('exec', 'echo');
    for (let index = 0; index < kubernetes.spec.completions; index++) {
      const env = { PATH: process.env.PATH, JOB_COMPLETION_INDEX: String(index) };
      const command = execFileSync('sh', ['-c', script], { env, encoding: 'utf8' });
      await cli(argsOf(command.replace(' /shards', ' shards')), where);
    }
    expect((await cli(['merge', 'shards'], where)).stdout).toContain('2 passed');
  });
});
