import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageFile } from '../../harness/base/package-files';
import { describeFailure } from '../../harness/report/terminal/failure';
import { PLAIN } from '../../harness/report/terminal/terminal';
import { loadSuite, openRunner } from '../../harness/scenario';
import { tempProject } from '../cli/helpers';
import { codeBlocks } from '../markdown';

const docs = readdirSync(packageFile('docs'), { recursive: true, encoding: 'utf8' }).filter(
  (file) => file.endsWith('.md'),
);
const pages = ['README.md', ...docs.map((file) => `docs/${file}`)];
const read = (page) => readFileSync(packageFile(page), 'utf8');

// A block that names a file of the user's, or that is meant to fail, is run by its own page's test.
const examples = pages.flatMap((page) =>
  codeBlocks(page)
    .filter(
      ({ language, code }) => language === 'yaml' && /^name:/m.test(code) && /^steps:/m.test(code),
    )
    .filter(({ code, info }) => !/^[^#\n]*: \.\.?\//m.test(code) && !info.includes('fails'))
    .map(({ line, code }) => [`${page}:${line}`, code]),
);

const runner = openRunner({ failOnSkip: true });
afterAll(() => runner.close());

test.each(examples)('the scenario at %s passes', async (_place, code) => {
  const { cwd } = tempProject({ 'example.yaml': code });
  const { scenarios } = await runner.run(loadSuite([join(cwd, 'example.yaml')]));
  expect(scenarios.flatMap((result) => describeFailure(result, PLAIN))).toEqual([]);
});

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const packed = ['README.md', 'LICENSE', ...JSON.parse(read('package.json')).files];

test.each(pages)('the links of %s lead somewhere, also in the installed package', (page) => {
  const targets = [...read(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, target]) => target);
  const broken = targets.filter((target) => {
    const [path, anchor] = target.split('#');
    const file = path ? join(dirname(page), path) : page;
    const isThere = existsSync(packageFile(file)) && packed.includes(file.split('/')[0]);
    return !isThere || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  expect(docs.filter((file) => !read('README.md').includes(`(docs/${file})`))).toEqual([]);
});

test.each(pages)("%s gives no command that would fetch another's package of our name", (page) => {
  expect(read(page)).not.toMatch(
    /npx (-y |--yes )?aa-devnet|npm (i|install|add)( -\S+)* aa-devnet\b(?!-)/,
  );
});
