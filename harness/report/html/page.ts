import { createHash } from 'node:crypto';
import { plural } from '../../base/text';
import { showPercent } from '../coverage/gate';
import { markup, Markup, type Content } from '../markup';
import { caughtShare, missedIn } from '../mutation/mutation';
import { failsStrictly, type Report } from '../report';
import { showDuration } from '../words';
import { coverageSection } from './coverage';
import { mutationSection } from './mutation';
import { failureSection, scenarioSection } from './scenarios';
import { SCRIPT } from './script';
import { STYLE } from './style';
import { warningSection } from './warnings';
import { weightSection } from './weights';

/** Nothing is fetched, and no script runs but ours. */
function policy(): string {
  const digest = createHash('sha256').update(SCRIPT).digest('base64');
  return `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'`;
}

function verdictOf(report: Report): [style: string, text: string] {
  const { passed, failed, interrupted, error, coverage, warnings } = report;
  if (error) return ['failed', 'The run could not finish'];
  if (failed > 0) return ['failed', `${plural(failed, 'scenario')} failed`];
  if (interrupted) return ['skipped', 'The run was interrupted'];
  if (coverage?.gates.some((gate) => !gate.passed)) return ['failed', 'Coverage is too low'];
  if (report.mutation?.gate?.passed === false) return ['failed', 'The mutation score is too low'];
  const warned = plural(warnings.length, 'warning');
  if (failsStrictly(report)) return ['failed', `The run is strict, and has ${warned}`];
  const missed = report.mutation ? missedIn(report.mutation).length : 0;
  if (missed > 0) return ['skipped', `The scenarios miss ${plural(missed, 'mutant')}`];
  if (passed === 0) return ['skipped', 'No scenario ran'];
  const verdict = `${plural(passed, 'scenario')} passed`;
  return warnings.length > 0 ? ['skipped', `${verdict}, with ${warned}`] : ['passed', verdict];
}

function tiles(report: Report): Content {
  const tile = (value: Content, name: string, style = ''): Markup =>
    markup`<div class="card padded"><b class="${style}">${value}</b><span class="soft">${name}</span></div>`;
  const { totals, files = [] } = report.coverage ?? {};
  const warned = report.warnings.length;
  const whose = files.some(({ owner }) => owner === 'user') ? '' : 'shipped ';
  return [
    (['passed', 'failed', 'skipped'] as const).map((status) =>
      tile(report[status], status, report[status] > 0 ? status : 'soft'),
    ),
    warned > 0 &&
      tile(warned, warned === 1 ? 'warning' : 'warnings', report.strict ? 'failed' : 'skipped'),
    report.mutation && tile(showPercent(caughtShare(report.mutation.counts)), 'of mutants caught'),
    totals &&
      (['lines', 'branches', 'functions'] as const).map((name) =>
        tile(showPercent(totals[name]), `of ${whose}${name}`),
      ),
  ];
}

/** One page that needs no other file and no network. */
export function htmlReport(report: Report): string {
  const { error, shard, coverage } = report;
  const [style, verdict] = verdictOf(report);
  const sections = Object.entries({
    Failures: failureSection(report),
    Warnings: warningSection(report),
    Mutants: report.mutation && mutationSection(report.mutation),
    Scenarios: scenarioSection(report),
    Weight: weightSection(report),
    Coverage: coverage && coverageSection(coverage),
  })
    .filter(([, content]) => content)
    .map(([title, content]) => ({ title, content, id: title.toLowerCase() }));
  const about = [
    `aa-devnet ${report.toolVersion}`,
    `${report.backend} backend`,
    ...(shard ? [`shard ${shard.index}/${shard.count}`] : []),
    showDuration(report.durationMs),
  ];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy()}">
<title>${verdict} · aa-devnet</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<p class="soft">${about.join(' · ')}</p>
<h1 class="${style}">${verdict}</h1>
${error && markup`<div class="card padded alert"><pre tabindex="0">${error.message}</pre><p class="soft">${error.hint}</p></div>`}
<div class="tiles">${tiles(report)}</div>
<nav>${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
</header>
<main>
${sections.map(({ id, title, content }) => markup`<section id="${id}"><h2>${title}</h2>\n${content}</section>\n`)}</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.text;
}
