import type * as z from 'zod';
import { InputError, messageOf } from '../base/errors';
import { describeInput } from '../base/text';
import { readTextFile } from '../base/text-file';

const MAX_BYTES = 480 * 1024 * 1024;

export interface StoredFormat<Shape> {
  /** Completes "This is not …". */
  name: string;
  version: number;
  schema: z.ZodType<Shape>;
  /** How to get a good one. */
  hint: string;
}

/** Reads a file that we wrote, which may since have been cut short, edited or swapped. */
export function readStored<Shape>(file: string, format: StoredFormat<Shape>): Shape {
  const refuse = (why: string, line?: number): InputError =>
    new InputError(`This is not ${format.name}: ${why}`, {
      place: { file, line },
      hint: format.hint,
    });
  const text = readTextFile(file, MAX_BYTES);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    const conflict = text.search(/^<{7}/m);
    const offset = conflict >= 0 ? conflict : Number(/position (\d+)/.exec(messageOf(error))?.[1]);
    const line = offset >= 0 ? text.slice(0, offset).split('\n').length : undefined;
    throw refuse(conflict >= 0 ? 'it has a merge conflict' : 'its JSON is broken', line);
  }
  const { version } = Object(data) as { version?: unknown };
  if (version !== format.version) {
    throw refuse(`expected version ${format.version}, found ${describeInput(version)}`);
  }
  const [issue] = format.schema.safeParse(data).error?.issues ?? [];
  if (issue) throw refuse(`at ${issue.path.join('.')}: ${issue.message}`);
  // Not the parser's copy, which puts keys in another order.
  return data as Shape;
}
