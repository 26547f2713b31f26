import { z } from 'zod';
import { alert, severity, time, timelineEntry } from '../alerts/responses.ts';

const names = z.array(z.string()).readonly();

export const incident = z
  .object({
    id: z.string(),
    status: z.enum(['firing', 'resolved']),
    severity: severity.describe('The highest of its alerts'),
    summary: z.string().describe('Names its likeliest cause'),
    devices: names.describe('Those with an alert in it, and the far ends of its links; the first 100'),
    alerts: z.int().describe('How many it has had'),
    firing: z.int().describe('How many of those still fire'),
    cause: z.string().describe('The id of the alert that stands for the cause'),
    rule: z.string().optional().describe("That alert's rule"),
    sites: names,
    firstSeen: time,
    resolvedAt: time.optional(),
    evidence: names.describe('Why its alerts are taken for one fault'),
    links: z
      .array(
        z.object({ from: z.string(), fromPort: z.string().optional(), to: z.string(), toPort: z.string().optional() }),
      )
      .readonly()
      .describe('The links that it took down'),
    cutOff: names.describe('Devices that do not answer, behind those that the summary names'),
    unreachable: names.describe('All its devices that do not answer now'),
    acknowledged: alert.shape.acknowledged.describe('Set where all its firing alerts are'),
    silenced: z.boolean().describe('Whether all its firing alerts are'),
    assignee: z.string().optional(),
    runbook: z.string().optional(),
  })
  .meta({ id: 'Incident' });

export const incidentPage = z.object({ incidents: z.array(incident), total: z.int().describe('On all pages') });

export const incidentCounts = z.object({
  active: z.int().describe('Firing, and not silenced'),
  open: z.record(severity, z.int()).describe('Active, and not acknowledged'),
  silenced: z.int(),
  resolved: z.int().describe('Those still kept'),
});

export const incidentDetail = incident.extend({
  members: z.array(alert).describe('Its first 200 alerts, the cause first; /alerts?incident=ID lists all'),
  timeline: z
    .array(timelineEntry.extend({ alert: z.string().optional(), summary: z.string().optional() }))
    .describe('Of those alerts; a message is listed once'),
});

export type Incident = z.output<typeof incident>;
export type IncidentPage = z.output<typeof incidentPage>;
export type IncidentCounts = z.output<typeof incidentCounts>;
export type IncidentDetail = z.output<typeof incidentDetail>;
