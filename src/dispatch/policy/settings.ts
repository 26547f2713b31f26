import { z } from 'zod';
import { SECOND } from '../../core/duration.ts';
import { duration, flag, listOf, parsed, severity, text, timeZone, whole } from '../../core/input/fields.ts';
import { anyMatchSchema } from './match-schema.ts';
import { identifier, silenceSchema } from './silence-schema.ts';
import { tuningSchema } from './tuning-schema.ts';

const period = duration.refine((length) => length >= SECOND, { error: 'expected 1s or more' });

const route = z.strictObject({
  name: text.optional().describe('What `replay --explain` calls the route'),
  minSeverity: severity.optional().describe('The lowest severity that takes this route'),
  match: anyMatchSchema.optional().describe('The alerts that take this route; all if left out'),
  to: listOf(text).optional().describe('Channels; every channel if left out, nobody if empty'),
  continue: flag.default(false).describe('Try the following routes too'),
  groupBy: listOf(text).optional().describe('Alerts that agree in these share their messages; by default, rule'),
  groupWait: duration.optional().describe('How long a new group gathers alerts before its first message'),
  groupInterval: duration.optional().describe('Time between the messages of a group; by default it grows in a storm'),
  remind: period.optional().describe('Repeat what is firing and unacknowledged, this often'),
  escalate: listOf(z.strictObject({ after: period, to: listOf(text) }))
    .default([])
    .describe('More channels to tell when nobody has acknowledged after a time'),
});

const timeOfDay = parsed('a time of day, such as 08:00', (written) =>
  /^([01]?\d|2[0-3]):[0-5]\d$/.test(written) ? written : null,
);

const routineSummary = z.strictObject({
  to: listOf(text).describe('Channels for people'),
  at: timeOfDay.prefault('08:00').describe('The time of day'),
  timeZone: timeZone.prefault('UTC'),
});

export const dispatchSettings = {
  incidents: flag.default(true).describe('Whether people are told of the alerts of one fault in one message'),
  routine: flag.default(true).describe('Whether routine alerts are kept from people'),
  routineSummary: routineSummary.optional().describe('One message a day that sums up the routine alerts'),
  tunings: listOf(tuningSchema)
    .default([])
    .describe('Alerts to treat as routine, to ignore, or to give another severity'),
  routes: listOf(route).default([]).describe('Who hears of what. The first match wins; none: all to every channel'),
  silences: listOf(silenceSchema).default([]).describe('Planned and recurring quiet times'),
};

const equal = z.union([
  text.transform((name) => ({ cause: name, effect: name })),
  z.strictObject({ cause: text, effect: text }),
]);

// An entry that changes a shipped one gives only its id and what differs, so the policy checks what is required.

const inhibition = z.strictObject({
  id: identifier,
  enabled: flag.optional().describe('false switches it off'),
  description: text.optional(),
  cause: anyMatchSchema.optional().describe('The alerts that explain others'),
  effect: anyMatchSchema.optional().describe('The alerts that they explain; any if left out'),
  equal: listOf(equal).optional().describe('What a cause and its effect must agree in, such as device'),
  descendantsOf: text.optional().describe('The effects are below the device that the cause names with this'),
  within: duration.optional().describe('Only effects that began within this time of the cause, before or after'),
});

const aggregate = z.strictObject({
  id: identifier,
  enabled: flag.optional().describe('false switches it off'),
  description: text.optional(),
  match: anyMatchSchema.optional().describe('The alerts to count'),
  by: listOf(text).optional().describe('Count apart for each value of these, such as site'),
  alerts: whole(2, 10_000).optional().describe('Fire on this many alerts'),
  devices: whole(2, 10_000).optional().describe('Fire on alerts from this many devices'),
  within: period.optional().describe('They must have fired within this time, and be firing still'),
  severity: severity.optional(),
  summary: text.optional().describe('Text with {{alerts}}, {{devices}} and the names in "by"'),
  labels: z.record(z.string(), text).optional(),
  runbook: text.optional(),
  suppress: flag.optional().describe('Send this alert in place of those that it counts; true if left out'),
});

/** The keys of a rule file that work across devices. */
export const dispatchRuleFileKeys = {
  inhibit: listOf(inhibition).default([]).describe('Alerts that explain, and so suppress, others'),
  aggregates: listOf(aggregate).default([]).describe('Many alerts of a kind that raise one above them'),
};

export type RoutineSummarySettings = z.output<typeof routineSummary>;
export type RouteSettings = z.output<typeof route>;
export type InhibitionSettings = z.output<typeof inhibition>;
export type AggregateSettings = z.output<typeof aggregate>;
