import type { Argv, CommandModule } from 'yargs';
import yargs from 'yargs/yargs';
import { InputError } from '../base/errors';
import { EXIT, exitCodeFor } from '../base/exit-code';
import { describeInput, suggest } from '../base/text';
import { packageVersion } from '../base/version-file';
import { formatError } from '../report/terminal/error';
import { COMMANDS } from './commands';

interface KnownFlags {
  key: object;
  boolean: string[];
  choices: Record<string, string[]>;
}

/** yargs' typings leave this method out. */
function flagsOf(parser: Argv): KnownFlags {
  return (parser as unknown as { getOptions(): KnownFlags }).getOptions();
}

/** yargs reads `--bail=yes` as off, and `--no-runtime` as the value `false`. */
function checkSwitches(args: readonly string[], parser: Argv): true {
  const fold = (flag: string): string => flag.replaceAll('-', '').toLowerCase();
  const switches = flagsOf(parser).boolean.map(fold);
  for (const arg of args.includes('--') ? args.slice(0, args.indexOf('--')) : args) {
    const [, no, flag, value] = /^--(no-)?([\w-]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (flag === undefined) continue;
    const isSwitch = switches.includes(fold(flag));
    if (no && !isSwitch && flag !== 'config') {
      throw new InputError(`--${flag} takes a value, and cannot be turned off`, {
        hint: 'Leave it out. --no-config leaves out what the config file says.',
      });
    }
    if (isSwitch && value !== undefined && value !== 'true' && value !== 'false') {
      throw new InputError(`--${flag}: Expected true or false, found ${describeInput(value)}`, {
        hint: `Write --${flag} or --no-${flag}.`,
      });
    }
  }
  return true;
}

/** yargs has no error of its own for a value that is not among a flag's choices, only this text. */
function choiceError(message: string, parser: Argv): InputError | undefined {
  const [, flag = '', given] = /Argument: ([\w-]+), Given: ("(?:[^"\\]|\\.)*")/.exec(message) ?? [];
  const choices = flagsOf(parser).choices[flag];
  if (!choices || given === undefined) return undefined;
  const found = JSON.parse(given) as string;
  const problem = `Expected ${choices.join(' or ')}, found ${describeInput(found)}`;
  return new InputError(`--${flag}: ${problem}`, { hint: suggest(found, choices) });
}

function usageError(message: string, parser: Argv): InputError {
  const badChoice = choiceError(message, parser);
  if (badChoice) return badChoice;
  if (message.startsWith('Did you mean'))
    return new InputError('Unknown command', { hint: message });
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  const nearest =
    unknown &&
    suggest(
      `--${unknown}`,
      Object.keys(flagsOf(parser).key).map((flag) => `--${flag}`),
    );
  const guess = nearest?.startsWith('Did') ? `${nearest} ` : '';
  return new InputError(message, { hint: `${guess}--help lists the commands and their flags.` });
}

/**
 * Runs a command line and gives its exit code. A command's handler throws to fail,
 * or sets `process.exitCode`.
 */
export async function runCli(args: readonly string[]): Promise<number> {
  const parser: Argv = yargs([...args])
    .command(COMMANDS.map(({ command }) => command as CommandModule))
    .scriptName('aa-devnet')
    .usage(
      'aa-devnet is a local chain and test runner for ink! contracts and smart accounts.\n\n$0 <command>',
    )
    .locale('en')
    // A file named 1e3 or a --grep of 0x10 is text.
    .parserConfiguration({
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
      'dot-notation': false,
    })
    .demandCommand(1, 'Expected a command, such as run')
    .recommendCommands()
    .strict()
    .check(() => checkSwitches(args, parser))
    .version(packageVersion())
    .alias('help', 'h')
    .wrap(Math.min(100, process.stdout.columns || 100))
    .exitProcess(false)
    .fail((message: string | null, error: Error | undefined) => {
      throw error && error.name !== 'YError' ? error : usageError(message ?? '', parser);
    });
  try {
    await parser.parseAsync();
    return Number(process.exitCode ?? EXIT.passed);
  } catch (error) {
    process.stderr.write(formatError(error));
    return exitCodeFor(error);
  } finally {
    process.exitCode = undefined;
  }
}
