import { z } from 'zod';

export const rulePage = z.object({
  rules: z.array(
    z.object({
      id: z.string(),
      status: z.enum(['on', 'drop', 'off', 'inactive']),
      reason: z.string().optional().describe('Why it is inactive'),
      origin: z.enum(['shipped', 'changed', 'user']),
      severities: z.array(z.string()).describe('Each that it can have; empty where the trap decides'),
      raise: z.array(z.string()),
      clear: z.array(z.string()),
      file: z.string().describe('Its name, with no folder'),
      line: z.int(),
    }),
  ),
  total: z.int(),
});

export type RulePage = z.output<typeof rulePage>;
