// Compares two JSON Schemas by the keys and choices that they name, however each is arranged.

type Schema = Record<string, unknown>;

const isSchema = (value: unknown): value is Schema => typeof value === 'object' && value !== null;

/** The schemas that may apply at one place, with references and combinations unfolded. */
function alternatives(root: Schema, schemas: unknown[]): Schema[] {
  const found = new Set(schemas.filter(isSchema));
  for (const { $ref, anyOf, oneOf, allOf, then, else: otherwise } of found) {
    const path = typeof $ref === 'string' ? $ref.split('/').slice(1) : undefined;
    const target = path?.reduce((at, key) => at[key] as Schema, root);
    for (const next of [target, anyOf, oneOf, allOf, then, otherwise].flat()) {
      if (isSchema(next)) found.add(next);
    }
  }
  return [...found];
}

/** What lies below one place: by key, `[]` for items, `*` for any key and `=` for a choice. */
function children(root: Schema, schemas: unknown[]): Map<string, unknown[]> {
  const below = new Map<string, unknown[]>();
  const add = (key: string, child: unknown) => below.set(key, [...(below.get(key) ?? []), child]);
  for (const schema of alternatives(root, schemas)) {
    for (const [key, child] of Object.entries(schema.properties ?? {})) add(key, child);
    for (const child of [schema.items].flat().filter(isSchema)) add('[]', child);
    const anyKey = [schema.additionalProperties, ...Object.values(schema.patternProperties ?? {})];
    for (const child of anyKey.filter(isSchema)) add('*', child);
    for (const choice of [schema.enum ?? [], schema.const ?? []].flat()) {
      add(`=${JSON.stringify(choice)}`, undefined);
    }
  }
  return below;
}

/** The paths of the keys and choices that `before` names and `now` does not. */
export function lostKeys(before: Schema, now: Schema): string[] {
  const ids = new Map<unknown, number>();
  const idOf = (schema: unknown) => ids.get(schema) ?? ids.set(schema, ids.size).size - 1;
  const compared = new Set<string>();

  function compare(old: unknown[], current: unknown[], path: string): string[] {
    // A schema may refer to itself.
    const pair = `${old.map(idOf)} ${current.map(idOf)}`;
    if (compared.has(pair)) return [];
    compared.add(pair);
    const kept = children(now, current);
    return [...children(before, old)].flatMap(([key, schemas]) => {
      const same = kept.get(key);
      return same ? compare(schemas, same, `${path}/${key}`) : [`${path}/${key}`];
    });
  }
  return compare([before], [now], '');
}
