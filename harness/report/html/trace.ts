import { hasFailed, holdsFailure, type CallTrace, type TraceItem } from '../../trace/call-trace';
import { describeItem } from '../../trace/describe-item';
import { stackRows } from '../../trace/describe-trap';
import { markup, type Markup } from '../markup';

/** Longer values are cut. report.json has them whole. */
const VALUE_WIDTH = 160;

function node(item: TraceItem, isRoot: boolean): Markup {
  const style = hasFailed(item)
    ? 'failed'
    : item.type === 'storage' || item.type === 'note'
      ? 'soft'
      : '';
  const phase = item.type === 'frame' && item.phase;
  const badge = phase && markup`<span class="swatch ${phase}"></span>`;
  const text = describeItem(item, VALUE_WIDTH);
  const stack = item.type === 'frame' ? stackRows(item) : [];
  if (item.type !== 'frame' || item.items.length + stack.length === 0) {
    return markup`<div class="${style}">${badge}${text}</div>`;
  }
  const isOpen = isRoot || holdsFailure(item) || !!phase;
  const rows = stack.map(
    ({ text: place, source }) =>
      markup`<div class="soft">${place}${source && markup`<div class="source-line">${source}</div>`}</div>`,
  );
  const inner = [...item.items.map((each) => node(each, false)), ...rows];
  return markup`<details${isOpen && ' open'}><summary class="${style}">${badge}${text}</summary>${inner}</details>`;
}

/** A call tree whose frames open and close. The way to a failure starts open. */
export function traceTree({ roots, problem }: CallTrace): Markup {
  const content =
    problem === undefined ? roots.map((root) => node(root, true)) : `No trace. ${problem}`;
  return markup`<div class="trace mono">${content}</div>`;
}
