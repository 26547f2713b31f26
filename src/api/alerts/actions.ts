import { z } from 'zod';
import { chunks } from '../../core/chunks.ts';
import { OWN_DEVICE } from '../../core/model/alert.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { DispatchCommand } from '../../dispatch/command.ts';
import { POLLER_RULES } from '../../network/poll/poll-alerts.ts';
import { ALERTS_QUEUE, channelQueue, POLL_QUEUE, trapQueues } from '../../pipeline/format/queues.ts';
import { authorFields } from '../fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import type { Services } from '../services.ts';
import { type AlertFilter, alertFilterSchema } from './filter.ts';
import { acted } from './responses.ts';

const ALERTS_PER_JOB = 2000;

const choiceFields = {
  ids: z.array(z.string().max(100)).optional().describe('These alerts'),
  filter: alertFilterSchema.optional().describe('Or every firing alert that matches; {} for all'),
};

interface Note {
  by?: string | undefined;
  comment?: string | undefined;
}

interface Action {
  name: 'acknowledge' | 'unacknowledge' | 'resolve';
  summary: string;
  send(services: Services, alerts: DispatchedAlert[], note: Note): Promise<unknown>;
  /** Asked only of an alert that is still firing, and has not fired anew. */
  shows(alert: DispatchedAlert): boolean;
}

export function sendCommand(services: Services, command: DispatchCommand): Promise<void> {
  return services.send(ALERTS_QUEUE, { type: 'command', command });
}

const idsOf = (alerts: DispatchedAlert[]): string[] => alerts.map(({ id }) => id);

export const ACTIONS: Action[] = [
  {
    name: 'acknowledge',
    summary: 'Acknowledge',
    send: (services, alerts, { by, comment }) =>
      sendCommand(services, { type: 'acknowledge', alerts: idsOf(alerts), by, comment }),
    shows: (alert) => alert.acknowledged !== undefined,
  },
  {
    name: 'unacknowledge',
    summary: 'Take back the acknowledgement of',
    send: (services, alerts) => sendCommand(services, { type: 'unacknowledge', alerts: idsOf(alerts) }),
    shows: (alert) => alert.acknowledged === undefined,
  },
  {
    name: 'resolve',
    summary: 'Resolve',
    // An engine must forget its own alert, so that the next raise fires again. The others ignore the id.
    async send(services, alerts) {
      for (const queue of trapQueues(services.runtime.loaded().config.partitions)) {
        await services.send(queue, { type: 'resolve', alerts: idsOf(alerts) });
      }
      const polled = alerts.filter(({ rule }) => POLLER_RULES.includes(rule));
      if (polled.length > 0) await services.send(POLL_QUEUE, { type: 'resolve', alerts: idsOf(polled) });
      const ownerless = alerts.filter(({ address }) => address === undefined);
      if (ownerless.length > 0) await sendCommand(services, { type: 'resolve', alerts: idsOf(ownerless) });
      // Likewise a channel, and only now, or what it raises anew could be resolved with the old.
      for (const { name } of services.runtime.loaded().channels.all) {
        const own = ownerless.filter(({ device, key }) => device === OWN_DEVICE && key.channel === name);
        if (own.length > 0) await services.send(channelQueue(name), { type: 'resolve', alerts: idsOf(own) });
      }
    },
    shows: () => false,
  },
];

async function named(services: Services, ids: string[]): Promise<DispatchedAlert[]> {
  const view = await services.cache.current();
  return [...new Set(ids)].map((id) => {
    const alert = view.alerts.get(id);
    if (!alert) throw new HttpError(404, `no alert has the id ${id}`);
    return alert;
  });
}

function chosen(services: Services, ids?: string[], filter?: AlertFilter): Promise<DispatchedAlert[]> {
  if (ids && !filter) return named(services, ids);
  if (filter && !ids) return services.alerts.matching(filter);
  throw new HttpError(400, 'give either "ids" or "filter"');
}

/** Whether the effect showed in time. */
export async function perform(
  services: Services,
  action: Action,
  alerts: DispatchedAlert[],
  note: Note,
): Promise<boolean> {
  for (const some of chunks(alerts, ALERTS_PER_JOB)) await action.send(services, some, note);
  return services.cache.shows((view) =>
    alerts.every((before) => {
      const alert = view.alerts.get(before.id);
      return alert?.status !== 'firing' || alert.firstSeen !== before.firstSeen || action.shows(alert);
    }),
  );
}

function operationsFor(action: Action): Operation[] {
  const common = { method: 'post', answer: acted, queued: true } as const;
  const many = operation(
    {
      ...common,
      id: `${action.name}Alerts`,
      path: `/alerts/${action.name}`,
      summary: `${action.summary} many alerts; the resolved are passed over`,
      body: z.strictObject({ ...choiceFields, ...authorFields }),
    },
    async ({ services, context, body, record }) => {
      const alerts = (await chosen(services, body.ids, body.filter)).filter(({ status }) => status === 'firing');
      record.concerns(alerts);
      if (!(await perform(services, action, alerts, body))) context.status(202);
      return { count: alerts.length };
    },
  );
  const one = operation(
    {
      ...common,
      id: `${action.name}Alert`,
      path: `/alerts/{id}/${action.name}`,
      summary: `${action.summary} one alert`,
      body: z.strictObject(authorFields),
    },
    async ({ services, context, body, param }) => {
      const alerts = (await named(services, [param('id')])).filter(({ status }) => status === 'firing');
      if (!(await perform(services, action, alerts, body))) context.status(202);
      return { count: alerts.length };
    },
  );
  return [many, one];
}

export const actOperations: Operation[] = ACTIONS.flatMap(operationsFor);
