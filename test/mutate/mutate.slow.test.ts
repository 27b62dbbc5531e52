import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFile } from '../../harness/base/cache-files';
import { loadArtifact } from '../../harness/contract/artifact-file';
import type { Report } from '../../harness/report/report';
import { cli, spawnCli, tempProject, type Project } from '../cli/helpers';
import { BUNDLE, sampleProject, SOURCE, storing } from '../cli/sample-project';
import { testWith } from '../tools';
import { codeBlocks } from '../markdown';

const withRust = (title: string, body: () => Promise<void>): void =>
  testWith(['Rust 1.85'], title, body);

async function mutate(project: Project, ...flags: string[]) {
  const { code, stdout, stderr } = await spawnCli(['mutate', '--json', ...flags], project).done;
  const report = JSON.parse(stdout) as Report;
  if (!report.mutation) throw new Error(stderr);
  const statuses = report.mutation.mutants.map(({ description, status }) => [description, status]);
  return { code, stderr, report, statuses };
}

/** Every file, with its time and content. */
function filesOf({ cwd }: Project): unknown[] {
  return readdirSync(cwd, { recursive: true, encoding: 'utf8' })
    .map((name) => join(cwd, name))
    .filter((file) => statSync(file).isFile())
    .map((file) => [file, statSync(file).mtimeMs, readFileSync(file, 'base64')]);
}

function copiesOf({ cwd }: Project): string[] {
  const folder = cacheFile('target', 'mutants');
  return readdirSync(folder)
    .map((job) => join(folder, job, 'source', cwd))
    .filter(existsSync);
}

withRust("the tutorial's authorisation check survives until a scenario catches it", async () => {
  const project = tempProject();
  await cli(['init', '--account', 'wallet'], project);
  const blocks = (page: string, wanted: string): string[] =>
    codeBlocks(`docs/${page}.md`)
      .filter(({ language }) => language === wanted)
      .map(({ code }) => code);
  const [[message = '', check = ''], [whole = '']] = [
    blocks('guides/tutorial', 'rust'),
    blocks('guides/tutorial', 'yaml'),
  ];
  const source = 'contracts/crates/wallet/src/lib.rs';
  const indented = message.replace('self.owner = owner;', check.trim().replaceAll('\n', '\n    '));
  project.write({
    [source]: project.read(source).replace('// Your own messages go here.', indented),
    'scenarios/owner.yaml': whole.replace(/ {2}- call: wallet.set_owner\n.*?\n\n/s, ''),
  });
  const lineOf = (text: string): number => project.read(source).split(text)[0]!.split('\n').length;
  const flags = [
    '--file',
    `${source}:${lineOf('pub fn set_owner') + 1}`,
    '--operator',
    'drop-check',
    '--min-score',
    '100',
  ];

  const before = await mutate(project, ...flags, '--report-dir', 'reports');
  expect(before).toMatchObject({
    code: 1,
    report: { mutation: { score: 0, counts: { survived: 1 } } },
  });
  const shown = blocks('reference/mutation', 'text')[0]!
    .trim()
    .replace(/:\d+ in /, `:${lineOf('pub fn set_owner') + 1} in `);
  expect(before.stderr).toContain(shown);
  expect(project.read('reports/index.html')).toContain('- if !account::is_own_operation(&amp;self');

  project.write({ 'scenarios/owner.yaml': whole });
  expect(await mutate(project, ...flags)).toMatchObject({
    code: 0,
    report: { mutation: { score: 100, mutants: [{ killedBy: { file: 'scenarios/owner.yaml' } }] } },
  });

  // An operation that the bundler refuses covers no line, and yet its scenario must be played.
  const [declarations] = whole.split('steps:');
  const step = '{ op: wallet, signers: [eve], expect: { rejected: AA24 } }';
  project.write({ 'scenarios/wallet.yaml': `${declarations}steps: [${step}]` });
  const refused = await mutate(
    project,
    'scenarios/wallet.yaml',
    '--file',
    `${source}:${lineOf('let is_signed')}`,
  );
  expect(refused.statuses).toEqual([[expect.stringContaining('with `true`'), 'killed']]);
});

const EVERY_KIND = `
        #[ink(message)]
        pub fn sum(&self, mut left: u32) -> u32 {
            let mut total = 0u32;
            let step;
            step = 1;
            while left > 0 {
                total = core::hint::black_box(total.wrapping_add(step));
                left -= step;
            }
            let mut unread = 0;
            unread = total;
            unread = 2; // mutate: skip
            total
        }

        #[ink(message)]
        pub fn store(`;

