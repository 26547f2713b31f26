import type { Context } from 'hono';
import { z } from 'zod';
import type { UserRole } from '../core/model/user-role.ts';
import { type Caller, requireRole } from './auth/caller.ts';
import { authorFields } from './fields.ts';
import { ActionRecord } from './history/action-record.ts';
import { bodyOf, checked, queryOf } from './request.ts';
import type { Services } from './services.ts';

export const API_ROOT = '/api/v1';

interface Call<Query, Body> {
  services: Services;
  context: Context;
  caller: Caller;
  query: Query;
  /** In a change, its `by` is the caller's own name where the caller has one. */
  body: Body;
  /** What history will say of a change. A handler adds what the request does not show. */
  record: ActionRecord;
  /** A `{name}` in the path. */
  param(name: string): string;
}

interface Description<Query extends z.ZodType, Body extends z.ZodType, Answer extends z.ZodType> {
  id: string;
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** Under `API_ROOT`, with parameters in braces. */
  path: string;
  summary: string;
  /** Without it, a GET needs a viewer and anything else an operator. */
  role?: 'admin';
  /** It is no GET, yet changes nothing, so history leaves it out. */
  unrecorded?: true;
  query?: Query;
  body?: Body;
  /** The JSON of a 200. */
  answer?: Answer;
  /** Else the media types of a 200. */
  media?: string[];
  /** The status of a success, where it is not 200. */
  status?: 201;
  /** It changes something, and answers 202 where the change is queued but does not show yet. */
  queued?: boolean;
}

/** One route: the server and the OpenAPI document are both made from these. */
export interface Operation extends Description<z.ZodType, z.ZodType, z.ZodType> {
  run(services: Services, context: Context): Promise<Response>;
}

export function roleOf({ method, role }: Pick<Operation, 'method' | 'role'>): UserRole {
  return role ?? (method === 'get' ? 'viewer' : 'operator');
}

/** Every change may say who makes it and why. A schema that is no plain object must have those fields itself. */
function withAuthor<Schema extends z.ZodType>(schema: Schema | undefined): Schema {
  const given: z.ZodType = schema ?? z.strictObject({});
  // The handler sees the fields that it declared.
  return (given instanceof z.ZodObject && !('by' in given.shape)
    ? given.safeExtend(authorFields)
    : given) as z.ZodType as Schema;
}

export function operation<Query extends z.ZodType, Body extends z.ZodType, Answer extends z.ZodType>(
  description: Description<Query, Body, Answer>,
  handle: (call: Call<z.output<Query>, z.output<Body>>) => Promise<z.output<Answer> | Response>,
): Operation {
  const { method } = description;
  const hasBody = method !== 'get' && method !== 'delete';
  const isChange = method !== 'get' && !description.unrecorded;
  const schemas = {
    query: isChange && !hasBody ? withAuthor(description.query) : description.query,
    body: isChange && hasBody ? withAuthor(description.body) : description.body,
  };
  return {
    ...description,
    ...schemas,
    async run(services, context) {
      const caller = context.get('caller');
      requireRole(caller, roleOf(description));
      const query = checked(schemas.query, queryOf(context));
      const body = checked(schemas.body, hasBody ? await bodyOf(context) : {});
      const param = (name: string): string => context.req.param(name) ?? '';
      const request = (hasBody ? body : query) as Record<string, unknown>;
      if (isChange && caller.name !== undefined) request.by = caller.name;
      const record = new ActionRecord(services, description, caller, request, context.req.param('id'));
      if (isChange) await record.begin();
      if (description.status) context.status(description.status);
      const answer = await handle({ services, context, caller, query, body, param, record });
      if (isChange) await record.store(answer);
      if (answer instanceof Response) return answer;
      context.header('content-type', 'application/json');
      return context.body(JSON.stringify(answer));
    },
  };
}
