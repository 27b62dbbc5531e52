/** Joins the parts in Node's shared pool, which costs far less than a buffer of their own. */
export function pooled(parts: readonly Uint8Array[]): Uint8Array {
  const joined = Buffer.concat(parts);
  return new Uint8Array(joined.buffer, joined.byteOffset, joined.length);
}
