import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import { BatchReader } from '../../pipeline/format/batch.ts';
import { FLOOD_STARTS, type FloodStart, readFloodStarts } from '../../pipeline/format/flood-starts.ts';
import { trapQueues } from '../../pipeline/format/queues.ts';
import { LOG_NAMES, logAfter, logEnd } from '../../pipeline/redis/stage-log.ts';
import { isSecret } from '../../rules/values.ts';
import { decodePdu } from '../../snmp/pdu.ts';
import type { Trap, Varbind } from '../../snmp/trap.ts';
import { promptly } from '../http-error.ts';
import type { Runtime } from '../runtime.ts';
import { type Direction, type LoggedTrap, type LogPlace, PartitionCursor } from './partition-cursor.ts';

const TRAPS_PER_STEP = 250;
const SNMP_TRAP_COMMUNITY = /^1\.3\.6\.1\.6\.3\.18\.1\.4(\.|$)/;
const MASK = { type: 'OctetString', raw: Buffer.from('***').toString('hex') } as const;

function holdsSecret({ type, name, oid }: EventVarbind): boolean {
  return type === 'OctetString' && (name === null ? SNMP_TRAP_COMMUNITY.test(oid) : isSecret(name));
}

/** A place in the log: for each of the partitions' logs, the position of the last trap before it. */
export type Cursor = number[];

export const trapId = ({ partition, position }: LoggedTrap): string => `${partition + 1}-${position}`;

export function trapsBetween(older: Cursor, newer: Cursor): number {
  return newer.reduce((sum, position, partition) => sum + Math.max(0, position - (older[partition] ?? 0)), 0);
}

/** The partitions' logs as one, merged by time. */
export class TrapLog {
  private readonly runtime: Runtime;

  constructor(runtime: Runtime) {
    this.runtime = runtime;
  }

  end(): Promise<Cursor> {
    const { store } = this.runtime;
    return promptly(store, () => Promise.all(this.places.map(({ queue, log }) => logEnd(store, queue, log))));
  }

  /** Whether the log at this place in a cursor is one for noisy devices. */
  isFlood(at: number): boolean {
    return at >= this.runtime.loaded().config.partitions;
  }

  /** The weight that each log holds, and the beginnings of floods that the ordinary ones still have. */
  async contents(): Promise<{ stored: number[]; starts: FloodStart[] }> {
    const { store } = this.runtime;
    const read = async ({ queue, log }: LogPlace): Promise<{ stored: number; starts: FloodStart[] }> => {
      const [[first], end, record] = await Promise.all([
        logAfter(store, queue, 0, 1, log),
        logEnd(store, queue, log),
        log === 'log' ? store.redis.hget(store.key(queue, 'records'), FLOOD_STARTS) : undefined,
      ]);
      if (!first) return { stored: 0, starts: [] };
      const oldest = new BatchReader(first.data);
      oldest.next();
      const starts = readFloodStarts(record).filter(({ until }) => until >= oldest.receivedAt);
      return { stored: end - first.position + first.weight, starts };
    };
    const logs = await promptly(store, () => Promise.all(this.places.map(read)));
    return { stored: logs.map(({ stored }) => stored), starts: logs.flatMap(({ starts }) => starts) };
  }

  /** Redis is trimmed by whole batches and now and then, so the reader applies the exact bounds. */
  get bounds(): { count: number; oldest: number } {
    const { count, age } = this.runtime.loaded().config.trapLog;
    return { count, oldest: this.runtime.now() - age };
  }

  /** The traps between two places, in short steps. A step can be empty. A log is left once `isOpen` is false of it. */
  async *walk(
    older: Cursor,
    newer: Cursor,
    direction: Direction,
    since = 0,
    isOpen: (at: number) => boolean = () => true,
  ): AsyncGenerator<LoggedTrap[]> {
    const all = this.places.map((place, partition) => {
      const span = { after: older[partition] ?? 0, through: newer[partition] ?? 0 };
      return new PartitionCursor(this.runtime.store, place, partition, span, direction);
    });
    const isDry = (partitionCursor: PartitionCursor): boolean =>
      partitionCursor.ready.length === 0 && partitionCursor.hasUnread;
    const sign = direction === 'forwards' ? -1 : 1;
    const priority = (partitionCursor: PartitionCursor): number =>
      sign * (partitionCursor.ready.at(-1)?.receivedAt ?? -sign * Number.MAX_VALUE);
    for (;;) {
      const cursors = all.filter(({ ready, hasUnread }, at) => isOpen(at) && (ready.length > 0 || hasUnread));
      if (cursors.length === 0) return;
      // Within a millisecond, a device's traps in the ordinary log came before those in the flood log.
      if (direction === 'backwards') cursors.reverse();
      await Promise.all(cursors.filter(isDry).map((partitionCursor) => partitionCursor.fill(since)));
      const step: LoggedTrap[] = [];
      while (step.length < TRAPS_PER_STEP && !cursors.some(isDry)) {
        const trap = cursors
          .reduce((best, partitionCursor) => (priority(partitionCursor) > priority(best) ? partitionCursor : best))
          .ready.pop();
        if (!trap) break;
        step.push(trap);
      }
      yield step;
    }
  }

  async find(id: string): Promise<LoggedTrap | undefined> {
    const [, partition, position] = /^(\d{1,3})-(\d{1,15})$/.exec(id)?.map(Number) ?? [];
    if (!partition || !position) return undefined;
    const at = (place: number): Cursor => this.places.map((_, other) => (other === partition - 1 ? place : 0));
    for await (const [trap] of this.walk(at(position - 1), at(position), 'forwards')) {
      if (trap && trap.receivedAt >= this.bounds.oldest) return trap;
    }
    return undefined;
  }

  /** Names come from the MIBs and the inventory as they are now. A community or password in a varbind is masked. */
  event(logged: LoggedTrap): TrapEvent {
    const { mibs, inventory } = this.runtime.loaded();
    const { receivedAt, source, origin } = logged;
    const arrival = { receivedAt, source, origin, device: inventory.deviceAt(origin) };
    const trap = decoded(logged);
    const event = mibs.resolve(trap, arrival);
    if (!event.varbinds.some(holdsSecret)) return event;
    const varbinds = event.varbinds.map((one): Varbind => (holdsSecret(one) ? { oid: one.oid, ...MASK } : one));
    return mibs.resolve({ ...trap, varbinds }, arrival);
  }

  private get places(): LogPlace[] {
    const queues = trapQueues(this.runtime.loaded().config.partitions);
    return LOG_NAMES.flatMap((log) => queues.map((queue) => ({ queue, log })));
  }
}

export function decoded({ bytes, version, start, end }: LoggedTrap): Trap {
  return decodePdu(bytes, version, start, end);
}
