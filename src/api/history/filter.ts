import { z } from 'zod';
import { flag, listOf, oneOf, parsed, severity, whole } from '../../core/input/fields.ts';
import { parseTime } from '../../core/local-time.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { Filter } from '../../pipeline/history/sql/conditions.ts';
import { pageFields, pastTime, searchWords, shortText } from '../fields.ts';
import { HttpError } from '../http-error.ts';

const MAX_TERMS = 50;
const MAX_PAGE = 10_000;

/** History is asked for by date, so a time with no offset is taken too, as UTC. */
export const historyTime = parsed(
  'a time such as 2026-03-01 or 2026-03-01T22:00:00Z, or an age such as 12h',
  (written) => pastTime.safeParse(written).data ?? parseTime(written)?.wall ?? null,
);

const names = listOf(shortText).refine((all) => all.length <= MAX_TERMS, { error: `more than ${MAX_TERMS}` });

export const commonFields = {
  from: historyTime.optional().describe('From this time on'),
  until: historyTime.optional().describe('Before this time'),
  device: names.optional().describe('Any of these devices; * stands for any text'),
  text: shortText.optional().describe('Words that must all be in it'),
};

export const incidentFields = {
  ...commonFields,
  when: oneOf(['fired', 'resolved', 'firing'])
    .optional()
    .describe('What must lie between from and until: its start (if left out), its end, or any moment of it'),
  minSeverity: severity.optional().describe('This severity or a higher one'),
  incident: shortText.optional().describe("An incident's id"),
};

export const alertField = shortText.optional().describe("An alert's id");
const byField = shortText.optional().describe('Only by this person');

export const episodeFields = {
  ...incidentFields,
  rule: names.optional().describe('Any of these rules; * stands for any text'),
  routine: flag.optional(),
  alert: alertField,
};

/** A larger page is cut, not refused, as a script that asks for everything still wants `total`. */
export const historyPage = {
  limit: pageFields.limit
    .transform((limit) => Math.min(limit, MAX_PAGE))
    .describe('1000 if left out; at most 10,000 are returned'),
  offset: whole(0, 1_000_000).default(0).describe('How many to skip'),
};

/** Of actions and notes. */
export const authoredQuery = z.strictObject({
  ...commonFields,
  alert: alertField,
  incident: incidentFields.incident,
  by: byField,
  ...historyPage,
});

const anyQuery = z.object({ ...episodeFields, by: byField, channel: shortText.optional() });

export function filterOf({ text, minSeverity, ...rest }: z.output<typeof anyQuery>): Filter {
  const words = searchWords(text);
  if (words.length > MAX_TERMS) throw new HttpError(400, `text: more than ${MAX_TERMS} words`);
  if ((rest.from ?? 0) > (rest.until ?? Number.POSITIVE_INFINITY))
    throw new HttpError(400, '"from" is later than "until"');
  return { ...rest, words, minSeverity: minSeverity && severityRank(minSeverity) };
}
