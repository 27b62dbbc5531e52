import { createHash } from 'node:crypto';
import type { AbiCounts, Tally } from '../../coverage/data';
import { summariseCoverage, type FileSummary, type Share } from '../../coverage/summary';
import type { CoverageReport } from '../coverage/coverage';
import { describeGate, gradeOf, shareOf, showPercent } from '../coverage/gate';
import {
  ABI_PARTS,
  judgedFiles,
  missedLines,
  PROTOCOL_PARTS,
  sourceTitle,
} from '../coverage/judged';
import { groupBy } from '../group-by';
import { markup, type Content, type Markup } from '../markup';
import { grouped } from '../words';
import { facts, mark } from './parts';

const STYLES = { none: 'soft', good: 'passed', fair: 'skipped', poor: 'failed' };

function figure(name: string, share: Share, text: string): Markup {
  const style = STYLES[gradeOf(share)];
  return markup`<span class="figure" title="${share.covered} of ${share.total}"><span class="${style}">${text}</span> <span class="soft">${name}</span></span>`;
}

/** Paths may hold anything, and a hash of one is the same in every run. */
function lineAnchor(path: string, line: number): string {
  return `line-${createHash('sha256').update(path).digest('hex').slice(0, 8)}-${line}`;
}

function uncoveredLines(file: FileSummary): Content {
  const links = missedLines(file).map(
    (range) =>
      markup` <a class="chip" href="#${lineAnchor(file.path, parseInt(range))}">${range}</a>`,
  );
  return links.length > 0 && markup`<p class="uncovered">Lines that never ran:${links}</p>`;
}

function annotatedSource({ path, text, lines, branches }: FileSummary): Markup {
  const hitsAt = new Map(lines.map(({ line, hits }) => [line, hits]));
  const branchesAt = groupBy(branches, ({ start }) => start.line);
  const rows = text
    .trimEnd()
    .split(/\r?\n/)
    .map((code, at) => {
      const hits = hitsAt.get(at + 1);
      const arms = (branchesAt.get(at + 1) ?? []).map((branch) => branch.hits);
      const isPartial = arms.flat().includes(0);
      const style =
        hits === undefined ? '' : hits === 0 ? 'missed' : isPartial ? 'hit partial' : 'hit';
      const taken = arms.map(([whenTrue, whenFalse]) => `${whenTrue}/${whenFalse}`).join(' ');
      const id = hits === 0 && markup` id="${lineAnchor(path, at + 1)}"`;
      return markup`<tr class="${style}"${id}><td>${at + 1}</td><td>${hits !== undefined && `${grouped(hits)}×`}</td><td>${taken}</td><td>${code}</td></tr>\n`;
    });
  return markup`<div class="scroll" tabindex="0"><table class="source"><thead><tr><td>Line</td><td>Runs</td><td>True/false</td><td></td></tr></thead><tbody>${rows}</tbody></table></div>`;
}

function fileList(files: readonly FileSummary[]): Content {
  const items = files.map((file) => {
    const figures = (['lines', 'branches', 'functions'] as const).map((name) =>
      figure(name, file.totals[name], showPercent(file.totals[name])),
    );
    return markup`<details class="item file"><summary class="row"><code class="grow">${file.path}</code>${figures}</summary>${uncoveredLines(file)}${annotatedSource(file)}</details>\n`;
  });
  return files.length > 0 && markup`<div class="card">${items}</div>`;
}

function chips(tally: Tally): Content {
  const all = Object.entries(tally).map(([name, count]) =>
    count > 0
      ? markup`<span class="chip passed">${name} ${grouped(count)}×</span> `
      : markup`<span class="chip failed">${name} never</span> `,
  );
  return all.length > 0 && all;
}

function abiItem(abi: AbiCounts): Markup {
  const figures = ABI_PARTS.map((part) => {
    const share = shareOf(abi[part]);
    return figure(part, share, `${share.covered}/${share.total}`);
  });
  const lists = facts(Object.fromEntries(ABI_PARTS.map((part) => [part, chips(abi[part])])));
  return markup`<details class="item"><summary class="row"><code class="grow">${abi.contract} <span class="soft">${!abi.hasSource && 'no source'}</span></code>${figures}</summary><div class="detail">${lists}</div></details>\n`;
}

export function coverageSection({ counts, gates }: CoverageReport): Markup {
  const summary = summariseCoverage(counts);
  const judged = judgedFiles(summary);
  const others = summary.files.filter((file) => !judged.includes(file));
  const abis = summary.abis.toSorted(
    (a, b) => Number(b.owner === 'user') - Number(a.owner === 'user'),
  );
  const protocol = PROTOCOL_PARTS.map(([key, title]) => {
    const { covered, total } = shareOf(summary.protocol[key]);
    return markup`<div class="card padded"><p><b>${title}</b> <span class="soft">${covered} of ${total} reached</span></p>${chips(summary.protocol[key])}</div>`;
  });
  return markup`${gates.map((gate) => markup`<p>${mark(gate.passed ? 'passed' : 'failed')} ${describeGate(gate)}</p>`)}
${summary.problems.map((text) => markup`<p class="skipped">${text}</p>`)}
<h3>${sourceTitle(summary)}</h3>${fileList(judged) || markup`<p class="soft">No contract with a coverage build ran.</p>`}
${others.length > 0 && markup`<h3>Other source <span class="soft">not in the totals</span></h3>${fileList(others)}`}
${abis.length > 0 && markup`<h3>ABI</h3><div class="card">${abis.map(abiItem)}</div>`}
<h3>Protocol</h3>${protocol}`;
}