withRust('each kind of mutant is told apart and counted, and no file is touched', async () => {
  const project = sampleProject();
  project.write({
    [SOURCE]: project.read(SOURCE).replace(/\n +#\[ink\(message\)\]\n +pub fn store\(/, EVERY_KIND),
    'scenarios/own.yaml': `${storing()}  - { call: sample.store, args: [50] }\n`,
    'scenarios/sum.yaml': storing()
      .replace('Stores', 'Sums')
      .replace(/\{ call.*/, '{ query: sample.sum, args: [3], expect: { returns: 3 } }'),
  });
  expect((await spawnCli(['run', '--coverage'], project).done).code).toBe(0);
  const files = filesOf(project);

  const { code, statuses, report } = await mutate(
    project,
    '--operator',
    'skip-write',
    '--contract',
    'sample',
  );
  expect(statuses).toEqual([
    ['remove `step = 1`', 'unviable'],
    [expect.stringContaining('remove `total = '), 'killed'],
    ['remove `left -= step`', 'endless'],
    ['remove `unread = total`', 'equivalent'],
    ['remove `unread = 2`', 'skipped'],
    ['remove `self.last = value`', 'survived'],
    [expect.stringContaining('remove `self.by_caller.insert'), 'survived'],
    // Without it, the type of `count` is not known.
    [expect.stringContaining('remove `count = '), 'unviable'],
    ['remove `self.last = 0`', 'uncovered'],
  ]);
  expect([code, report.mutation?.score]).toEqual([0, 40]);
  expect(report.mutation?.mutants.map(({ played }) => played)).toEqual([0, 1, 1, 0, 0, 1, 1, 0, 0]);
  expect(filesOf(project)).toEqual(files);
  expect(copiesOf(project)).toEqual([]);
});

withRust('a scenario that expects an exact code hash kills no mutant', async () => {
  const project = sampleProject();
  const { codeHash } = loadArtifact(join(project.cwd, BUNDLE));
  const pinned = `  - { tx: contracts.removeCode, args: ['${codeHash}'], expect: { fails: Contracts.CodeInUse } }\n`;
  project.write({
    'scenarios/pinned.yaml': storing().replace('Stores', 'Pins') + pinned,
    'scenarios/own.yaml': storing(),
  });
  const { statuses, report } = await mutate(
    project,
    '--operator',
    'drop-check',
    '--file',
    `${SOURCE}:46`,
  );
  expect(statuses).toEqual([['remove the check of `value == 0`', 'survived']]);
  expect(report.warnings).toMatchObject([
    { code: 'depends-on-build', file: 'scenarios/pinned.yaml' },
  ]);
});

withRust(
  'two jobs test a shared crate, and Ctrl-C reports what is known and leaves nothing',
  async () => {
    const project = sampleProject({
      'scenarios/odd.yaml': storing().replace(
        /\{ call.*/,
        '{ query: sample.count_odd, args: [6], expect: { returns: 3 } }',
      ),
    });
    const files = filesOf(project);
    const running = spawnCli(['mutate', '--jobs', '2', '--min-score', '1'], project);
    await running.waitFor('killed      contracts/rules/src/lib.rs');
    expect(copiesOf(project)).toHaveLength(2);
    running.interrupt();
    const { code, stdout } = await running.done;
    expect(code).toBe(130);
    expect(stdout).toMatch(/untested +\d+.*score so far/s);
    expect(copiesOf(project)).toEqual([]);
    expect(filesOf(project)).toEqual(files);
  },
);

withRust('a fuzz step kills a mutant, and leaves no counterexample in the project', async () => {
  const action =
    '{ call: sample.store, args: [{ $between: [1001, 4000] }], expect: { reverts: TooLarge } }';
  const step = `{ fuzz: [sample.store], runs: 5, actions: [${action}] }`;
  const project = sampleProject({
    'scenarios/own.yaml': storing().replace(/\{ call.*/, () => step),
  });
  const files = filesOf(project);
  const killed = await mutate(
    project,
    '--operator',
    'force-condition',
    '--file',
    `${SOURCE}:52`,
    '--shard',
    '2/2',
  );
  expect(killed.statuses).toEqual([[expect.stringContaining('with `false`'), 'killed']]);
  expect(filesOf(project)).toEqual(files);
});
