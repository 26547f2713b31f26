import { parseDuration } from '../core/duration.ts';
import { parsed, text, whole } from '../core/input/fields.ts';
import { parseTime } from '../core/local-time.ts';

export const shortText = text.refine((value) => value.length <= 500, {
  error: 'longer than the limit of 500 characters',
});

const remark = text.refine((value) => value.length <= 1000, { error: 'longer than the limit of 1000 characters' });

export const authorFields = {
  by: remark.optional().describe("Who does it; a named user's own name takes its place"),
  comment: remark.optional().describe('Why'),
};

export const pageFields = {
  limit: whole(0, 1_000_000_000).default(1000).describe('The most to return; 1000 if left out'),
  offset: whole(0, 1_000_000_000).default(0).describe('How many to skip'),
};

export function pageOf<Item>(items: readonly Item[], { limit, offset }: { limit: number; offset: number }): Item[] {
  return items.slice(offset, offset + limit);
}

export const pastTime = parsed('a time such as 2026-03-01T22:00:00Z, or an age such as 15m', (written) => {
  const age = parseDuration(written);
  if (age !== null) return Date.now() - age;
  // A "+" that was not escaped in a URL arrives as a space.
  const time = parseTime(written) ?? parseTime(written.replace(/ (?=\d\d:?\d\d$)/, '+'));
  return time?.offset === undefined ? null : time.wall - time.offset;
});

export function searchWords(written: string | undefined): string[] {
  return written?.toLowerCase().split(/\s+/).filter(Boolean) ?? [];
}

export const iso = (time: number): string => new Date(time).toISOString();

export const optionalIso = (time: number | undefined): string | undefined =>
  time === undefined ? undefined : iso(time);
