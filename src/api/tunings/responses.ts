import { z } from 'zod';
import { TREATMENTS } from '../../dispatch/policy/tuning-schema.ts';
import { severity, silence, time } from '../alerts/responses.ts';

export const tuning = z
  .object({
    id: z.string(),
    match: silence.shape.match,
    treat: z.enum(TREATMENTS).optional(),
    severity: severity.optional(),
    comment: z.string().optional(),
    by: z.string().optional(),
    at: time.optional().describe('When it was made'),
    configured: silence.shape.configured,
    alerts: z.int().describe('The firing alerts that it matches'),
  })
  .meta({ id: 'Tuning' });

export const tuningPage = z.object({ tunings: z.array(tuning), total: z.int() });

export type Tuning = z.output<typeof tuning>;
export type TuningPage = z.output<typeof tuningPage>;
