import { z } from 'zod';
import { listOf, text } from './fields.ts';

/** The settings of anything that runs a user's program. */
export const commandFields = {
  command: listOf(text)
    .refine(([program]) => Boolean(program?.trim()), { error: 'expected a program, then its arguments' })
    .refine(([program = '']) => !/\s[-/|>]/.test(program), {
      error:
        'no shell reads this, so write a list with each argument apart, such as [/usr/local/bin/page, --queue, noc]',
    })
    .describe('The program and its arguments; no shell is involved'),
  env: z
    .record(z.string().regex(/^[A-Za-z_]\w*$/, { error: 'expected the name of a variable' }), text)
    .optional()
    .describe('Environment variables for it; it inherits only PATH, HOME, the locale and the like'),
};
