import { z } from 'zod';
import { VERSION } from '../core/shipped.ts';
import { API_ROOT, type Operation, roleOf } from './operation.ts';

type Json = Record<string, unknown>;
type JsonSchema = z.core.JSONSchema.BaseSchema;

const failure = z.object({ error: z.string() }).meta({ id: 'Error' });
const plain = (summary: string, media: string): Json => ({
  get: { summary, security: [], responses: { 200: { description: summary, content: { [media]: {} } } } },
});

/** Makes JSON Schemas, and gathers the named ones that they refer to. */
class Schemas {
  readonly named: Json = {};

  of(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    // Wrapped, so that a named schema at the top becomes a reference too.
    const made = z.toJSONSchema(z.object({ schema }), {
      io,
      unrepresentable: 'any',
      override: ({ jsonSchema }) => {
        // Answers gain fields in later releases.
        if (io === 'output' && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
        if (jsonSchema.format === 'date-time') delete jsonSchema.pattern;
        if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
        if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
        delete jsonSchema.readOnly;
      },
    });
    const { $defs, properties } = JSON.parse(JSON.stringify(made).replaceAll('#/$defs/', '#/components/schemas/'));
    Object.assign(this.named, $defs);
    return properties.schema;
  }

  content(schema: z.ZodType, io: 'input' | 'output'): Json {
    return { 'application/json': { schema: this.of(schema, io) } };
  }
}

function parametersOf({ path, query }: Operation, schemas: Schemas): Json[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => {
    return { name, in: 'path', required: true, schema: { type: 'string' } };
  });
  const { properties = {}, required = [] } = query ? schemas.of(query, 'input') : {};
  const inQuery = Object.entries(properties).map(([name, property]) => {
    const { description, anyOf, ...schema } = property as JsonSchema;
    // Whatever else a field takes in JSON, in a URL it is text.
    const inUrl = anyOf ? { type: 'string' } : schema;
    return { name, in: 'query', required: required.includes(name), description, schema: inUrl };
  });
  return [...inPath, ...inQuery];
}

function described(operation: Operation, schemas: Schemas): Json {
  const { id, summary, body, answer, media = [], status = 200, queued } = operation;
  const content = answer ? schemas.content(answer, 'output') : Object.fromEntries(media.map((type) => [type, {}]));
  return {
    operationId: id,
    summary,
    description: `Needs the role ${roleOf(operation)}.`,
    parameters: parametersOf(operation, schemas),
    requestBody: body && { content: schemas.content(body, 'input') },
    responses: {
      [status]: { description: 'Done', content },
      ...(queued && { 202: { description: 'Queued; its effect does not show yet', content } }),
      default: { description: 'Refused, with the cause', content: schemas.content(failure, 'output') },
    },
  };
}

export function openApiDocument(operations: readonly Operation[]): Json {
  const schemas = new Schemas();
  const paths: Record<string, Json> = {
    '/healthz': plain('The process is alive', 'application/json'),
    '/readyz': plain("The process's roles can work; else 503, with the obstacles", 'application/json'),
    '/metrics': plain('Prometheus metrics', 'text/plain'),
  };
  for (const operation of operations) {
    const path = API_ROOT + operation.path;
    paths[path] = { ...paths[path], [operation.method]: described(operation, schemas) };
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Trapline',
      version: VERSION,
      description: 'A token is needed only where http.token, http.users or http.oidc is set.',
    },
    security: [{ token: [] }, {}],
    paths,
    components: { schemas: schemas.named, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}
