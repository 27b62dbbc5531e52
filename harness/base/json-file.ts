import { InputError, messageOf } from './errors';
import { readTextFile } from './text-file';

export interface JsonFileOptions {
  maxBytes: number;
  /** Completes "Expected …". */
  what: string;
  hint: string;
}

/** Reads a user's JSON file. Bad JSON is an `InputError` with its line, where V8 tells it. */
export function parseJsonFile(
  file: string,
  { maxBytes, what, hint }: JsonFileOptions,
): { json: unknown; text: string } {
  const text = readTextFile(file, maxBytes);
  try {
    return { json: JSON.parse(text), text };
  } catch (cause) {
    const position = /position (\d+)/.exec(messageOf(cause))?.[1];
    const line = text.slice(0, Number(position ?? 0)).split('\n').length;
    const place = position === undefined ? { file } : { file, line };
    throw new InputError(`Expected ${what}: ${messageOf(cause)}`, { place, hint, cause });
  }
}
