import { fileWith } from '../../../test/scenario/files';
import type { InputError } from '../../base/errors';
import { descend, toPlain } from './tree';
import { readDocuments } from './yaml-file';

const read = (content: string | Uint8Array, name?: string) =>
  readDocuments(fileWith(content, name)).map((tree) => toPlain(tree));

function faultOf(content: string | Uint8Array) {
  try {
    read(content);
  } catch (error) {
    const { message, place, hint } = error as InputError;
    return { message, line: place?.line, hint };
  }
  throw new Error('The file was accepted');
}

test('scalars keep their source text', () => {
  const text = '[0x12, 007, 1.10, 1e3, 340282366920938463463374607431768211455, no, True, "null"]';
  expect(read(text)).toEqual([
    ['0x12', '007', '1.10', '1e3', '340282366920938463463374607431768211455', 'no', 'True', 'null'],
  ]);
  expect(read('{ 0x00: true, b: false, c: null, d: ~, e: , f: !!str true }')).toEqual([
    { '0x00': true, b: false, c: null, d: null, e: null, f: 'true' },
  ]);
  expect(read('{\n\t"n": 18446744073709551617\n}', 'a.json')).toEqual([
    { n: '18446744073709551617' },
  ]);
});

describe('a file reads the same however it is saved', () => {
  const text = 'name: café ☕\nsteps:\n  - a: 1\n  - b: |\n      two\n';
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');
  test.each([
    ['with a byte-order mark', `\ufeff${text}`],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with CR', text.replaceAll('\n', '\r')],
    ['as UTF-16LE', utf16(`\ufeff${text}`)],
    ['as UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['as UTF-16 without a mark', utf16(text)],
  ])('%s', (_how, content) => {
    const [tree] = readDocuments(fileWith(content));
    expect(toPlain(tree!)).toEqual({ name: 'café ☕', steps: [{ a: '1' }, { b: 'two\n' }] });
    expect(descend(tree!, ['steps', 1, 'b']).line).toBe(4);
  });
});

test('anchors, merges and several documents', () => {
  const text =
    '---\na: &x { p: 1, q: 2 }\nb: { q: 3, <<: *x }\n---\n# nothing\n---\nc: [&n 5, *n]\n';
  expect(read(text)).toEqual([{ a: { p: '1', q: '2' }, b: { p: '1', q: '3' } }, { c: ['5', '5'] }]);
});

const laughs = Array.from({ length: 12 }, (_, level) =>
  level === 0 ? 'a0: &a0 [x]' : `a${level}: &a${level} [${Array(9).fill(`*a${level - 1}`)}]`,
).join('\n');
const deepByAlias = Array.from({ length: 70 }, (_, level) =>
  level === 0 ? 'a0: &a0 [x]' : `a${level}: &a${level} [*a${level - 1}]`,
).join('\n');

test.each([
  ['a legacy code page', Buffer.from('a: 1\nb: café\n', 'latin1'), /not valid UTF-8/, 2],
  ['a tab', 'a:\n\tb: 1\n', /Broken YAML/, 2],
  ['an open bracket', 'a: 1\nb: [1, 2\n', /Broken YAML/, 2],
  ['a repeated key', 'a: 1\nb: 2\na: 3\n', /"a" appears twice/, 3],
  ['an unknown anchor', 'a: &one 1\nb: *onr\n', /Unknown anchor "onr"/, 2],
  ['an alias inside its own anchor', 'a: &a [*a]\n', /Unknown anchor/, 1],
  ['an unknown tag', 'a: !secret x\n', /Broken YAML/, 1],
  ['a key that would set a prototype', 'a:\n  __proto__: 1\n', /reserved/, 2],
  ['aliases that multiply', laughs, /too many values/, 7],
  ['deep nesting', `a: ${'['.repeat(70)}${']'.repeat(70)}`, /nested too deeply/, 1],
  ['very deep nesting', `a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, /nested too deeply/, 1],
  ['deep nesting through aliases', deepByAlias, /nested too deeply/, 64],
  ['a file over the limit', '#'.repeat(5 * 1024 * 1024), /too large/, undefined],
])('refuses %s', (_what, content, message, line) => {
  expect(faultOf(content)).toEqual({
    message: expect.stringMatching(message),
    line,
    hint: expect.any(String),
  });
});
