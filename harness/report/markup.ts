import { printable } from '../base/text';

/** XML or HTML that is ready to write. Any other value that is put into `markup` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
  '\n': '&#10;',
  '\t': '&#9;',
};

function escape(text: string): string {
  return text
    .replace(/[^\n\t]+/g, printable)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd') // XML has no way to write these.
    .replace(/[&<>"'\n\t]/g, (character) => ENTITIES[character] ?? '');
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(render).join('') : escape(String(content));
}

/** A template tag, for text and for quoted attributes alike. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(contents[index])).join(''));
}
