import { z } from 'zod';
import { DAY } from '../core/duration.ts';
import { duration, text, whole } from '../core/input/fields.ts';

export const historySetting = z.strictObject({
  keep: duration.default(400 * DAY).describe('How long history is kept; 0 switches it off'),
  url: text
    .refine((url) => /^postgres(ql)?:\/\//.test(url) && URL.canParse(url), {
      error: 'expected a URL such as postgres://trapline:PASSWORD@db.example.org/trapline',
    })
    .optional()
    .describe('A PostgreSQL database; leave out for a file in the data folder'),
  backlogMiB: whole(1, 4096).default(32).describe('History waiting in Redis, past which the oldest is dropped'),
});
