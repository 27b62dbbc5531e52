import { createColors } from 'picocolors';

export type Palette = ReturnType<typeof createColors>;

/** For text that goes into a file. */
export const PLAIN: Palette = createColors(false);

export interface Output {
  write(text: string): unknown;
  readonly isTTY?: boolean;
}

const CLEAR_LINE = '\r\x1b[2K';

export function isGitHubActions(env: NodeJS.ProcessEnv = process.env): boolean {
  return env.GITHUB_ACTIONS === 'true';
}

function wantsColour(output: Output, { NO_COLOR, FORCE_COLOR, TERM }: NodeJS.ProcessEnv): boolean {
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return !['0', 'false'].includes(FORCE_COLOR);
  return output.isTTY === true && TERM !== 'dumb';
}

/** GitHub's runner obeys log lines of these two forms, whoever's text they are. */
function withoutWorkflowCommands(line: string): string {
  return line.replace(/^(\s*)::/, '$1: :').replaceAll('##[', '## [');
}

/** Lines of output, and below them, on a real terminal, one line that is redrawn in place. */
export class Terminal {
  readonly palette: Palette;
  readonly isInteractive: boolean;
  #hasStatus = false;

  constructor(
    private readonly output: Output,
    private readonly env: NodeJS.ProcessEnv = process.env,
  ) {
    this.palette = createColors(wantsColour(output, env));
    this.isInteractive = output.isTTY === true && env.TERM !== 'dumb' && !env.CI;
  }

  /** Users' text in the lines must have been made `printable`. */
  print(lines: readonly string[]): void {
    this.printVerbatim(isGitHubActions(this.env) ? lines.map(withoutWorkflowCommands) : lines);
  }

  printVerbatim(lines: readonly string[]): void {
    this.clearStatus();
    if (lines.length > 0) this.output.write(`${lines.join('\n')}\n`);
  }

  showStatus(text: string): void {
    if (!this.isInteractive) return;
    // A line that wraps could not be cleared, so wrapping is off while it is written.
    this.output.write(`${CLEAR_LINE}\x1b[?7l${this.palette.dim(text)}\x1b[?7h`);
    this.#hasStatus = true;
  }

  clearStatus(): void {
    if (this.#hasStatus) this.output.write(CLEAR_LINE);
    this.#hasStatus = false;
  }
}

export function indent(lines: readonly string[], width = 2): string[] {
  return lines.map((line) => line && ' '.repeat(width) + line);
}
