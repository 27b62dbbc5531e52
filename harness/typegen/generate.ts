import { InputError } from '../base/errors';
import { findConstructor, findEvent, findMessage, type Abi, type Message } from '../contract/abi';
import { comment, key, PRELUDE, TypeWriter } from './type-writer';

/** By this line we know a file that may be overwritten. */
export const GENERATED =
  '// Written by `aa-devnet typegen`. Run it again rather than edit this file.';

/** Rust allows most of these as names, and TypeScript does not as a tuple's labels. */
const RESERVED = new Set(
  `break case catch class const continue debugger default delete do else enum export extends false
  finally for function if import in instanceof new null return super switch this throw true try
  typeof var void while with`.split(/\s+/),
);

/** The names that find an item: in full, without its trait, and in camel case. */
function spellingsOf<Item extends { name: string }>(
  item: Item,
  find: (name: string) => Item,
): string[] {
  const short = item.name.slice(item.name.lastIndexOf(':') + 1);
  const camel = short.replace(/(?<=[a-z\d])_([a-z\d])/g, (_, letter: string) =>
    letter.toUpperCase(),
  );
  return [...new Set([short, camel, item.name])].filter((name) => {
    try {
      return find(name) === item;
    } catch (error) {
      // Several traits have a message of that name.
      if (error instanceof InputError) return false;
      throw error;
    }
  });
}

function contractType(abi: Abi, writer: TypeWriter): string[] {
  const owner = writer.claim(abi.contractName);
  const parameters = ({ args }: Message): string => {
    const labelled = args.fields.map(({ name = '', type }, at) => {
      const label = key(name) === name && !RESERVED.has(name) ? name : `arg${at}`;
      return `${label}: ${writer.write(type, 'input', owner)}`;
    });
    return `args: [${labelled.join(', ')}]; named: ${writer.object(args.fields, 'input', owner)}`;
  };
  const table = <Item extends { name: string; docs: string[] }>(
    title: string,
    items: Item[],
    find: (abi: Abi, name: string) => Item,
    spell: (item: Item) => string,
  ): string[] => {
    const rows = items.flatMap((item) =>
      spellingsOf(item, (name) => find(abi, name)).flatMap((name) => [
        ...comment(item.docs),
        `${key(name)}: ${spell(item)};`,
      ]),
    );
    if (rows.length === 0) return [`  ${title}: Record<never, never>;`];
    return [`  ${title}: {`, ...rows.map((row) => `    ${row}`), '  };'];
  };
  const message = (each: Message): string =>
    `{ ${parameters(each)}; returns: ${writer.write(each.returns, 'output', owner)} }`;
  return [
    `export interface ${owner} {`,
    ...table(
      'constructors',
      abi.constructors,
      findConstructor,
      (each) => `{ ${parameters(each)} }`,
    ),
    ...table('messages', abi.messages, findMessage, message),
    ...table('events', abi.events, findEvent, ({ fields }) =>
      writer.object(fields.fields, 'output', owner),
    ),
    '}',
  ];
}

/** A TypeScript module with an interface for each contract. It has only types, and imports nothing. */
export function generateTypes(abis: readonly Abi[]): string {
  const writer = new TypeWriter();
  const contracts = abis.map((abi) => contractType(abi, writer));
  const parts = [[GENERATED], PRELUDE, ...contracts, writer.declarations];
  return `${parts
    .map((lines) => lines.join('\n'))
    .join('\n\n')
    .trimEnd()}\n`;
}
