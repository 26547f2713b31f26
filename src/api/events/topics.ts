import { alertJson } from '../../core/model/json.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { ALERTS_QUEUE } from '../../pipeline/format/queues.ts';
import { logEnd } from '../../pipeline/redis/stage-log.ts';
import { readChannels } from '../channels/read.ts';
import type { Services } from '../services.ts';
import { statsOf } from '../system/status.ts';
import type { TrapFilter } from '../traps/filter.ts';
import { trapsBetween } from '../traps/log.ts';
import { searchOn } from '../traps/search.ts';

export type StreamEvent = [name: string, data: unknown];

/** Gives what has happened since it was last asked. */
export type Watch = () => Promise<StreamEvent[]>;

const ALERTS_PER_LOOK = 1000;
const TRAP_BUDGET = { limit: 250, reach: 2500 };
/** A stream that falls further behind than this many traps jumps to the newest. */
const MAX_LAG = 5000;

function differs(a: DispatchedAlert, b: DispatchedAlert): boolean {
  const same = [
    'status',
    'severity',
    'flapping',
    'firstSeen',
    'suppressedBy',
    'silencedBy',
    'incident',
    'routine',
  ] as const;
  return same.some((field) => a[field] !== b[field]) || a.acknowledged?.at !== b.acknowledged?.at;
}

/** The latest state of each alert that changed. A slow reader gets fewer steps, and always the last. */
async function watchAlerts({ cache }: Services): Promise<Watch> {
  let told = new Map<string, DispatchedAlert>((await cache.current()).alerts);
  let revision = cache.revision;
  return async () => {
    const { alerts } = await cache.current();
    if (revision === cache.revision) return [];
    const events: StreamEvent[] = [];
    for (const alert of alerts.values()) {
      const before = told.get(alert.id);
      if (before === alert) continue;
      told.set(alert.id, alert);
      if (!before || differs(before, alert)) events.push(['alert', alertJson(alert)]);
      if (events.length >= ALERTS_PER_LOOK) return events;
    }
    revision = cache.revision;
    if (told.size > 2 * alerts.size) told = new Map(alerts);
    return events;
  };
}

async function watchTraps(services: Services, filter: TrapFilter): Promise<Watch> {
  let cursor = await services.traps.end();
  return async () => {
    const end = await services.traps.end();
    const found = await searchOn(services, filter, [cursor, end], TRAP_BUDGET);
    const next = trapsBetween(found.cursor, end) > MAX_LAG ? end : found.cursor;
    const skipped = trapsBetween(cursor, next) - found.covered;
    cursor = next;
    const events = found.traps.map((trap): StreamEvent => ['trap', trap]);
    return skipped > 0 ? [...events, ['skipped', { traps: skipped }]] : events;
  };
}

/** Tells the value at once, and again whenever it differs. */
function watchValue<Value>(read: () => Promise<Value>, event: (value: Value) => StreamEvent): Watch {
  let told = '';
  return async () => {
    const value = await read();
    const before = told;
    told = JSON.stringify(value);
    return told === before ? [] : [event(value)];
  };
}

export const TOPICS = {
  alerts: watchAlerts,
  traps: watchTraps,
  stats: async (services: Services): Promise<Watch> =>
    watchValue(
      () => statsOf(services),
      (stats) => ['stats', stats],
    ),
  changes: async (services: Services): Promise<Watch> =>
    watchValue(
      () =>
        Promise.all([
          statsOf(services),
          services.ask((store) => logEnd(store, ALERTS_QUEUE)),
          readChannels(services),
          services.ask(async () => services.runtime.history?.shared.assignmentsRevision()),
        ]),
      () => ['changed', {}],
    ),
};
