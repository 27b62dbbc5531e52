import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { failureWith, reportOf, scenarioResult } from '../../test/results';
import { junitXml } from './junit';

/** The elements, as a strict parser reads them from the bytes of a file. */
function elementsOf(xml: string) {
  const elements: { name: string; attributes: Record<string, string> }[] = [];
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => elements.push(tag));
  parser.write(Buffer.from(xml).toString()).close();
  return elements;
}

test('tells failures from errors and skips, and counts them', () => {
  const place = { file: 'b.yaml', line: 4, source: '- query: counter.get' };
  const report = reportOf(
    [
      scenarioResult(),
      scenarioResult({ name: 'Waits', skipReason: 'No clock' }),
      scenarioResult({
        file: 'b.yaml',
        failure: {
          kind: 'expectation',
          message: 'Another value',
          ...place,
          expected: '1',
          actual: '2',
        },
      }),
      scenarioResult({
        file: 'c.yaml',
        failure: { kind: 'input', message: 'Unknown key', file: 'c.yaml' },
      }),
    ],
    { interrupted: true },
  );
  expect(junitXml(report)).toMatchInlineSnapshot(`
   "<?xml version="1.0" encoding="UTF-8"?>
   <testsuites name="aa-devnet" tests="5" failures="1" errors="2" time="1.000">
     <testsuite name="a.yaml" tests="2" failures="0" errors="0" time="0.500" skipped="1">
       <testcase name="Counts" classname="a.yaml" file="a.yaml" line="1" time="0.250"/>
       <testcase name="Waits" classname="a.yaml" file="a.yaml" line="1" time="0.250">
         <skipped message="No clock"/>
       </testcase>
     </testsuite>
     <testsuite name="b.yaml" tests="1" failures="1" errors="0" time="0.250" skipped="0">
       <testcase name="Counts" classname="b.yaml" file="b.yaml" line="1" time="0.250">
         <failure type="expectation" message="Another value">b.yaml:4: Another value

   &gt; 4 │ - query: counter.get

   expected  1
   actual    2
   </failure>
       </testcase>
     </testsuite>
     <testsuite name="c.yaml" tests="1" failures="0" errors="1" time="0.250" skipped="0">
       <testcase name="Counts" classname="c.yaml" file="c.yaml" line="1" time="0.250">
         <error type="input" message="Unknown key">c.yaml: Unknown key
   </error>
       </testcase>
     </testsuite>
     <testsuite name="aa-devnet" tests="1" failures="0" errors="1" time="0.000" skipped="0">
       <testcase name="The run completes" classname="aa-devnet" time="0.000">
         <error type="interrupted" message="It was interrupted">It was interrupted
   </error>
       </testcase>
     </testsuite>
   </testsuites>
   "
  `);
});

test('markup in a name comes back as the same text', () => {
  const name = `</testcase><x a="1" b='2'>]]> &amp; é 🎉`;
  const testCase = elementsOf(junitXml(reportOf([failureWith(name)])))[2];
  expect(testCase?.attributes.name).toBe(name);
});

test('any text at all leaves the file well formed, with the same elements', () => {
  const awkward = fc.constantFrom(
    ...'<>&"\'\n\r\t\0\x1b\x85\uffff\ufffe',
    '\ud800',
    '\udfff',
    ']]>',
  );
  const unit = fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 2 }));
  const holds = fc.property(fc.string({ unit }), (text) => {
    const names = elementsOf(junitXml(reportOf([failureWith(text)]))).map(({ name }) => name);
    expect(names).toEqual(['testsuites', 'testsuite', 'testcase', 'failure']);
  });
  fc.assert(holds, { seed: 1 });
});
