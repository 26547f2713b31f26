import { packJson, unpackJson } from '../../core/compress.ts';
import { jsonBytes } from '../../core/json-bytes.ts';
import { type PackedNotice, packNotice, unpackNotice } from '../../core/model/packed.ts';
import type { MergedNotice } from '../../notify/channel.ts';
import { digestOf, essentialChanges, pageOf } from './merge.ts';
import type { ChannelStore } from './persisted-map.ts';

const PREFIX = 'pending:';

export interface Pending {
  notice: MergedNotice;
  queuedAt: number;
  /** The service may have seen this id, so a tracker must get these same alerts under it. */
  alone?: boolean | undefined;
  resume?: string | undefined;
}

/** A notice waits as packed text, which takes a fraction of the memory and is written once. */
interface QueuedNotice extends Pick<Pending, 'queuedAt' | 'alone'> {
  number: number;
  json: string;
  changes: number;
}

/** Where the next message starts and, once it is sealed, where it ends. Stored before the first try. */
interface Head {
  /** Changes of the first notice that have already gone. */
  offset: number;
  sealed?: { entries: number; changes: number; attempts: number; resume?: string | undefined } | undefined;
}

export interface Sealed {
  notice: MergedNotice;
  queuedAt: number;
  attempts: number;
  resume: string | undefined;
}

function parse({ json }: Pick<QueuedNotice, 'json'>): Pending {
  const stored = unpackJson<Omit<Pending, 'notice'> & { notice: PackedNotice }>(json);
  return { ...stored, notice: unpackNotice(stored.notice) };
}

/** The notices that wait for one channel, in order. */
export class Backlog {
  /** Alert changes in all, and one for each notice. */
  weight = 0;
  private readonly entries = new Map<number, QueuedNotice>();
  private readonly store: ChannelStore;
  private readonly saveHead: (head: Head) => void;
  private head: Head;
  private lastNumber = 0;

  constructor(store: ChannelStore) {
    this.store = store;
    [this.head, this.saveHead] = store.single<Head>('head', { offset: 0 });
    for (const [number, json] of [...store.read(PREFIX)].sort(([a], [b]) => Number(a) - Number(b))) {
      this.lastNumber = Number(number);
      this.keep(this.lastNumber, parse({ json }), json);
    }
  }

  get length(): number {
    return this.entries.size;
  }

  get oldestAt(): number | undefined {
    return this.first()?.queuedAt;
  }

  /** Whether the notices behind the first outweigh it, so that the cost of folding them in is shared among many. */
  get outgrewFirst(): boolean {
    return this.weight > 2 * (this.first()?.changes ?? 0);
  }

  add(pending: Pending): void {
    this.write(++this.lastNumber, pending);
  }

  *notices(): Iterable<MergedNotice> {
    for (const entry of this.entries.values()) yield parse(entry).notice;
  }

  /**
   * The next message, the same until `finish`. With no `pageSize` it is one whole notice; with one, as many changes
   * as a page holds, from several notices or from part of one.
   */
  seal(pageSize?: number): Sealed | undefined {
    const { offset, sealed = this.measure(pageSize) } = this.head;
    const [first, ...rest] = this.front(sealed.entries).map(parse);
    if (!first) return undefined;
    this.setHead({ offset, sealed });
    const { notice } = first;
    const page = pageOf(
      notice,
      rest.map((pending) => pending.notice),
    );
    return {
      notice: {
        ...page,
        id: offset > 0 ? `${notice.id}-${offset}` : notice.id,
        alerts: page.alerts.slice(offset, offset + sealed.changes),
      },
      queuedAt: first.queuedAt,
      attempts: sealed.attempts,
      resume: sealed.resume ?? first.resume,
    };
  }

  failed(resume: string | undefined): void {
    const { offset, sealed } = this.head;
    if (sealed) this.setHead({ offset, sealed: { ...sealed, attempts: sealed.attempts + 1, resume } });
  }

  /** The sealed message has been sent, or given up. */
  finish(): void {
    const { offset, sealed } = this.head;
    if (!sealed) return;
    const done = offset + sealed.changes;
    const isPart = done < (this.first()?.changes ?? 0);
    if (!isPart) for (const entry of this.front(sealed.entries)) this.remove(entry);
    this.setHead({ offset: isPart ? done : 0 });
  }

  /** For people: all that waits becomes one digest of at most `room` alerts. */
  fold(room: number): void {
    const all = [...this.entries.values()];
    const [first, ...rest] = all.map(parse);
    if (!first) return;
    for (const entry of all) this.remove(entry);
    this.setHead({ offset: 0 });
    this.add({
      notice: digestOf(
        first.notice,
        rest.map(({ notice }) => notice),
        room,
      ),
      queuedAt: first.queuedAt,
    });
  }

  /** For trackers: drops changes that a later one overrules, aiming at a weight of `room`. Returns how many. */
  thin(room: number): number {
    const untouched = this.head.sealed?.entries ?? Math.sign(this.head.offset);
    const open = [...this.entries.values()].slice(untouched).map((entry) => ({ entry, pending: parse(entry) }));
    const changes = open.flatMap(({ pending }) => pending.notice.alerts);
    const essential = essentialChanges(changes, room / 2);
    let dropped = 0;
    for (const { entry, pending } of open) {
      const alerts = pending.notice.alerts.filter((alert) => entry.alone || essential.has(alert));
      dropped += entry.changes - alerts.length;
      if (alerts.length === 0) this.remove(entry);
      else if (alerts.length < entry.changes)
        this.write(entry.number, { ...pending, notice: { ...pending.notice, alerts } });
    }
    return dropped;
  }

  private measure(pageSize: number | undefined): NonNullable<Head['sealed']> {
    const [first] = this.entries.values();
    const left = (first?.changes ?? 0) - this.head.offset;
    const page = { entries: 1, changes: Math.min(left, pageSize ?? left), attempts: 0 };
    if (pageSize === undefined || first?.alone || left > pageSize) return page;
    for (const entry of this.entries.values()) {
      if (entry === first) continue;
      if (entry.alone || page.changes + entry.changes > pageSize) break;
      page.entries++;
      page.changes += entry.changes;
    }
    return page;
  }

  private first(): QueuedNotice | undefined {
    return this.entries.values().next().value;
  }

  private front(count: number): QueuedNotice[] {
    const front: QueuedNotice[] = [];
    for (const entry of this.entries.values()) if (front.push(entry) >= count) break;
    return front;
  }

  private setHead(head: Head): void {
    this.head = head;
    this.saveHead(head);
  }

  private write(number: number, pending: Pending): void {
    const stored = { ...pending, notice: packNotice(pending.notice) };
    const json = packJson(jsonBytes(stored), stored);
    this.keep(number, pending, json);
    this.store.write(PREFIX + number, json);
  }

  private keep(number: number, { notice, queuedAt, alone }: Pending, json: string): void {
    this.weight += notice.alerts.length - (this.entries.get(number)?.changes ?? -1);
    this.entries.set(number, { number, json, queuedAt, alone, changes: notice.alerts.length });
  }

  private remove({ number, changes }: QueuedNotice): void {
    this.entries.delete(number);
    this.weight -= changes + 1;
    this.store.write(PREFIX + number, null);
  }
}
