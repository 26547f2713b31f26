import { z } from 'zod';
import { enterprise } from '../traps/responses.ts';

const node = z
  .object({
    oid: z.string(),
    name: z.string(),
    module: z.string(),
    kind: z.string().describe('node, scalar, table, row, column or notification'),
  })
  .meta({ id: 'MibNode' });

export const modulePage = z.object({
  modules: z.array(z.object({ name: z.string(), notifications: z.int() })),
  total: z.int(),
});

export const nodeList = z.object({ nodes: z.array(node) });

const reference = z.object({ name: z.string(), oid: z.string().optional().describe('Absent where no MIB defines it') });

export const nodeDetail = node.extend({
  rest: z.string().optional().describe('The arcs that were asked for below this, the nearest known node'),
  enterprise: enterprise.optional(),
  file: z.string().optional().describe('The name of your file that defines it; absent for what is shipped'),
  description: z.string().optional(),
  syntax: z.string().optional(),
  units: z.string().optional(),
  values: z.array(z.object({ number: z.int(), label: z.string() })).describe('Of an enumeration, or its bits'),
  indexes: z.array(reference),
  objects: z.array(reference).describe('What a notification carries'),
  reading: z
    .array(z.object({ label: z.string(), text: z.string() }))
    .optional()
    .describe('What a notification means to an automatic alert, and why'),
  ancestors: z.array(node).describe('From the root down'),
  children: z.array(node),
  alternatives: z.array(node).describe('Other definitions that the reference can mean'),
});

export type MibNodeJson = z.output<typeof node>;
export type ModulePage = z.output<typeof modulePage>;
export type NodeList = z.output<typeof nodeList>;
export type NodeDetail = z.output<typeof nodeDetail>;
