import { describeWarning } from '../base/warning';
import type { ScenarioResult } from '../scenario/result';
import { describeGate } from './coverage/gate';
import { groupBy } from './group-by';
import { markup, type Markup } from './markup';
import type { Report } from './report';
import { describeFailure } from './terminal/failure';
import { PLAIN } from './terminal/terminal';
import { placeOf } from './words';

interface TestCase {
  name: string;
  file: string;
  line?: number;
  durationMs: number;
  /** A `failure` is a wrong result; an `error` is a test that could not give one. */
  verdict?: 'failure' | 'error' | 'skipped';
  type?: string;
  message?: string;
  details?: string;
  /** What a case that passes has to say. */
  note?: string;
}

function scenarioCase(result: ScenarioResult): TestCase {
  const { name, file, line, durationMs, failure, skipReason } = result;
  const heading = { name, file, line, durationMs };
  if (result.status === 'skipped') return { ...heading, verdict: 'skipped', message: skipReason };
  if (!failure) return heading;
  return {
    ...heading,
    verdict: failure.kind === 'expectation' || failure.kind === 'deadline' ? 'failure' : 'error',
    type: failure.kind,
    message: failure.message,
    details: describeFailure(result, PLAIN).join('\n'),
  };
}

/** What makes a run red without failing a scenario must be red in a CI system's view too. */
function runCases({ error, interrupted }: Report): TestCase[] {
  const fault = error ?? (interrupted && { kind: 'interrupted', message: 'It was interrupted' });
  if (!fault) return [];
  const { kind: type, message } = fault;
  const name = 'The run completes';
  return [{ name, file: 'aa-devnet', durationMs: 0, verdict: 'error', type, message }];
}

function gateCases({ coverage }: Report): TestCase[] {
  return (coverage?.gates ?? []).map((gate) => ({
    name: `Coverage of ${gate.measure}`,
    file: 'aa-devnet',
    durationMs: 0,
    ...(!gate.passed && { verdict: 'failure', type: 'coverage', message: describeGate(gate) }),
  }));
}

/** JUnit has no warnings, so each is a case, which fails if the run is strict. */
function warningCases({ warnings, strict }: Report): TestCase[] {
  return warnings.map((warning) => {
    const { code, message, file, line } = warning;
    const text = describeWarning(warning);
    return {
      name: `Warning: ${code}${file === undefined ? '' : ` at ${placeOf({ file, line })}`}`,
      file: 'aa-devnet',
      durationMs: 0,
      ...(strict
        ? { verdict: 'failure', type: 'warning', message, details: text }
        : { note: text }),
    };
  });
}

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

function countOf(cases: readonly TestCase[], wanted: TestCase['verdict']): number {
  return cases.filter(({ verdict }) => verdict === wanted).length;
}

function totals(cases: readonly TestCase[]): Markup {
  const time = seconds(cases.reduce((sum, { durationMs }) => sum + durationMs, 0));
  return markup`tests="${cases.length}" failures="${countOf(cases, 'failure')}" errors="${countOf(cases, 'error')}" time="${time}"`;
}

function caseElement(test: TestCase): Markup {
  const { name, file, line, durationMs, verdict, type, message, note, details = message } = test;
  const place = line !== undefined && markup` file="${file}" line="${line}"`;
  const open = markup`    <testcase name="${name}" classname="${file}"${place} time="${seconds(durationMs)}"`;
  if (note) return markup`${open}>\n      <system-err>${note}</system-err>\n    </testcase>\n`;
  if (!verdict) return markup`${open}/>\n`;
  const inner =
    verdict === 'skipped'
      ? markup`<skipped message="${message}"/>`
      : markup`<${verdict} type="${type}" message="${message}">${details?.split('\n').map((row) => markup`${row}\n`)}</${verdict}>`;
  return markup`${open}>\n      ${inner}\n    </testcase>\n`;
}

/** A test suite for each file, and a test case for each scenario. */
export function junitXml(report: Report): string {
  const cases = [
    ...report.scenarios.map(scenarioCase),
    ...runCases(report),
    ...gateCases(report),
    ...warningCases(report),
  ];
  const suites = [...groupBy(cases, ({ file }) => file)].map(
    ([file, own]) =>
      markup`  <testsuite name="${file}" ${totals(own)} skipped="${countOf(own, 'skipped')}">\n${own.map(caseElement)}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="aa-devnet" ${totals(cases)}>
${suites}</testsuites>
`.text;
}
