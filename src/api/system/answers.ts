import { z } from 'zod';

const byReason = z.record(z.string(), z.int());

export const stats = z
  .object({
    received: z.int().describe('Datagrams; once the queues are empty, processed + rejected + dropped'),
    processed: z.int(),
    rejected: byReason,
    dropped: byReason.describe('Shed under overload'),
    kernelDrops: z.int().describe('Lost to a full socket buffer, and so never received'),
  })
  .meta({ id: 'Stats' });
