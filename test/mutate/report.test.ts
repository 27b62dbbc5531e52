import { annotationsOf } from '../../harness/report/github';
import { htmlReport } from '../../harness/report/html/page';
import {
  describeScore,
  mutationReport,
  type MutantResult,
  type MutantStatus,
} from '../../harness/report/mutation/mutation';
import { buildReport, exitCodeOfReport } from '../../harness/report/report';
import { mutationLines } from '../../harness/report/terminal/mutation';
import { PLAIN } from '../../harness/report/terminal/terminal';

const mutant = (status: MutantStatus, code = 'a < b'): MutantResult => ({
  file: 'src/lib.rs',
  line: 7,
  column: 9,
  function: 'pay',
  operator: 'drop-check',
  description: `remove \`${code}\``,
  diff: { removed: [`        ${code}`], added: [] },
  status,
  played: 2,
});
const scored = (statuses: MutantStatus[], minimum?: number) =>
  mutationReport(
    statuses.map((status) => mutant(status)),
    minimum,
  );

test('the score counts what was caught, of what could have been', () => {
  const report = scored([
    'killed',
    'killed',
    'killed',
    'endless',
    'survived',
    'uncovered',
    'unviable',
    'equivalent',
    'skipped',
  ]);
  expect(report.score).toBe(66.6);
  expect(describeScore(report)).toBe('The mutation score is 66.6% (4 of 6 caught)');
});

test.each<[MutantStatus[], number, boolean]>([
  [['killed', 'survived'], 50, true],
  [['killed', 'survived'], 50.1, false],
  [['killed', 'uncovered'], 100, false],
  [['killed', 'unviable', 'equivalent', 'skipped'], 100, true],
  [['killed', 'untested'], 1, false],
  [['unviable'], 1, false],
  [[], 0, true],
])('%j against a minimum of %d passes: %s', (statuses, minimum, passed) => {
  const report = buildReport([], { backend: 'embedded', interrupted: false, durationMs: 0 });
  expect(exitCodeOfReport({ ...report, mutation: scored(statuses, minimum) })).toBe(passed ? 0 : 1);
});

test("the user's source stays text in the terminal, the page and annotations", () => {
  const mutation = mutationReport([mutant('survived', '</pre><img src=x>\x1b[2J')], 100);
  const report = {
    ...buildReport([], { backend: 'embedded', interrupted: false, durationMs: 0 }),
    mutation,
  };
  expect(mutationLines(mutation, PLAIN)).toContain('  - </pre><img src=x>\\u001b[2J');
  const page = htmlReport(report);
  expect(page).toContain('- &lt;/pre&gt;&lt;img src=x&gt;');
  expect(page).toContain('The mutation score is too low');
  expect(page).not.toContain('<img');
  expect(annotationsOf(report).slice(0, 2)).toMatchObject([
    {
      level: 'warning',
      file: 'src/lib.rs',
      line: 7,
      lines: ['- </pre><img src=x>\\u001b[2J', expect.any(String)],
    },
    { lines: [expect.stringContaining('is below the minimum of 100%')] },
  ]);
});
