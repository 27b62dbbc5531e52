import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { htmlReport } from '../../harness/report/html/page';
import type { Report } from '../../harness/report/report';
import { describeWithBrowser, launchBrowser } from '../browser';
import { failureWith, reportOf, scenarioResult, stepResult } from '../results';
import { cli, tempProject } from './helpers';
import { counting, sponsored } from './samples';

const project = tempProject({
  'scenarios/a.yaml': counting('Adds two'),
  'scenarios/b.yaml': sponsored('Sends one', 1),
  'scenarios/c.yaml': sponsored('Sends too much', 101),
});
let report: Report;

beforeAll(async () => {
  await cli(['run', '--coverage', '--report-dir', 'out'], project);
  report = JSON.parse(project.read('out/report.json'));
});

const hasGenhtml = spawnSync('genhtml', ['--version']).status === 0;

(hasGenhtml ? test : test.skip)(
  `genhtml reads our totals from lcov.info${hasGenhtml ? '' : ' (skipped: genhtml is not on PATH)'}`,
  () => {
    const args = ['--branch-coverage', '--output-directory', 'genhtml', 'out/lcov.info'];
    const text = execFileSync('genhtml', args, { cwd: project.cwd, encoding: 'utf8' });
    for (const [name, { covered, total }] of Object.entries(report.coverage!.totals)) {
      expect(text).toContain(`(${covered} of ${total} ${name})`);
    }
  },
);

describeWithBrowser('index.html', () => {
  let browser: Browser;
  let page: Page;
  let mishaps: string[];

  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());
  afterEach(() => expect(mishaps).toEqual([]));

  async function open(file: string, options = {}): Promise<void> {
    const url = pathToFileURL(join(project.cwd, file)).href;
    page = await browser.newPage(options);
    mishaps = [];
    page.on('request', (request) => request.url() !== url && mishaps.push(request.url()));
    page.on('console', (message) => mishaps.push(message.text()));
    page.on('pageerror', (error) => mishaps.push(error.message));
    await page.goto(url);
  }

  const shown = (selector: string) => page.locator(`${selector}:visible`).allInnerTexts();

  test('leads from the verdict to the frame that failed', async () => {
    await open('out/index.html');
    expect(await shown('h1')).toEqual(['1 scenario failed']);
    expect(await shown('.trace')).toEqual([]);
    await page.locator('#failures').getByRole('link', { name: 'Sends too much' }).click();
    await page.locator('.trace:visible').waitFor();
    expect((await shown('.trace .failed')).at(-1)).toMatch(/transfer\(.*InsufficientBalance/);
  });

  test("a failure's link works again and again, and lifts a filter that hides it", async () => {
    await open('out/index.html');
    const link = page.locator('#failures').getByRole('link', { name: 'Sends too much' });
    await link.click();
    await page.locator('#scenario-2 > summary').click();
    expect(await shown('.trace')).toEqual([]);
    await page.getByLabel('Filter scenarios').fill('nothing of the kind');
    expect(await shown('#no-match')).toHaveLength(1);
    await link.press('Enter');
    await page.locator('.trace:visible').waitFor();
    expect(await shown('#no-match')).toEqual([]);
    expect(await page.getByLabel('Filter scenarios').inputValue()).toBe('');
  });

  test('lists the lines that never ran, each with a link to it', async () => {
    await open('out/index.html');
    await page.locator('.file > summary', { hasText: 'counter/src/lib.rs' }).click();
    const listed = (await shown('.uncovered a')).map((range) => range.split(/\D/).map(Number));
    const missed = (await shown('tr.missed td:first-child')).map(Number);
    expect(missed.length).toBeGreaterThan(0);
    for (const line of missed) {
      expect(listed.some(([first, last = first]) => first <= line && line <= last)).toBe(true);
    }
    await page.locator('.uncovered a:visible').last().press('Enter');
    expect(await shown('tr.missed:target td:first-child')).toEqual([String(listed.at(-1)[0])]);
  });

  test('opens a step and its frames by keyboard', async () => {
    await open('out/index.html');
    await page.locator('#scenario-0 > summary').press('Enter');
    await page.locator('#scenario-0 .step > summary').first().press('Enter');
    expect((await shown('.trace')).join()).toMatch(/counter.add\(amount: 2\)[^]*emit Counted/);
    await page.locator('.trace summary:visible').press('Enter');
    expect((await shown('.trace')).join()).not.toContain('emit');
  });

  test('filters by text and by status', async () => {
    await open('out/index.html');
    await page.getByLabel('Filter scenarios').fill('sends');
    expect(await shown('[data-status]')).toHaveLength(2);
    await page.getByLabel('Status').selectOption('passed');
    expect(await shown('[data-status]')).toEqual([expect.stringContaining('Sends one')]);
  });

  test("draws each phase as wide as its share of the operation's weight", async () => {
    await open('out/index.html');
    const bar = page.locator('#phases a:text("Sends one") + div .bar');
    const widths = await bar
      .locator('span')
      .evaluateAll((spans) =>
        spans.map((span) => [span.className, span.getBoundingClientRect().width] as const),
      );
    expect(widths.map(([phase]) => phase)).toEqual(
      expect.arrayContaining(['deployment', 'validation', 'paymaster', 'execution', 'entryPoint']),
    );
    const root = report.scenarios[1]!.steps[1]!.trace!.roots[0]!;
    const validation = root.items.find(
      (item) => item.type === 'frame' && item.phase === 'validation',
    ) as typeof root;
    const share =
      new Map(widths).get('validation')! / widths.reduce((sum, [, width]) => sum + width, 0);
    expect(share).toBeCloseTo(Number(validation.refTime) / Number(root.refTime), 2);
  });

  test('marks the lines that ran and those that did not', async () => {
    await open('out/index.html');
    await page.locator('.file > summary', { hasText: 'counter/src/lib.rs' }).click();
    expect((await shown('tr.hit')).join()).toContain('fn add(');
    expect((await shown('tr.missed')).join()).toContain('fn decrement(');
  });

  test('is dark on request, and fits a phone', async () => {
    await open('out/index.html', { colorScheme: 'dark', viewport: { width: 375, height: 700 } });
    const facts = await page.evaluate(() => {
      for (const details of document.querySelectorAll('details')) details.open = true;
      return [
        getComputedStyle(document.body).backgroundColor,
        document.documentElement.scrollWidth,
      ];
    });
    expect(facts).toEqual(['rgb(15, 18, 24)', 375]);
  });

  test("shows a user's markup as text", async () => {
    const text = `"'></pre></title></script><img src=x onerror=alert(1)>`;
    const error = { kind: 'input' as const, message: text, hint: text };
    project.write({
      'markup.html': htmlReport(reportOf([failureWith(text)], { error, backend: text })),
    });
    await open('markup.html');
    expect(await page.locator('img').count()).toBe(0);
    expect(await shown('#failures h3')).toEqual([text]);
  });

  test('shows both ends of a long loop', async () => {
    const steps = Array.from({ length: 5000 }, (_, at) => stepResult({ iteration: [at + 1] }));
    project.write({ 'loop.html': htmlReport(reportOf([scenarioResult({ steps })])) });
    await open('loop.html');
    await page.locator('#scenario-0 > summary').click();
    expect((await shown('.steps')).join()).toMatch(
      /\(pass 100\)[^(]*4,800 more steps[^(]*\(pass 4901\)[^]*\(pass 5000\)/,
    );
  });
});
