import type { TraceFrame, TraceItem } from './call-trace';
import { describeItem } from './describe-item';
import { renderTrace } from './render-trace';

const frame = (message: string, items: TraceItem[] = [], rest = {}): TraceFrame => ({
  type: 'frame',
  kind: 'call',
  contract: 'c',
  message,
  args: {},
  outcome: 'succeeded',
  refTime: '1250000000',
  refTimeLimit: '2000000000',
  items,
  ...rest,
});
const reads = (count: number): TraceItem[] =>
  Array.from({ length: count }, (_, index) => ({
    type: 'storage',
    access: 'read',
    field: `f${index}`,
  }));
const focused = (root: TraceFrame) => renderTrace({ roots: [root] }, { focus: true });

test('the cut keeps the way to a failure and what led up to it', () => {
  const fine = (name: string) => frame(name, reads(3));
  const culprit = frame('culprit', reads(10), { outcome: 'trapped' });
  const root = frame('root', [
    ...reads(2),
    fine('a'),
    fine('b'),
    fine('c'),
    frame('via', [culprit]),
    fine('d'),
  ]);
  expect(focused(root)).toEqual([
    'c.root() [1.25G]',
    '├─ … 1 more',
    '├─ c.b() [1.25G]',
    '├─ c.c() [1.25G]',
    '├─ c.via() [1.25G]',
    '│  └─ c.culprit() [1.25G] ✗ panicked',
    '│     ├─ … 2 more',
    ...[2, 3, 4, 5, 6, 7, 8].map((index) => `│     ├─ read f${index}: nothing`),
    '│     └─ read f9: nothing',
    '└─ … 1 more',
  ]);
  expect(renderTrace({ roots: [root] })).toHaveLength(31);
});

test('without a failure, the cut keeps the last calls and events', () => {
  const events = Array.from({ length: 100 }, (_, n): TraceItem => ({
    type: 'event',
    name: `E${n}`,
    fields: {},
  }));
  const lines = focused(frame('root', [...events, ...reads(5)]));
  expect([lines.length, lines[1], lines.at(-1)]).toEqual([41, '… 61 more', '└─ emit E99()']);
});

test("a phase shows the EntryPoint's own frame when that, and not its callee, failed", () => {
  const failure = {
    phase: 'execution',
    operation: 0,
    outcome: 'trapped',
    result: 'OutputBufferTooSmall',
  };
  const root = frame('root', [frame('inner_call', [frame('execute')], failure)]);
  expect(focused(root).slice(1)).toEqual([
    '└─ execution [1.25G] ✗ trapped: OutputBufferTooSmall',
    '   └─ c.execute() [1.25G]',
  ]);
});

test('a long value loses its detail before its end', () => {
  const args = { hash: `0x${'ab'.repeat(32)}`, nested: { deep: ['1', '2', '3'] }, last: '7' };
  const argsAt = (width: number) =>
    /\((.*)\)/.exec(describeItem(frame('m', [], { args }), width))![1];
  expect(argsAt(200)).toContain(args.hash);
  expect(argsAt(60)).toBe('hash: 0xabababab…, nested: { deep: [1, 2, 3] }, last: 7');
  expect(argsAt(40)).toBe('hash: 0xabababab…, nested: {…}, last: 7');
  expect(argsAt(37)).toBe('hash: 0xabababab…, nested: {…}, …');
});

test("a contract's text cannot drive the terminal", () => {
  const root = frame('\x1b[2J', [{ type: 'note', text: 'debug: \x1b]0;title\x07\nsecond line' }]);
  expect(renderTrace({ roots: [root] }).join('')).not.toMatch(/\p{Cc}/u);
});

test('a trace that could not be made says why', () => {
  expect(renderTrace({ roots: [], problem: 'It runs too long' })).toEqual([
    'No trace. It runs too long',
  ]);
});
