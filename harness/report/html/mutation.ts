import { plural } from '../../base/text';
import { markup, type Markup } from '../markup';
import {
  describeScore,
  diffLines,
  missedIn,
  MUTANT_STATUSES,
  whyMissed,
  type MutantResult,
  type MutantStatus,
  type MutationReport,
} from '../mutation/mutation';
import { placeOf } from '../words';
import { figureTable } from './parts';

function missedCard(mutant: MutantResult): Markup {
  const diff = diffLines(mutant).map((line) =>
    line.startsWith('-')
      ? markup`<span class="failed">${line}</span>\n`
      : markup`<span class="passed">${line}</span>\n`,
  );
  return markup`<div class="card padded alert">
<p><span class="chip failed">${mutant.status}</span> <code>${placeOf(mutant)}</code> in <code>${mutant.function}</code>: ${mutant.description}</p>
<pre class="trace" tabindex="0">${diff}</pre>
<p class="soft">${whyMissed(mutant)}</p></div>\n`;
}

function everyMutant({ mutants }: MutationReport): Markup {
  const head = ['Place', 'Change', 'Status', 'Caught by'].map(
    (title) => markup`<th scope="col">${title}</th>`,
  );
  const rows = mutants.map(
    (mutant) =>
      markup`<tr><td><code>${placeOf(mutant)}</code></td><td>${mutant.description}</td><td>${mutant.status}</td><td>${mutant.killedBy?.name}</td></tr>\n`,
  );
  return markup`<details class="card"><summary class="row">All ${plural(mutants.length, 'mutant')}</summary>
<div class="scroll" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${rows}</tbody></table></div></details>`;
}

export function mutationSection(report: MutationReport): Markup {
  const { gate, counts } = report;
  const style = gate ? (gate.passed ? 'passed' : 'failed') : '';
  const rows = (Object.keys(MUTANT_STATUSES) as MutantStatus[])
    .filter((status) => counts[status] > 0)
    .map((status) => [
      markup`${status} <span class="soft">(${MUTANT_STATUSES[status]})</span>`,
      counts[status],
    ]);
  return markup`<p class="strong ${style}">${describeScore(report)}.</p>
${figureTable(['Status', 'Mutants'], rows)}
${missedIn(report).map(missedCard)}${everyMutant(report)}`;
}
