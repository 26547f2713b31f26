import { z } from 'zod';
import { alert, labels, severity, silence, time } from '../alerts/responses.ts';

const status = z.enum(['firing', 'resolved']);
const trap = z.object({ at: time, trap: z.string(), varbinds: labels });
const names = z.array(z.string());

const behind = z.literal(true).optional().describe('The latest changes are not in history yet');
const paging = { total: z.int().describe('On all pages; counting stops at 1,000,000'), behind };

export const episode = alert
  .pick({ rule: true, device: true, key: true, labels: true, address: true, summary: true, incident: true })
  .extend(alert.pick({ routine: true, judgement: true, reason: true, suppressedBy: true, silencedBy: true }).shape)
  .extend({
    alert: z.string().describe("The alert's id"),
    status,
    severity: severity.describe('The highest that it reached'),
    firedAt: time,
    resolvedAt: time.nullable().describe('Null while it fires'),
    resolution: z.string().optional().describe("As an alert's; unknown where its end was not recorded"),
    count: z.int().describe('Raises seen'),
    lastSeen: time,
    firstTrap: trap.optional(),
    lastTrap: trap
      .partial({ varbinds: true })
      .optional()
      .describe('The trap that cleared it, else the last raise. A raise that only repeats leaves no values'),
    acknowledged: alert.shape.acknowledged.describe('The last acknowledgement, even if it was taken back'),
    assignee: alert.shape.assignee,
  })
  .meta({ id: 'Episode' });

export const pastIncident = z
  .object({
    id: z.string(),
    status,
    severity,
    summary: z.string(),
    devices: names,
    alerts: z.int(),
    firedAt: time,
    resolvedAt: time.nullable(),
    cause: z.string().describe('The id of the alert that stands for the cause'),
    evidence: names,
    assignee: z.string().optional(),
  })
  .meta({ id: 'PastIncident' });

export const action = z
  .object({
    id: z.string(),
    at: time,
    action: z.string().describe('The operationId'),
    summary: z.string(),
    by: z.string().optional(),
    via: z.string().describe('How "by" is known: password, oidc or token; stated where it is only the sender\'s word'),
    comment: z.string().optional(),
    target: z.string().optional().describe('The id of the alert, incident, silence or tuning'),
    detail: z.record(z.string(), z.unknown()).optional().describe('The rest of the request'),
    alerts: z.int(),
    alertIds: names.describe('The first 100'),
    devices: names.describe('The first 100'),
  })
  .meta({ id: 'Action' });

export const pastMessage = z.object({
  id: z.string(),
  channel: z.string(),
  at: time,
  kind: z.string().optional(),
  summary: z.string().optional().describe('Of its first incident or alert'),
  alerts: z.int(),
  alertIds: names.describe('The first 100'),
  devices: names.describe('The first 100'),
  outcome: z.string().optional().describe('sent, retrying or dead; absent while it waits, or if it went in a digest'),
  outcomeAt: time.optional(),
  error: z.string().optional(),
  text: z.string().optional(),
});

export const note = z
  .object({
    id: z.string(),
    at: time,
    by: z.string().optional(),
    text: z.string(),
    alert: z.string().optional().describe('Absent for a note on an incident'),
    firedAt: time.optional().describe('Which firing of the alert'),
    incident: z.string().optional(),
    summary: z.string().describe('Of what it is about'),
    devices: names,
  })
  .meta({ id: 'Note' });

const tally = {
  episodes: z.int().describe('How often it fired'),
  traps: z.int(),
  routine: z.int().describe('How many of those firings were routine'),
  lastFiredAt: time,
};

export const episodePage = z.object({ episodes: z.array(episode), ...paging });
export const pastIncidentPage = z.object({ incidents: z.array(pastIncident), ...paging });
export const actionPage = z.object({ actions: z.array(action), ...paging });
export const pastMessagePage = z.object({ messages: z.array(pastMessage), ...paging });
export const notePage = z.object({ notes: z.array(note), ...paging });
export const assigned = z.object({ assignee: z.string().nullable() });

export const noisiest = z.object({
  from: time,
  alerts: z.array(
    episode
      .pick({ alert: true, rule: true, device: true, key: true, labels: true, severity: true, summary: true })
      .extend(tally)
      .extend({ tuned: z.string().optional().describe('What a tuning makes of it now: its treatment or severity') }),
  ),
  behind,
});

export const ruleCounts = z.object({
  from: time,
  rules: z.array(z.object({ rule: z.string(), devices: z.int(), ...tally })),
  behind,
});

const openIncident = pastIncident.omit({ status: true, resolvedAt: true, evidence: true }).extend({
  acknowledged: alert.shape.acknowledged,
  silenced: z.boolean().describe('All its alerts are'),
  lastNote: note.optional(),
});

export const handover = z.object({
  since: time,
  until: time,
  open: z.array(openIncident).describe('Firing now, whenever they began; the gravest first'),
  resolved: z.array(pastIncident).describe('Ended since then; the newest first'),
  actions: z.array(action).describe('Notes and assignments are among them'),
  silences: z.array(silence).describe('Those that hold now or will'),
  totals: z.object({
    open: z.int(),
    began: z.int().describe('Incidents'),
    resolved: z.int(),
    actions: z.int(),
    routine: z.int().describe('Routine alerts that fired'),
  }),
  behind,
});

export type Episode = z.output<typeof episode>;
export type EpisodePage = z.output<typeof episodePage>;
export type PastIncident = z.output<typeof pastIncident>;
export type PastIncidentPage = z.output<typeof pastIncidentPage>;
export type Action = z.output<typeof action>;
export type ActionPage = z.output<typeof actionPage>;
export type PastMessage = z.output<typeof pastMessage>;
export type PastMessagePage = z.output<typeof pastMessagePage>;
export type Note = z.output<typeof note>;
export type NotePage = z.output<typeof notePage>;
export type Assigned = z.output<typeof assigned>;
export type Noisiest = z.output<typeof noisiest>;
export type RuleCounts = z.output<typeof ruleCounts>;
export type Handover = z.output<typeof handover>;
