import * as z from 'zod';

// The parts of ink!'s metadata format, versions 4 and 5, that we use. Solang writes it too.

const hex = z.string().regex(/^0x[0-9a-fA-F]*$/, 'expected hex');
const id = z.number().int().nonnegative();
const docs = z.array(z.string()).default([]);
const typeRef = z.object({ type: id });
const fields = z.array(z.object({ name: z.string().optional(), type: id })).default([]);

const definition = z.object({
  primitive: z.string().optional(),
  composite: z.object({ fields }).optional(),
  variant: z
    .object({
      variants: z.array(z.object({ name: z.string(), index: id, fields, docs })).default([]),
    })
    .optional(),
  sequence: typeRef.optional(),
  compact: typeRef.optional(),
  array: z.object({ len: id, type: id }).optional(),
  tuple: z.array(id).optional(),
  bitsequence: z.object({ bit_store_type: id }).optional(),
});

const message = z.object({
  label: z.string(),
  selector: hex.length(10),
  args: z.array(z.object({ label: z.string(), type: typeRef })),
  returnType: typeRef.nullish(),
  payable: z.boolean().default(false),
  mutates: z.boolean().default(true),
  default: z.boolean().default(false),
  docs,
});

const event = z.object({
  label: z.string(),
  signature_topic: hex.nullish(),
  args: z.array(z.object({ label: z.string(), type: typeRef, indexed: z.boolean() })),
  docs,
});

export const artifactSchema = z.object({
  source: z.object({ hash: hex, language: z.string().default(''), wasm: hex.optional() }),
  contract: z.object({ name: z.string() }),
  spec: z.object({
    constructors: z.array(message),
    messages: z.array(message),
    events: z.array(event).default([]),
    lang_error: typeRef.optional(),
    environment: z.object({ staticBufferSize: z.number() }).optional().catch(undefined),
  }),
  types: z.array(
    z.object({ id, type: z.object({ path: z.array(z.string()).default([]), def: definition }) }),
  ),
  storage: z.unknown().optional(),
});

export type ArtifactJson = z.infer<typeof artifactSchema>;
