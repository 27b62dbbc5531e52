import { InputError } from '../../base/errors';
import { parseJsonFile } from '../../base/json-file';
import { isMapping } from '../../base/mapping';
import { describeInput } from '../../base/text';
import type { UserOperation } from '../../protocol/operation';
import { userOpFromJson } from '../../protocol/operation-schema';

const MAX_BYTES = 4 * 1024 * 1024;

export interface SentFile {
  op: UserOperation;
  /** If the file says to which one it was sent. */
  entryPoint: string | undefined;
}

/** The operation and the EntryPoint in a JSON-RPC request or answer, a REST body, or by itself. */
function unwrap(json: unknown): [operation: unknown, entryPoint?: unknown] {
  if (Array.isArray(json)) return json.length === 1 ? unwrap(json[0]) : [json[0], json[1]];
  if (!isMapping(json)) return [json];
  if ('userOperation' in json) return [json.userOperation, json.entryPoint];
  const inner = json.params ?? json.result;
  return inner === undefined ? [json] : unwrap(inner);
}

export function readOperationFile(file: string): SentFile {
  const { json, text } = parseJsonFile(file, {
    maxBytes: MAX_BYTES,
    what: "an operation's JSON",
    hint: 'Save the body of the request that the bundler got.',
  });
  const [operation, entryPoint] = unwrap(json);
  try {
    if (entryPoint === undefined || typeof entryPoint === 'string') {
      return { op: userOpFromJson(operation), entryPoint };
    }
    throw new InputError(`Expected the EntryPoint's address, found ${describeInput(entryPoint)}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const at = error.path.reduce<number>(
      (from, key) => Math.max(from, text.indexOf(`"${key}"`, from)),
      0,
    );
    throw new InputError(error.message, {
      place: { file, line: text.slice(0, at).split('\n').length },
      hint: error.hint ?? 'Give it whole and signed, as eth_sendUserOperation takes it.',
    });
  }
}
