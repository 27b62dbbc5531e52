import { fuzzLines } from '../../report/terminal/fuzz';
import { ProgressLine } from '../../report/terminal/progress';
import { listScenario } from '../../report/terminal/results';
import type { Terminal } from '../../report/terminal/terminal';
import { stepLogs, stepTraces } from '../../report/terminal/trace';
import type { RunListener } from '../../runner/jobs/suite-run';
import type { RunSettings } from '../../runner/settings';
import type { ScenarioResult } from '../../scenario/result';

/** Lists each scenario of one run as it ends, above a line that shows the progress. */
export function listingOn(terminal: Terminal, { play }: RunSettings): RunListener {
  const { palette } = terminal;
  let progress: ProgressLine | undefined;
  let previous: ScenarioResult | undefined;
  return {
    start: (total) => void (progress = new ProgressLine(terminal, total)),
    running: ({ index, name }, steps, fuzz) => progress?.running(index, name, steps, fuzz),
    ended: ({ index }) => progress?.ended(index),
    result: (result) => {
      const traces = play.trace === true ? stepTraces(result, palette) : [];
      progress?.print([
        ...listScenario(result, previous, palette),
        ...fuzzLines(result, palette),
        ...stepLogs(result, palette),
        ...traces,
      ]);
      previous = result;
    },
    stop: () => progress?.stop(),
  };
}
