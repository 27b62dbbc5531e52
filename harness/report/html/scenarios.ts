import { createColors } from 'picocolors';
import { formatUnits } from '../../base/amount';
import { plural } from '../../base/text';
import type { MessageStatistics } from '../../fuzz/statistics';
import { printValue } from '../../scale/print';
import type { OperationResult, ScenarioResult, StepResult } from '../../scenario/result';
import { markup, type Content, type Markup } from '../markup';
import type { Report } from '../report';
import { describeFailure } from '../terminal/failure';

import { weightByPhase } from '../weights/by-phase';
import { describeErrors, fuzzFacts, grouped, placeOf, showDuration, stepTitle } from '../words';
import { anchorOf, facts, mark, showRefTime } from './parts';
import { traceTree } from './trace';
import { phaseBar } from './weights';

/** Of a long loop, only this many steps are shown at each end. report.json has them all. */
const STEPS_AT_EACH_END = 100;

function amount(value: string | undefined, { decimals }: StepResult): string | undefined {
  return value === undefined || value === '0'
    ? undefined
    : formatUnits(BigInt(value), { decimals });
}

function lines(texts: readonly string[] = []): Content {
  return texts.length > 0 && texts.map((text) => markup`<div>${text}</div>`);
}

function showOperation({ label, status, cost, reason }: OperationResult, step: StepResult): string {
  const price = amount(cost, step);
  return `${label} ${status}${reason ? `: ${reason}` : ''}${price ? `, for ${price}` : ''}`;
}

function showMessage({ name, calls, successes, errors }: MessageStatistics): string {
  const failures = describeErrors(errors);
  return `${name}: ${successes} of ${plural(calls, 'call')} succeeded${failures && `; ${failures}`}`;
}

function eventList({ events }: StepResult): Content {
  const texts = events.map(({ name, fields }) =>
    fields === null ? name : `${name} ${printValue(fields)}`,
  );
  return (
    texts.length > 0 &&
    markup`<details class="events"><summary>${plural(texts.length, 'event')}</summary>${lines(texts)}</details>`
  );
}

function stepItem(step: StepResult): Markup {
  const { status, weight, outcome, returned, operations, trace, fuzz } = step;
  const hasRun = weight.refTime !== '0';
  const head = markup`${mark(status)}<span class="grow"><code>${stepTitle(step)}</code> <span class="soft">${outcome !== 'succeeded' && outcome}</span></span><span class="soft">line ${step.line}</span><span class="figure soft">${hasRun && showRefTime(weight.refTime)}</span>`;
  if (outcome === undefined && !trace && !fuzz) return markup`<div class="row">${head}</div>\n`;
  const phases = weightByPhase([step]);
  const details = facts({
    Place: placeOf(step),
    Outcome: outcome,
    Returned: returned !== undefined && printValue(returned),
    Operations: lines(operations?.map((each) => showOperation(each, step))),
    Weight:
      hasRun && `${grouped(weight.refTime)} ref time, ${grouped(weight.proofSize)} proof size`,
    'Storage deposit': amount(step.storageDeposit, step),
    Fee: amount(step.fee, step),
    Search: fuzz && fuzzFacts(fuzz),
    Messages: lines(fuzz?.messages.map(showMessage)),
    Events: eventList(step),
  });
  return markup`<details class="step"${status === 'failed' && ' open'}><summary class="row">${head}</summary><div class="detail">${details}${phases && phaseBar(phases)}${trace && traceTree(trace)}</div></details>\n`;
}

function stepList(steps: readonly StepResult[]): Content {
  const last = steps.findLastIndex(({ status }) => status !== 'skipped');
  const resume = last + 1 - STEPS_AT_EACH_END;
  if (resume <= STEPS_AT_EACH_END) return steps.map(stepItem);
  return [
    steps.slice(0, STEPS_AT_EACH_END).map(stepItem),
    markup`<div class="row soft">${grouped(resume - STEPS_AT_EACH_END)} more steps are in report.json</div>`,
    steps.slice(resume).map(stepItem),
  ];
}

function scenarioItem(result: ScenarioResult): Markup {
  const { name, status, tags, skipReason, failure, steps } = result;
  const chips = tags.map((tag) => markup` <span class="chip soft">${tag}</span>`);
  const head = markup`${mark(status)}<span class="grow">${name}${chips} <span class="skipped">${skipReason}</span></span><code class="soft">${result.file}</code><span class="soft">${status !== 'skipped' && showDuration(result.durationMs)}</span>`;
  const lead =
    failure &&
    markup`<div class="detail"><p class="failed">${placeOf(failure)}: ${failure.message}</p>${failure.trace && traceTree(failure.trace)}</div>`;
  return markup`<details class="item" id="${anchorOf(result)}" data-status="${status}"><summary class="row">${head}</summary>${lead}<div class="steps">${stepList(steps)}</div></details>\n`;
}

/** The classes for the terminal's bold, dim, red, green and yellow. */
const CLASSES: Record<string, string> = {
  1: 'strong',
  2: 'soft',
  31: 'failed',
  32: 'passed',
  33: 'skipped',
};

/** Terminal text in the page's colours. Users' text has no escape codes by then, so all are ours. */
function painted(text: string): Content {
  return text.split('\x1b[').map((part, at) => {
    const [, code = '', rest = part] = (at > 0 && /^(\d+)m(.*)$/s.exec(part)) || [];
    return CLASSES[code] ? markup`<span class="${CLASSES[code]}">${rest}</span>` : rest;
  });
}

export function failureSection({ scenarios }: Report): Markup | undefined {
  const cards = scenarios
    .filter(({ failure }) => failure)
    .map(
      (result) =>
        markup`<div class="card padded alert"><h3><a href="#${anchorOf(result)}">${result.name}</a></h3><pre tabindex="0">${painted(describeFailure(result, createColors(true)).join('\n'))}</pre></div>\n`,
    );
  return cards.length > 0 ? markup`${cards}` : undefined;
}

export function scenarioSection({ scenarios }: Report): Markup {
  const options = ['passed', 'failed', 'skipped'].map(
    (status) => markup`<option>${status}</option>`,
  );
  return markup`<div class="filter" hidden><input type="search" aria-label="Filter scenarios" placeholder="Filter by name, tag or file"><select aria-label="Status"><option value="">any status</option>${options}</select></div>
<div class="card">${scenarios.map(scenarioItem)}<div class="row soft" id="no-match"${scenarios.length > 0 && ' hidden'}>No scenario to show.</div></div>`;
}
