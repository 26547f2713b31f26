import { DAY, MINUTE } from './duration.ts';

const formats = new Map<string, Intl.DateTimeFormat>();

/** How far the clocks of a time zone are ahead of UTC at that instant, in milliseconds. */
export function zoneOffset(time: number, timeZone: string): number {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(time)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE;
}

/**
 * The instant at which a zone's clocks show `wall` (a reading written as if it were UTC). Of a reading that comes
 * twice in autumn this is the first; one that spring skips is moved on by the gap.
 */
export function instantOf(wall: number, timeZone: string): number {
  const byEarlierOffset = wall - zoneOffset(wall - DAY, timeZone);
  const byLaterOffset = wall - zoneOffset(wall + DAY, timeZone);
  const shows = (instant: number): boolean => instant + zoneOffset(instant, timeZone) === wall;
  return shows(byEarlierOffset) || !shows(byLaterOffset) ? byEarlierOffset : byLaterOffset;
}

export interface WrittenTime {
  wall: number;
  /** Absent where the text names no offset. */
  offset?: number;
}

const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? *(?:(Z|UTC)|([+-]\d\d):?(\d\d)?)?)?$/i;

/** Reads `2026-03-01`, `2026-03-01 22:00` or an ISO 8601 time. Null for anything else. */
export function parseTime(text: string): WrittenTime | null {
  const [, date, hours = '0', minutes = '0', seconds = '0', utc, offsetHours, offsetMinutes = '0'] =
    DATE_TIME.exec(text) ?? [];
  const midnight = Date.parse(`${date}T00:00:00Z`);
  // Date.parse takes 30 February for 2 March.
  if (Number.isNaN(midnight) || new Date(midnight).toISOString().slice(0, 10) !== date) return null;
  if (Number(hours) > 24 || Number(minutes) > 59 || Number(seconds) >= 61) return null;
  const wall = midnight + (Number(hours) * 60 + Number(minutes)) * MINUTE + Math.round(Number(seconds) * 1000);
  if (offsetHours === undefined) return utc ? { wall, offset: 0 } : { wall };
  const sign = offsetHours.startsWith('-') ? -1 : 1;
  return { wall, offset: (Number(offsetHours) * 60 + sign * Number(offsetMinutes)) * MINUTE };
}
