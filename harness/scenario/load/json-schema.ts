import * as z from 'zod';
import { bundlerConfigSchema } from '../../bundler/config';
import { SECTIONS } from '../../devnet/declare/declarations';
import { constructorOption } from '../../devnet/kinds/constructor-option';
import { chainsOption } from '../../devnet/network/options';
import { anyValue, byName, spellingOf } from '../../options/options';
import { STEP_TYPES } from '../steps';
import { chainOption } from './chains';
import { ownersOf } from './program';
import { EXTENSION_PREFIX, heading, outline, repeatOptions } from './schema';

type JsonSchema = Record<string, unknown>;

const ref = (name: string): JsonSchema => ({ $ref: `#/definitions/${name}` });
const takesAnyText = (schema: JsonSchema): boolean =>
  schema.type === 'string'
    ? schema.enum === undefined
    : Array.isArray(schema.anyOf) && (schema.anyOf as JsonSchema[]).some(takesAnyText);

function convert(schema: z.ZodType): JsonSchema {
  const json: JsonSchema = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const { properties = {} } = jsonSchema;
      // It gets no type: validators in JavaScript find an inherited `constructor` in every object.
      if (Object.hasOwn(properties, 'constructor')) {
        jsonSchema.properties = {
          ...properties,
          constructor: { description: constructorOption.description },
        };
      }
      const spelling = spellingOf(zodSchema);
      if (!spelling) {
        // A mapping of names to values may come from a case.
        if (zodSchema._zod.def.type === 'record') {
          jsonSchema.type = ['object', 'string'] as never;
          jsonSchema.pattern = '^\\$';
        }
        return;
      }
      const spelt = convert(spelling);
      Object.assign(jsonSchema, takesAnyText(spelt) ? spelt : { anyOf: [spelt, ref('variable')] });
    },
  });
  delete json.$schema;
  return json;
}

/** Adds `chain` to each mapping that a declaration or a step can be. */
function withChain(schema: JsonSchema): JsonSchema {
  const { properties, anyOf = [] } = schema as { properties?: JsonSchema; anyOf?: JsonSchema[] };
  if (properties) properties.chain = ref('chain');
  anyOf.forEach(withChain);
  return schema;
}

/** Editors complete the keys of a step best when its own key picks the schema. */
function stepSchema(): JsonSchema {
  const repeat = convert(repeatOptions);
  Object.assign(repeat.properties as JsonSchema, { steps: ref('steps') });
  const kinds = new Map<string, JsonSchema>([
    ...STEP_TYPES.map(({ kind, options }) => [kind, withChain(convert(options))] as const),
    ['repeat', repeat],
  ]);
  const isKind = (kind: string): JsonSchema => {
    const owners = ownersOf(kind).map((owner) => ({ required: [owner] }));
    return { required: [kind], ...(owners.length > 0 && { not: { anyOf: owners } }) };
  };
  const ownKeys = [...kinds].map(([kind, { properties }]) => {
    const own = (properties as JsonSchema)[kind] as JsonSchema;
    return [kind, ownersOf(kind).length > 0 ? { description: own.description } : own];
  });
  return {
    type: 'object',
    properties: Object.fromEntries(ownKeys),
    oneOf: [...kinds.keys()].map(isKind),
    allOf: [...kinds].map(([kind, then]) => ({ if: isKind(kind), then })),
  };
}

/** The JSON Schema of scenario files, which schema/scenario.schema.json publishes. */
export function scenarioJsonSchema(): JsonSchema {
  const sections = Object.entries(SECTIONS).map(([name, options]) => [
    name,
    byName(options).describe(options.description ?? ''),
  ]);
  const document = convert(
    outline
      .extend({
        ...(Object.fromEntries(sections) as Record<string, z.ZodType>),
        timeout: heading.shape.timeout,
        cases: z.array(byName(anyValue)).describe(outline.shape.cases.unwrap().description ?? ''),
        chains: chainsOption.describe('Starts these parachains, which exchange XCM'),
        bundler: bundlerConfigSchema.describe("The bundler's parameters"),
      })
      .partial(),
  );
  const properties = document.properties as Record<string, JsonSchema>;
  properties.steps = ref('steps');
  for (const name of Object.keys(SECTIONS))
    withChain(properties[name]?.additionalProperties as JsonSchema);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'aa-devnet scenario',
    ...document,
    patternProperties: { [`^${EXTENSION_PREFIX}`]: { description: 'A place for YAML anchors' } },
    definitions: {
      variable: {
        description: 'A $variable, or a directive such as { $file: path }',
        anyOf: [
          { type: 'string', pattern: '^-?\\$' },
          {
            type: 'object',
            minProperties: 1,
            maxProperties: 1,
            propertyNames: { pattern: '^\\$' },
          },
          ...['$call', '$args', '$tx'].map((key) => ({
            type: 'object',
            required: [key],
            propertyNames: { enum: [key, 'args'] },
          })),
        ],
      },
      chain: convert(chainOption),
      steps: { type: 'array', items: stepSchema() },
    },
  };
}
