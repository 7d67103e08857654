// The JSON Schema of a problem file, for editors. It offers the usual spelling of each key and option only.
import * as z from 'zod/mini';
import { DESCRIPTIONS } from './descriptions.js';
import { PROBLEM_SCHEMA } from './schema.js';
import { SIDE_NAMES } from './sides.js';

type Schema = z.core.JSONSchema.JSONSchema;

const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });

function mapping(properties: Record<string, Schema>, required: string[]): Schema {
  return { type: 'object', properties, required, additionalProperties: false };
}

function perUnknown(each: Schema, otherKeys: string[]): Schema {
  const byName: Schema = { type: 'object', minProperties: 1, propertyNames: { not: { enum: otherKeys } } };
  return { anyOf: [each, { ...byName, additionalProperties: each }] };
}

/** What the zod schema leaves to later checks or to the reader of files. */
const DEFINITIONS: Record<string, Schema> = {
  value: { anyOf: [{ type: 'number' }, { type: 'string' }] },
  field: {
    anyOf: [
      ref('value'),
      mapping(
        {
          file: {
            type: 'string',
            description:
              'A .npy, .npz, .vti, CSV or grey PNG file with a value for each node, relative to this file.',
          },
        },
        ['file'],
      ),
    ],
  },
  condition: {
    anyOf: [
      { const: 'periodic', description: 'Joins this side to the opposite one.' },
      ref('value'),
      mapping(
        {
          derivative: {
            ...ref('value'),
            description:
              'The derivative along the outward normal. With the unknown in it, a Robin condition.',
          },
        },
        ['derivative'],
      ),
    ],
  },
  boundary: {
    anyOf: [
      ref('condition'),
      mapping(
        Object.fromEntries(
          SIDE_NAMES.map((side) => [
            side,
            { ...ref('condition'), description: `The condition on the ${side} side.` },
          ]),
        ),
        ['left', 'right'],
      ),
    ],
  },
};

function describe(schema: Schema, path: readonly string[]): void {
  for (const inner of [...(schema.anyOf ?? []), schema.items].flat())
    if (typeof inner === 'object') describe(inner, path);
  for (const [key, property] of Object.entries(schema.properties ?? {})) {
    if (typeof property !== 'object') continue;
    property.description ??= DESCRIPTIONS[[...path, key].join('.')];
    describe(property, [...path, key]);
  }
}

export function problemJsonSchema(): Schema {
  const generated = z.toJSONSchema(PROBLEM_SCHEMA, { target: 'draft-7', unrepresentable: 'any' });
  const schema: Schema = {
    ...generated,
    title: 'A fracgpu problem',
    properties: {
      ...generated.properties,
      parameters: { type: 'object', additionalProperties: ref('field') },
      initial: perUnknown(ref('field'), ['file']),
      boundary: perUnknown(ref('boundary'), [...SIDE_NAMES, 'derivative']),
      $schema: { type: 'string', description: 'Where an editor finds this schema.' },
    },
    definitions: DEFINITIONS,
  };
  describe(schema, []);
  return schema;
}
