import { MINUTE } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { AlertState } from './alert-state.ts';
import type { IncidentRecord } from './records.ts';

// A fault that comes and goes too slowly for its rule's `flap`. It is one incident, and people hear only that it recurs.

/** A fault that has been over for this long is a new one when it comes again. */
export const RETURNS_WITHIN = 15 * MINUTE;
/** One that lasts this long is an outage, however often it came before. */
export const STAYS_AFTER = 3 * MINUTE;
const RECURS_FROM = 5;

/** How often in a row an alert has come back, given its last firing and the count then. */
export function returnsAfter({ firstSeen, resolvedAt }: DispatchedAlert, returns: number, now: number): number {
  if (resolvedAt === undefined || now - resolvedAt >= RETURNS_WITHIN) return 0;
  return resolvedAt - firstSeen < STAYS_AFTER ? returns + 1 : 1;
}

export function keepsReturning({ returns, alert }: AlertState): boolean {
  return returns + 1 >= RECURS_FROM && alert.clearable === true && !alert.routine;
}

export function recurrenceOf(record: IncidentRecord, cause: AlertState, now: number): IncidentRecord['recurrence'] {
  if (!record.joined || !keepsReturning(cause)) return undefined;
  return record.recurrence ?? { times: cause.returns + 1, since: now };
}

export function recurs({ recurrence }: IncidentRecord): boolean {
  return recurrence !== undefined && !recurrence.stays;
}

/** When a recurring incident will have stayed or, if it is over, calmed down. Infinity for any other. */
export function recursUntil({ recurrence, incident }: IncidentRecord): number {
  if (!recurrence || recurrence.stays) return Infinity;
  return incident.resolvedAt === undefined ? recurrence.since + STAYS_AFTER : incident.resolvedAt + RETURNS_WITHIN;
}

export function asRecurring(summary: string): string {
  const reworded = summary.replace(/ is down\b/, ' keeps going down').replace(/ are down\b/, ' keep going down');
  return reworded === summary ? `${summary} (it keeps coming back)` : reworded;
}
