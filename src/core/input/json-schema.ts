import { z } from 'zod';
import { lists } from './fields.ts';

/** What an editor should offer and accept for a file that `schema` reads. */
export function jsonSchemaOf(schema: z.ZodType, title: string): object {
  const described = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }) => {
      if (!lists.has(zodSchema) || !jsonSchema.items) return;
      const { type, items } = jsonSchema;
      delete jsonSchema.type;
      delete jsonSchema.items;
      Object.assign(jsonSchema, { anyOf: [{ type, items }, items] });
    },
  });
  return { title, ...described };
}
