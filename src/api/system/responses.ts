import { z } from 'zod';
import { severity, time } from '../alerts/responses.ts';
import { channel } from '../channels/responses.ts';
import { enterprise } from '../traps/responses.ts';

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

const member = z.object({
  host: z.string(),
  pid: z.int(),
  version: z.string(),
  roles: z.array(z.string()),
  stages: z.array(z.string()).describe('The queues that it works on now'),
  startedAt: time,
  sockets: z
    .array(z.object({ address: z.string(), bufferAsked: z.int(), buffer: z.int() }))
    .describe('Its UDP sockets, with the receive buffer in bytes that each asked for and got'),
  spooled: z.int().describe('Bytes of traps that wait on its disk'),
  reloadError: z.string().optional().describe('Why its last reload was refused'),
});

export const reload = z.object({
  processes: z.array(
    z.object({
      host: z.string(),
      pid: z.int(),
      outcome: z.enum(['reloaded', 'refused', 'pending']).describe('Pending where it has not finished in 25 s'),
      error: z.string().optional().describe('Why it keeps its old configuration'),
      warnings: z.array(z.string()),
    }),
  ),
});

const alertCounts = z.object({
  firing: z.int(),
  active: z.int().describe('Firing, and not silenced, suppressed or routine'),
  open: z.record(severity, z.int()).describe('Active, and not acknowledged'),
  bySeverity: z.record(severity, z.int()).describe('All that are firing'),
  acknowledged: z.int(),
  silenced: z.int(),
  suppressed: z.int(),
  resolved: z.int().describe('Those still kept'),
  routine: z.int(),
  labels: z.array(z.string()).describe('Names of labels that alerts have, to group by'),
});

export const status = z.object({
  version: z.string(),
  now: time,
  problems: z.array(z.string()).describe('What needs attention, in words; empty when all is well'),
  stats,
  alerts: alertCounts,
  queues: z.array(
    z.object({ name: z.string(), jobs: z.int(), worked: z.boolean().describe('Whether a process has taken it on') }),
  ),
  channels: z.array(channel),
  forwarded: z
    .array(z.object({ to: z.string(), sent: z.int(), lost: z.int() }))
    .describe('Copies of traps for other managers, commands and files, by the process that answers'),
  members: z.array(member).describe('The running processes'),
  mibModules: z.int(),
  rules: z.int(),
});

const counted = z.object({ name: z.string(), count: z.int() });

export const activity = z.object({
  step: z.int().describe('Seconds from one point to the next'),
  series: z.array(
    z.object({ at: time, traps: z.int(), rejected: z.int(), dropped: z.int(), alerts: z.int(), messages: z.int() }),
  ),
  devices: z.array(counted).describe('The noisiest. Like the lists below: of the last hour at most, and lower bounds'),
  traps: z.array(counted),
  unknown: z
    .array(z.object({ oid: z.string(), label: z.string(), count: z.int(), enterprise: enterprise.optional() }))
    .describe('Trap OIDs that no MIB knows'),
  senders: z.array(
    z.object({ outcome: z.enum(['rejected', 'dropped']), reason: z.string(), address: z.string(), count: z.int() }),
  ),
});

export type Status = z.output<typeof status>;
export type AlertCounts = z.output<typeof alertCounts>;
export type Activity = z.output<typeof activity>;
