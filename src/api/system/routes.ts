import { z } from 'zod';
import { DAY, HOUR, MINUTE } from '../../core/duration.ts';
import { duration } from '../../core/input/fields.ts';
import { type Operation, operation } from '../operation.ts';
import { activityOver } from './activity.ts';
import * as answers from './responses.ts';
import { readStatus, statsOf } from './status.ts';

const stats = operation(
  { id: 'getStats', method: 'get', path: '/stats', summary: 'What became of every datagram', answer: answers.stats },
  ({ services }) => statsOf(services),
);

const status = operation(
  {
    id: 'getStatus',
    method: 'get',
    path: '/status',
    summary: 'Counters, queues, channels and processes, and what needs attention',
    answer: answers.status,
  },
  ({ services }) => readStatus(services),
);

const activity = operation(
  {
    id: 'getActivity',
    method: 'get',
    path: '/activity',
    summary: 'Traps, alerts and messages over time; the noisiest devices, traps and rejected senders; unknown OIDs',
    query: z.strictObject({
      window: duration
        .refine((length) => length >= MINUTE && length <= DAY, { error: 'expected from 1m to 24h' })
        .default(HOUR)
        .describe('How far back, from 1m to 24h; 1h if left out'),
    }),
    answer: answers.activity,
  },
  ({ services, query }) => activityOver(services, query.window),
);

const reload = operation(
  {
    id: 'reload',
    method: 'post',
    path: '/reload',
    summary: 'Have every process read its configuration, MIBs, rules, templates and inventory again',
    role: 'admin',
    answer: answers.reload,
  },
  async ({ services }) => ({ processes: await services.runtime.reloadAll() }),
);

export const systemOperations: Operation[] = [stats, status, activity, reload];
