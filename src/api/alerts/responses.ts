import { z } from 'zod';
import { SEVERITIES } from '../../core/model/severity.ts';

export const time = z.iso.datetime();
export const labels = z.record(z.string(), z.string()).readonly();
export const severity = z.enum(SEVERITIES);

export const alert = z
  .object({
    id: z.string().describe('The same each time this problem returns'),
    rule: z.string(),
    device: z.string().describe('The inventory name, else the address'),
    key: labels,
    status: z.enum(['firing', 'resolved']),
    severity,
    summary: z.string(),
    count: z.int().describe('Raises seen since firstSeen'),
    flapping: z.boolean(),
    firstSeen: time,
    lastSeen: time,
    labels,
    address: z.string().optional(),
    runbook: z.string().optional(),
    trap: z.string().optional().describe('The trap that raised it'),
    varbinds: labels.optional().describe("That trap's readable values"),
    resolvedAt: time.optional(),
    resolution: z.string().optional().describe('cleared, expired, manual or rule-removed'),
    incident: z.string().optional().describe('The id of the incident that it is part of'),
    routine: z.literal(true).optional().describe('It is not worth a message to people'),
    judgement: z.string().optional().describe('Why it is routine, or why not'),
    reason: z.string().optional().describe('Why it fired, changed or ended, where no plain trap says so'),
    suppressedBy: z.string().optional().describe('The id of the alert that explains it'),
    silencedBy: z.string().optional().describe('The id of the silence that covers it'),
    acknowledged: z.object({ at: time, by: z.string().optional(), comment: z.string().optional() }).optional(),
    assignee: z.string().optional().describe('To whom it, or its incident, was given'),
    covers: z
      .array(
        z.object({
          rule: z.string(),
          alerts: z.int(),
          devices: z.int(),
          examples: z.array(z.string()).readonly(),
          severity: severity.optional().describe('Their highest, where it is above its own'),
        }),
      )
      .readonly()
      .optional()
      .describe('What it explains or stands above, by rule'),
  })
  .meta({ id: 'Alert' });

export const alertPage = z.object({ alerts: z.array(alert), total: z.int().describe('On all pages') });

export const timelineEntry = z.object({
  at: time,
  event: z
    .string()
    .describe('fired, changed, joined, sent, resolved, suppressed, silenced, acknowledged, or un- of those'),
  detail: z.string().optional(),
  channel: z.string().optional(),
  message: z.string().optional().describe('The id of the message'),
});

export const alertDetail = alert.extend({ timeline: z.array(timelineEntry) });

export const alertGroups = z.object({
  groups: z.array(
    z.object({
      value: z.string().describe('Empty for the alerts that have none'),
      alerts: z.int(),
      devices: z.int(),
      severity: severity.describe('The highest'),
      summary: z.string().describe('Of its first alert'),
      lastSeen: time,
    }),
  ),
  total: z.int().describe('Groups on all pages'),
  alerts: z.int().describe('Alerts in all groups'),
});

export const acted = z.object({ count: z.int().describe('How many it applied to') });

const condition = z.union([
  z.array(z.string()),
  z.object({ not: z.array(z.string()).optional(), matches: z.string().optional() }),
]);

export const silence = z
  .object({
    id: z.string(),
    match: z.record(z.string(), condition),
    active: z.boolean().describe('Whether it holds now'),
    alerts: z.int().describe('The firing alerts that it covers'),
    configured: z.boolean().describe('It comes from the configuration file, and can be removed only there'),
    comment: z.string().optional(),
    by: z.string().optional(),
    from: time.optional(),
    until: time.optional(),
    days: z.array(z.string()).optional(),
    hours: z.string().optional(),
    timeZone: z.string().optional(),
    warnings: z
      .array(z.string())
      .optional()
      .describe('When it is added or changed: what in its match is most likely a mistake'),
  })
  .meta({ id: 'Silence' });

export const reach = acted.extend({
  warnings: silence.shape.warnings.describe('Where it covers nothing: what in the match is most likely a mistake'),
});

export const silencePage = z.object({ silences: z.array(silence), total: z.int() });

export type Silence = z.output<typeof silence>;
export type SilencePage = z.output<typeof silencePage>;
export type Alert = z.output<typeof alert>;
export type AlertPage = z.output<typeof alertPage>;
export type AlertDetail = z.output<typeof alertDetail>;
export type AlertGroups = z.output<typeof alertGroups>;
export type Reach = z.output<typeof reach>;
export type Acted = z.output<typeof acted>;
