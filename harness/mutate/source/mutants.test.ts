import { readFileSync } from 'node:fs';
import { packageFile } from '../../base/package-files';
import { sourceFiles } from '../../toolchain/source-hash';
import { openWorkspace } from '../../toolchain/workspace';
import { applyEdit, diffOf, findMutants } from './mutants';

/** What an operator makes of a function's body. */
function bodiesAfter(operator: string, body: string, returns = ''): string[] {
  const head = `fn f(&mut self) ${returns}{ `;
  const text = `${head}${body} }`;
  return findMutants(text)
    .mutants.filter((mutant) => mutant.operator === operator)
    .map((mutant) => applyEdit(text, mutant).slice(head.length, -2).trim());
}

test.each<[string, string, string[]]>([
  ['drop-check', 'self.only_owner()?; Ok(())', ['Ok(())']],
  ['drop-check', 'if a != b { return Err(E); } Ok(())', ['Ok(())']],
  ['drop-check', 'if let Some(a) = b { log(a); panic!("no"); } x', ['x']],
  ['drop-check', 'if a { Err(E)?; } x', ['x', 'if a {  } x']],
  [
    'drop-check',
    'assert!(a, "no {}", b); ensure!(c, E); x',
    ['ensure!(c, E); x', 'assert!(a, "no {}", b);  x'],
  ],
  ['drop-check', 'a.b.checked_sub(c).ok_or(E)', ['Some(a.b.wrapping_sub(c)).ok_or(E)']],
  ['drop-check', 'let a = b()?; if a { return 1; } else { c } debug_assert!(a);', []],
  [
    'ignore-error',
    'pay(to)?; only_owner()?; a.ok_or(E)?;',
    ['let _ = pay(to); only_owner()?; a.ok_or(E)?;'],
  ],
  ['drop-clause', 'a && b && c', ['b && c', 'a && c', 'a && b']],
  ['drop-clause', 'a || b && c', ['b && c', 'a', 'a || c', 'a || b']],
  [
    'force-condition',
    'if a { b } else { c }',
    ['if true { b } else { c }', 'if false { b } else { c }'],
  ],
  [
    'force-condition',
    'match a { B if c => 1 }',
    ['match a { B if true => 1 }', 'match a { B if false => 1 }'],
  ],
  [
    'force-condition',
    'let is_signed = check(a); let b = c();',
    ['let is_signed = true; let b = c();'],
  ],
  ['force-condition', 'Data::new(key.verify(a))', ['Data::new(true)']],
  ['force-condition', 'if let A = b { c } if d { return; }', []],
  [
    'flip-comparison',
    '(a == b, c < d, !e)',
    ['(a != b, c < d, !e)', '(a == b, c >= d, !e)', '(a == b, c < d, e)'],
  ],
  ['flip-comparison', 'assert!(a > b);', ['assert!(a <= b);']],
  ['flip-comparison', 'let a: Vec<u8> = b::<u8>(); "a == b"; // c == d\n', []],
  [
    'move-boundary',
    '(a <= b, 0..n, &c[1..])',
    ['(a < b, 0..n, &c[1..])', '(a <= b, 0..=n, &c[1..])'],
  ],
  ['swap-operation', 'a += b * c;', ['a -= b * c;', 'a += b / c;']],
  [
    'swap-operation',
    'a.saturating_add(b).min(c)',
    ['a.saturating_sub(b).min(c)', 'a.saturating_add(b).max(c)'],
  ],
  ['swap-operation', 'const A: u8 = 1 + 2; let b: [u8; 1 + 2] = *c;', []],
  ['flip-literal', 'match a { true => false }', ['match a { true => true }']],
  ['skip-write', 'self.a = 1; self.b.insert(c, &d);', ['self.b.insert(c, &d);', 'self.a = 1;']],
  ['skip-event', 'self.env().emit_event(A {}); b();', ['b();']],
  [
    'skip-call',
    'let _ = pay(a); b::<u8>(); let c = d();',
    ['b::<u8>(); let c = d();', 'let _ = pay(a);  let c = d();'],
  ],
])('%s in `%s`', (operator, body, expected) => {
  expect(bodiesAfter(operator, body).sort()).toEqual(expected.toSorted());
});

test.each<[string, string, string[]]>([
  ['-> bool ', 'a(b)', ['true', 'false']],
  ['-> Balance ', 'self.total', ['0']],
  ['-> Option<u8> ', 'a.get(b)', ['None']],
  ['-> Result<(), E> ', 'a::execute(b)', ['Ok(())']],
  ['-> Result<(), E> ', 'Ok(())', []],
  ['-> Self ', 'Self {}', []],
  ['', 'self.a.set(b)', ['()']],
])('replace-result in a function %s{ %s }', (returns, body, expected) => {
  expect(bodiesAfter('replace-result', body, returns)).toEqual(expected);
});

test('a mutant has its place, function and diff, also after characters of several bytes', () => {
  const text =
    '// 🦀é\n#[ink::contract]\nmod a {\n  impl A {\n    fn pay() {\n      if b {\n        return;\n      }\n    }\n  }\n}';
  const [mutant, ...others] = findMutants(text).mutants;
  expect(others).toEqual([]);
  expect(mutant).toMatchObject({
    line: 6,
    column: 7,
    function: { name: 'pay', line: 5, endLine: 9 },
  });
  expect(diffOf(text, mutant!)).toEqual({
    removed: ['      if b {', '        return;', '      }'],
    added: [],
  });
});

test('a comment skips its line, the next statement or the next function', () => {
  const text = `
    fn a() {
      one(); // mutate: skip, since it only logs
      two();
      // mutate: skip
      if b {
        three();
      }
      four();
    }
    // mutate: skip
    #[inline]
    fn c() { five(); }
    fn d() { six(); }`;
  const kept = findMutants(text).mutants.filter(({ isSkipped }) => !isSkipped);
  expect(kept.map(({ description }) => description)).toEqual(
    ['two', 'four', 'six'].map((name) => `remove \`${name}()\``),
  );
});

test('a function that cannot be parsed says so, and costs the others nothing', () => {
  const { functions, mutants } = findMutants('fn a() { b(); let = ; }\nfn c() { d(); }');
  expect(functions.map(({ name, isParsed }) => [name, isParsed])).toEqual([
    ['a', false],
    ['c', true],
  ]);
  expect(mutants.map(({ line }) => line)).toEqual([2]);
});

test('the shipped contracts parse, and each mutant of the kit is other Rust that parses', () => {
  const isParsed = (text: string): boolean =>
    findMutants(text).functions.every((each) => each.isParsed);
  const { members } = openWorkspace(packageFile('contracts'));
  const files = members
    .flatMap(({ directory }) => sourceFiles(directory))
    .filter((file) => file.endsWith('.rs'));
  expect(files.filter((file) => !isParsed(readFileSync(file, 'utf8')))).toEqual([]);

  const mutated = files
    .filter((file) => file.startsWith(packageFile('contracts', 'libs', 'kit')))
    .map((file) => readFileSync(file, 'utf8'))
    .flatMap((text) =>
      findMutants(text).mutants.map((mutant) => [text, applyEdit(text, mutant)] as const),
    );
  expect(mutated.length).toBeGreaterThan(20);
  expect(mutated.filter(([before, after]) => before === after || !isParsed(after))).toEqual([]);
});
