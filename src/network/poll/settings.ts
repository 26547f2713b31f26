import { z } from 'zod';
import { MINUTE, SECOND } from '../../core/duration.ts';
import { duration, flag, listOf, oneOf, text, whole } from '../../core/input/fields.ts';
import { credentialsSchema, subnet } from '../../snmp/settings.ts';

const period = duration.refine((value) => value >= SECOND, { error: 'expected at least 1s' });

const entry = z
  .strictObject({
    community: text.optional().describe('The v1 or v2c community to read with'),
    user: credentialsSchema.optional().describe('Or the SNMPv3 user to read as'),
    version: oneOf(['1', '2c', '3']).optional().describe('If left out: 3 with a user, else 2c and then 1'),
    sources: listOf(subnet).optional().describe('The addresses and subnets that it is for; all others if left out'),
    port: whole(1, 65_535).default(161).describe('The UDP port of the agents'),
    refresh: period.default(60 * MINUTE).describe('How often interfaces and neighbours are read again'),
    interval: period.default(30 * SECOND).describe('How often a device is asked about its links and its alerts'),
    timeout: duration
      .refine((value) => value > 0 && value <= MINUTE, { error: 'expected more than 0 and at most 1m' })
      .default(2 * SECOND)
      .describe('How long to wait for an answer'),
    checks: flag.default(true).describe('With false, polls only read the model, and raise and end no alerts'),
    rate: whole(10, 10_000).optional().describe('Most requests a second, to all devices together; 1000 if left out'),
  })
  .refine(({ community, user }) => (community === undefined) !== (user === undefined), {
    error: 'give either "community" or "user"',
  })
  .refine(({ version, user }) => version === undefined || (version === '3') === (user !== undefined), {
    error: 'version 3 needs a user, and a user needs version 3',
    path: ['version'],
  });

export const pollSettings = {
  poll: listOf(entry)
    .optional()
    .describe('Read interfaces and neighbours from the devices in the inventory, and check them'),
  enrich: entry.optional().describe('The earlier spelling of "poll"'),
};

export type PollEntry = z.output<typeof entry>;
export type PollSettings = z.output<z.ZodObject<typeof pollSettings>>;

/** Empty where polling is off. */
export function pollEntries({ poll = [], enrich }: PollSettings): PollEntry[] {
  return enrich ? [...poll, enrich] : poll;
}
