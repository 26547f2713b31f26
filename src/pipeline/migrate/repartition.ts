import { chunks } from '../../core/chunks.ts';
import { applyWrites, type Writes } from '../../core/records.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import { addressOfRecords, devicesOf } from '../../rules/engine.ts';
import { UNREPORTED } from '../correlate/correlate-stage.ts';
import { SIGHTINGS_PREFIX } from '../correlate/dedup-window.ts';
import { HEARD } from '../correlate/heard-devices.ts';
import { FACTS } from '../correlate/polled-devices.ts';
import { partitionOf, trapQueues } from '../format/queues.ts';
import { type RedisStore, STAGE_KEYS } from '../redis/redis-store.ts';
import { LOG_COUNTERS, LOG_NAMES, type LogEntry, type LogName, logAfter } from '../redis/stage-log.ts';
import { type ActivityMinute, activityKey, readActivity } from '../runtime/activity.ts';

const FIELDS_A_COMMAND = 1000;

/** Copies the state of `from` partitions into `to` new ones, calls `adopt`, and deletes the old. Nothing may be running. */
export async function repartition(
  store: RedisStore,
  from: number,
  to: number,
  inventory: Inventory,
  adopt: () => Promise<unknown>,
): Promise<void> {
  const sources = trapQueues(from);
  const targets = trapQueues(to);
  await erase(store, targets);
  const moved = targets.map(() => new Map<string, string>());
  const minutes: ActivityMinute[] = [];
  const [first = ''] = targets;
  for (const [partition, source] of sources.entries()) {
    const records = await store.records(source);
    const addresses = addressOfRecords(records, devicesOf(inventory));
    for (const [key, value] of records) {
      const address = addresses.get(key);
      if (!key.startsWith('~')) moved[address ? partitionOf(address, to) : partition % to]?.set(key, value);
      const prefix = [FACTS, HEARD].find((one) => key.startsWith(one));
      if (prefix) moved[partitionOf(key.slice(prefix.length), to)]?.set(key, value);
      // Which device a fingerprint is of is not known, so every partition gets it.
      if (key.startsWith(SIGHTINGS_PREFIX)) for (const target of moved) target.set(`${key}.${partition}`, value);
    }
    minutes.push(...readActivity(records));
    for (const [name, count] of Object.entries(await store.counts(source))) {
      await store.redis.hincrby(store.key(first, 'counts'), name, count);
    }
    await store.redis.hincrby(store.key(first, 'records'), UNREPORTED, Number(records.get(UNREPORTED) ?? 0));
  }
  if (moved[0]) applyWrites(moved[0], mergedActivity(minutes));
  for (const [partition, target] of targets.entries()) {
    for (const fields of chunks([...(moved[partition] ?? [])], FIELDS_A_COMMAND)) {
      await store.redis.hset(store.key(target, 'records'), new Map(fields));
    }
    const merged = sources.filter((_, old) => old % to === partition);
    for (const log of LOG_NAMES) await copyLogs(store, merged, target, log);
  }
  await adopt();
  await erase(store, sources);
}

function mergedActivity(minutes: ActivityMinute[]): Writes {
  const merged = new Map<number, ActivityMinute>();
  for (const { at, totals, top = {} } of minutes) {
    const minute = merged.get(at) ?? { at, totals: {} };
    merged.set(at, minute);
    for (const [name, count] of Object.entries(totals)) minute.totals[name] = (minute.totals[name] ?? 0) + count;
    for (const [kind, names] of Object.entries(top)) {
      const counts = new Map(minute.top?.[kind]);
      for (const [name, count] of names) counts.set(name, (counts.get(name) ?? 0) + count);
      minute.top = { ...minute.top, [kind]: [...counts] };
    }
  }
  return new Map(Array.from(merged.values(), (minute) => [activityKey(minute), JSON.stringify(minute)]));
}

async function copyLogs(store: RedisStore, sources: string[], target: string, log: LogName): Promise<void> {
  const logs = await Promise.all(sources.map((source) => logAfter(store, source, 0, Number.MAX_SAFE_INTEGER, log)));
  const entries: LogEntry[] = logs.flat().sort((a, b) => a.at - b.at);
  let position = 0;
  for (const { at, weight, data } of entries) {
    position += weight;
    await store.redis.xadd(store.key(target, log), `${position}-${at}`, 'weight', weight, 'data', data);
  }
  await store.redis.hset(store.key(target, 'meta'), LOG_COUNTERS[log], position);
}

async function erase(store: RedisStore, queues: string[]): Promise<void> {
  for (const queue of queues) await store.redis.del(STAGE_KEYS.map((part) => store.key(queue, part)));
}
