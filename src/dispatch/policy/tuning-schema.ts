import { z } from 'zod';
import { oneOf, severity } from '../../core/input/fields.ts';
import type { Severity } from '../../core/model/severity.ts';
import { type Match, matchSchema } from './match-schema.ts';
import { identifier, note } from './silence-schema.ts';

export const MAX_TUNINGS = 1000;

export const TREATMENTS = ['routine', 'important', 'ignore'] as const;

/** What people have decided about some alerts, over what the rules say. */
export interface Tuning {
  id: string;
  match: Match;
  treat?: (typeof TREATMENTS)[number];
  severity?: Severity;
  comment?: string;
  by?: string;
  /** When it was made, in milliseconds since 1970. A later tuning outranks an earlier one. */
  at?: number;
  /** It comes from the configuration file, and can be removed only there. */
  configured?: boolean;
}

export const tuningSchema = z
  .strictObject({
    id: identifier.optional(),
    match: matchSchema.describe('The alerts to change'),
    treat: oneOf(TREATMENTS)
      .optional()
      .describe('routine: people are not told; important: never routine; ignore: no channel is told'),
    severity: severity.optional().describe('In place of their own'),
    comment: note.optional(),
    by: note.optional(),
  })
  .refine((given) => given.treat ?? given.severity, { error: 'give "treat" or "severity"' });
