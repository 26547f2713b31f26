import { z } from 'zod';
import { labels, severity, time } from '../alerts/responses.ts';

const label = z.string().optional().describe('Where no MIB knows it: the longest known prefix and the arcs after it');

const varbind = z.object({
  oid: z.string(),
  type: z.string(),
  raw: z.union([z.number(), z.string(), z.null()]),
  name: z.string().nullable(),
  instance: z.string(),
  index: z.record(z.string(), z.union([z.number(), z.string()])).readonly(),
  text: z.string(),
  label,
});

export const trap = z
  .object({
    id: z.string(),
    receivedAt: time,
    source: z.string(),
    device: z.string(),
    version: z.enum(['1', '2c', '3']),
    pdu: z.enum(['trap', 'inform']),
    uptime: z.number().nullable(),
    trapOid: z.string(),
    trap: z.string().nullable(),
    module: z.string().nullable(),
    label,
    varbinds: z.array(varbind),
    severity: severity.nullable().describe('The highest that it raises; null where it raises nothing'),
    rules: z
      .array(
        z.object({
          rule: z.string(),
          role: z.string().describe('raise, clear, after or drop'),
          key: labels,
          alert: z.string().optional().describe('The id of the alert that it bears on, which need not have fired'),
        }),
      )
      .describe('What the rules, as they are now, make of it'),
  })
  .meta({ id: 'Trap' });

export const trapPage = z.object({
  traps: z.array(trap),
  next: z.string().nullable().describe('The cursor for older traps. A long search can stop early, with a short page'),
  scanned: z.int().describe('How many traps it looked at'),
});

const description = z.string().optional().describe('From the MIB');

export const enterprise = z.object({ number: z.int(), name: z.string().optional() });

export const trapDetail = trap.extend({
  description,
  enterprise: enterprise.optional().describe('Whose MIB is missing'),
  varbinds: z.array(varbind.extend({ description })),
});

export const ruleDraft = z.object({ yaml: z.string().describe('A rule file with a test') });

export type Trap = z.output<typeof trap>;
export type TrapPage = z.output<typeof trapPage>;
export type TrapDetail = z.output<typeof trapDetail>;
export type RuleDraft = z.output<typeof ruleDraft>;
export type Enterprise = z.output<typeof enterprise>;
