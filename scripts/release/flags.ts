/** By command, as in `weights check`: its flags, and each choice of one as `--flag=choice`. */
export type Flags = Record<string, string[]>;

function flagsIn(help: string): string[] {
  return help.split(/\n(?= {2,6}-)/).flatMap((entry) => {
    const [, short, long] = /^ +(?:(-\w), )?(--[\w-]+)/.exec(entry) ?? [];
    if (!long) return [];
    const choices = /\[choices:([^\]]*)\]/.exec(entry)?.[1]?.match(/[\w-]+/g) ?? [];
    return [long, ...(short ? [short] : []), ...choices.map((choice) => `${long}=${choice}`)];
  });
}

/** Reads the flags of a command and of all below it from what `--help` prints. */
export async function readFlags(
  helpOf: (command: string[]) => Promise<string>,
  command: string[] = [],
): Promise<Flags> {
  const help = await helpOf(command);
  const flags = { [command.join(' ')]: flagsIn(help).sort() };
  const listed = new RegExp(`^  ${['aa-devnet', ...command].join(' ')} ([a-z-]+)`, 'gm');
  for (const [, name = ''] of help.matchAll(listed)) {
    Object.assign(flags, await readFlags(helpOf, [...command, name]));
  }
  return flags;
}
