import { z } from 'zod';
import { listOf, text } from '../../core/input/fields.ts';

const MAX_PATTERN = 1000;

const value = text.refine((written) => written.length <= MAX_PATTERN, {
  error: `longer than the limit of ${MAX_PATTERN} characters`,
});
const values = z.union([value.transform((only) => [only]), z.array(value).min(1, 'an empty list matches nothing')]);

const condition = z.union(
  [
    values,
    z
      .strictObject({
        not: values.optional().describe('Values that it must not have'),
        matches: value.optional().describe('A regular expression (RE2) that it must contain'),
      })
      .refine((given) => given.not ?? given.matches, { error: 'expected "not" or "matches"' }),
  ],
  { error: 'expected a value, a list of values, {not: …} or {matches: …}' },
);

/** Every name must meet its condition. `*` in a value stands for any text. */
export const matchSchema = z.record(z.string(), condition);

/** One match, or a list of which any may hold. */
export const anyMatchSchema = listOf(matchSchema);

export type Match = z.output<typeof matchSchema>;
