import { MINUTE, SECOND } from '../../core/duration.ts';
import { enterpriseOf } from '../../mib/query/enterprise.ts';
import { ALERTS_QUEUE, trapQueues } from '../../pipeline/format/queues.ts';
import { type ActivityMinute, activityKey, readActivity } from '../../pipeline/runtime/activity.ts';
import { iso } from '../fields.ts';
import type { Services } from '../services.ts';
import type { Activity } from './responses.ts';

const MAX_POINTS = 120;
const LISTED = 10;
const TOTALS = ['traps', 'rejected', 'dropped', 'alerts', 'messages'] as const;

/** By their keys, since a scan for them would walk through every alert too. */
async function readMinutes(services: Services, first: number, last: number): Promise<ActivityMinute[]> {
  const keys: string[] = [];
  for (let at = first; at <= last; at += MINUTE) keys.push(activityKey({ at, totals: {} }));
  const queues = [...trapQueues(services.runtime.loaded().config.partitions), ALERTS_QUEUE];
  const stored = await services.ask((store) =>
    Promise.all(queues.map((queue) => store.redis.hmget(store.key(queue, 'records'), ...keys))),
  );
  return stored.flatMap((values) =>
    readActivity(new Map(values.flatMap((value, at) => (value === null ? [] : [[keys[at] ?? '', value]])))),
  );
}

function ranked(minutes: ActivityMinute[], kind: string): { name: string; count: number }[] {
  const counts = new Map<string, number>();
  for (const { top } of minutes) {
    for (const [name, count] of top?.[kind] ?? []) counts.set(name, (counts.get(name) ?? 0) + count);
  }
  return [...counts].map(([name, count]) => ({ name, count })).sort((a, b) => b.count - a.count);
}

function sender({ name, count }: { name: string; count: number }): Activity['senders'][number] {
  const [, outcome, reason = name, address = ''] = /^(\w+):(\S+) (.*)$/.exec(name) ?? [];
  return { outcome: outcome === 'dropped' ? 'dropped' : 'rejected', reason, address, count };
}

export async function activityOver(services: Services, window: number): Promise<Activity> {
  const { mibs } = services.runtime.loaded();
  const now = services.runtime.now();
  const step = Math.ceil(window / MAX_POINTS / MINUTE) * MINUTE;
  const length = Math.ceil(window / step);
  const first = now - (now % step) - (length - 1) * step;
  const minutes = await readMinutes(services, first, now);

  const zeros = { traps: 0, rejected: 0, dropped: 0, alerts: 0, messages: 0 };
  const series = Array.from({ length }, (_, at) => ({ at: iso(first + at * step), ...zeros }));
  for (const { at, totals } of minutes) {
    const point = series[Math.floor((at - first) / step)];
    if (point) for (const name of TOTALS) point[name] += totals[name] ?? 0;
  }
  const unknown = ranked(minutes, 'unknown').filter(({ name }) => !mibs.notificationAt(name));
  return {
    step: step / SECOND,
    series,
    devices: ranked(minutes, 'device').slice(0, LISTED),
    traps: ranked(minutes, 'trap').slice(0, LISTED),
    unknown: unknown.slice(0, 2 * LISTED).map(({ name, count }) => ({
      oid: name,
      label: mibs.label(name),
      count,
      enterprise: enterpriseOf(name, mibs) ?? undefined,
    })),
    senders: ranked(minutes, 'sender')
      .slice(0, 2 * LISTED)
      .map(sender),
  };
}
