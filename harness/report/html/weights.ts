import { PHASES } from '../../protocol/phases';
import { markup, type Content, type Markup } from '../markup';
import type { Report } from '../report';
import { weightsByMessage } from '../weights/by-message';
import { weightByPhase, type Part, type PhaseWeights } from '../weights/by-phase';
import { grouped } from '../words';
import { anchorOf, figureTable, showRefTime } from './parts';

const PARTS: readonly Part[] = [...PHASES, 'entryPoint'];
const BARS_IN_VIEW = 15;

const titleOf = (part: Part): string => (part === 'entryPoint' ? "EntryPoint's own" : part);

function legend(parts: readonly Part[], valueOf?: (part: Part) => string): Markup {
  const keys = parts.map(
    (part) =>
      markup`<span><span class="swatch ${part}"></span>${titleOf(part)} <span class="soft">${valueOf?.(part)}</span></span>`,
  );
  return markup`<div class="legend">${keys}</div>`;
}

function bar({ parts, total }: PhaseWeights, width: number, divisor: number): Markup {
  const segments = PARTS.filter((part) => parts.has(part)).map((part) => {
    const refTime = parts.get(part) ?? 0n;
    const share = (Number(refTime) / Number(total)).toFixed(5);
    return { part, share, title: `${titleOf(part)}: ${showRefTime(refTime / BigInt(divisor))}` };
  });
  const label = segments.map(({ title }) => title).join(', ');
  const spans = segments.map(
    ({ part, share, title }) =>
      markup`<span class="${part}" style="flex:${share}" title="${title}"></span>`,
  );
  return markup`<div class="bar" role="img" aria-label="${label}" style="width:${width.toFixed(2)}%">${spans}</div>`;
}

/** One step's bar, with its figures. */
export function phaseBar(weights: PhaseWeights): Markup {
  const parts = PARTS.filter((part) => weights.parts.has(part));
  return markup`${bar(weights, 100, 1)}${legend(parts, (part) => showRefTime(weights.parts.get(part) ?? 0n))}`;
}

function phaseChart({ scenarios }: Report): Content {
  const rows = scenarios
    .flatMap((scenario) => {
      const weights = weightByPhase(scenario.steps);
      return weights
        ? [{ scenario, weights, mean: weights.total / BigInt(weights.operations) }]
        : [];
    })
    .sort((a, b) => Number(b.mean - a.mean));
  if (rows.length === 0) return false;
  const chart = (shown: typeof rows): Markup => {
    const most = Number(shown[0]?.mean);
    const bars = shown.map(
      ({ scenario, weights, mean }) =>
        markup`<a href="#${anchorOf(scenario)}" title="${scenario.name}">${scenario.name}</a><div>${bar(weights, (100 * Number(mean)) / most, weights.operations)}</div><span class="number">${showRefTime(mean)}</span>\n`,
    );
    return markup`<div class="bars">${bars}</div>`;
  };
  const rest = rows.slice(BARS_IN_VIEW);
  return markup`<h3>By phase <span class="soft">mean ref time of a mined operation, in each scenario</span></h3>
<div class="card padded" id="phases">${legend(PARTS.filter((part) => rows.some(({ weights }) => weights.parts.has(part))))}${chart(rows.slice(0, BARS_IN_VIEW))}
${rest.length > 0 && markup`<details><summary class="soft">${rest.length} lighter, on their own scale</summary>${chart(rest)}</details>`}</div>`;
}

export function weightSection(report: Report): Markup | undefined {
  const rows = weightsByMessage(report).map(
    ({ message, count, refTime, proofSize, storageDeposit }) => [
      markup`<code>${message}</code>`,
      count,
      ...[refTime.min, refTime.median, refTime.max, proofSize.median, storageDeposit.median].map(
        grouped,
      ),
    ],
  );
  if (rows.length === 0) return undefined;
  const titles = [
    'Message',
    'Runs',
    'Min ref time',
    'Median',
    'Max',
    'Median proof size',
    'Median deposit',
  ];
  return markup`${phaseChart(report)}<h3>By message</h3>${figureTable(titles, rows)}`;
}
