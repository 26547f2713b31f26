import { z } from 'zod';
import { listOf, parsed, text, timeZone } from '../../core/input/fields.ts';
import { instantOf, parseTime, type WrittenTime } from '../../core/local-time.ts';
import { type Match, matchSchema } from './match-schema.ts';

export const MAX_SILENCES = 1000;

const DAY_NAMES = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

/** In the order of `Date.getUTCDay`. */
export const WEEKDAYS: readonly string[] = DAY_NAMES.map((name) => name.slice(0, 3));

/** Times are milliseconds since 1970. With `days` or `hours` it recurs, between `from` and `until` where given. */
export interface Silence {
  id: string;
  match: Match;
  comment?: string;
  by?: string;
  from?: number;
  until?: number;
  /** `mon` to `sun`: the days on which a window starts. */
  days?: string[];
  /** `22:00-02:00` */
  hours?: string;
  timeZone?: string;
  /** It comes from the configuration file, and can be removed only there. */
  configured?: boolean;
}

function readDays(written: string): string[] | null {
  const ends = written.toLowerCase().split(/\s*[-–]\s*/);
  const [first = -1, last = first] = ends.map((end) =>
    DAY_NAMES.findIndex((name) => end.length >= 3 && name.startsWith(end)),
  );
  if (ends.length > 2 || first < 0 || last < 0) return null;
  return [...WEEKDAYS, ...WEEKDAYS].slice(first, first + ((last - first + 7) % 7) + 1);
}

function readHours(written: string): string | null {
  const ends = written.split(/\s*[-–]\s*/).map((end) => end.padStart(5, '0'));
  const valid = ends.length === 2 && ends.every((end) => /^(([01]\d|2[0-3]):[0-5]\d|24:00)$/.test(end));
  return valid && ends[0] !== '24:00' ? ends.join('-') : null;
}

const time = parsed('a date and time such as 2026-03-01 22:00 or 2026-03-01T22:00:00Z', parseTime);
export const note = text.refine((written) => written.length <= 1000, {
  error: 'longer than the limit of 1000 characters',
});

export const identifier = parsed('a name of up to 100 letters, digits, ".", "-" and "_"', (written) =>
  /^[\p{L}\p{N}_.-]{1,100}$/u.test(written) ? written : null,
);

/** A silence as people write it, in the configuration or to the API. */
export const silenceSchema = z
  .strictObject({
    id: identifier.optional(),
    match: matchSchema.describe('The alerts to keep quiet'),
    comment: note.optional(),
    by: note.optional(),
    from: time.optional().describe('When it starts; at once if left out'),
    until: time.optional().describe('When it ends; never if left out'),
    days: listOf(parsed('a day or a range of days, such as sat or mon-fri', readDays))
      .optional()
      .describe('The days on which it recurs'),
    hours: parsed('two times of day, such as 22:00-02:00', readHours)
      .optional()
      .describe('The hours in which it recurs'),
    timeZone: timeZone.optional().describe('For days, hours, and times with no offset'),
  })
  .transform((written, context): Omit<Silence, 'id'> & { id?: string } => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    const instant = (key: string, given: WrittenTime | undefined): number | undefined => {
      if (given === undefined) return undefined;
      if (given.offset !== undefined) return given.wall - given.offset;
      if (written.timeZone !== undefined) return instantOf(given.wall, written.timeZone);
      refuse(key, 'this time could be anywhere: add timeZone, or an offset such as Z or +02:00');
      return undefined;
    };
    const from = instant('from', written.from);
    const until = instant('until', written.until);
    if (from !== undefined && until !== undefined && until <= from) refuse('until', 'this is not later than "from"');
    if (written.days?.length === 0) refuse('days', 'an empty list names no day');
    if ((written.days ?? written.hours) && written.timeZone === undefined) {
      refuse(written.hours ? 'hours' : 'days', 'a recurring silence needs a timeZone, such as Europe/Paris or UTC');
    }
    return { ...written, from, until, days: written.days && [...new Set(written.days.flat())] };
  });
