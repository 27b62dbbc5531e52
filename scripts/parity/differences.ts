import { toJson } from '../../harness/rpc/protocol';

const MAX_SHOWN = 120;

function show(value: unknown): string {
  const text = value === undefined ? 'nothing' : toJson(value);
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}

function isNested(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** Every place at which the node's answer and the embedded chain's are not exactly the same. */
export function differences(place: string, node: unknown, embedded: unknown): string[] {
  if (isNested(node) && isNested(embedded)) {
    return Object.keys({ ...node, ...embedded }).flatMap((key) =>
      differences(`${place}.${key}`, node[key], embedded[key]),
    );
  }
  return node === embedded ? [] : [`${place}: node ${show(node)}, embedded ${show(embedded)}`];
}
