import { basename } from 'node:path';
import { z } from 'zod';
import { listRules } from '../../rules/listing.ts';
import { pageFields, pageOf } from '../fields.ts';
import { type Operation, operation } from '../operation.ts';
import { rulePage } from './responses.ts';

const list = operation(
  {
    id: 'listRules',
    method: 'get',
    path: '/rules',
    summary: 'The written rules and the traps that they act on',
    query: z.strictObject(pageFields),
    answer: rulePage,
  },
  async ({ services, query }) => {
    const all = listRules(services.runtime.loaded().rules);
    return { rules: pageOf(all, query).map((rule) => ({ ...rule, file: basename(rule.file) })), total: all.length };
  },
);

export const ruleOperations: Operation[] = [list];
