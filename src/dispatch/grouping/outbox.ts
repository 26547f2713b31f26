import { packAlert, unpackAlert } from '../../core/model/packed.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { Destination } from '../policy/routes.ts';
import type { AlertTable, Restored } from '../state/alert-table.ts';
import type { Entry } from '../state/entry.ts';
import { believesFiring, type Group, type Tie, type Waiting } from '../state/entry.ts';
import type { Ledger } from '../state/ledger.ts';
import { readRecords, WAITING, type WaitingRecord } from '../state/records.ts';
import type { GroupTable } from './group-table.ts';
import { dueTime } from './pace.ts';

/** Past these a group sends at once, whatever its interval, so that what waits stays bounded and none of it is lost. */
export const MAX_WAITING = { tracker: 20_000, people: 200_000, inAll: 500_000 };

/** Keeps what each channel knows of each alert, and the changes that wait to be told. */
export class Outbox {
  private readonly ledger: Ledger;
  private readonly table: AlertTable;
  private readonly groups: GroupTable;
  private readonly unsaved = new Set<Waiting>();
  private waitingInAll = 0;

  constructor(ledger: Ledger, table: AlertTable, groups: GroupTable) {
    this.ledger = ledger;
    this.table = table;
    this.groups = groups;
  }

  restore(records: Records, restored: Restored): void {
    const groups = this.groups.restore(records);
    for (const [entry, { ties = [] }] of restored) {
      for (const { group: id, ...flags } of ties) {
        const group = groups.get(id);
        if (group) Object.assign(this.tie(entry, group), flags);
        else this.table.save(entry);
      }
      this.table.retire(entry);
    }
    for (const [serial, group, held] of readRecords<WaitingRecord>(records, WAITING).sort((a, b) => a[0] - b[0])) {
      const [id, alert] = typeof held === 'string' ? [held] : [held[0], unpackAlert(held)];
      const tie = this.table.get(id)?.ties.find((candidate) => candidate.group.id === group);
      if (tie) this.hold({ serial, tie, alert: alert ?? tie.entry.alert, stored: true });
      else this.ledger.erase(WAITING + serial);
    }
  }

  moveWritesTo(writes: Writes): void {
    for (const waiting of this.unsaved) {
      const { serial, tie, alert } = waiting;
      const needed = tie.group.tracker || alert.status === 'resolved';
      const record: WaitingRecord = [serial, tie.group.id, needed ? packAlert(alert) : alert.id];
      writes.set(WAITING + serial, JSON.stringify(record));
      waiting.stored = true;
    }
    this.unsaved.clear();
  }

  /** How many changes wait for a notice. */
  get size(): number {
    return this.waitingInAll;
  }

  /** Tells the destinations that do not know of a firing alert and, if it has `changed`, all that do. */
  announce(entry: Entry, destinations: readonly Destination[], changed: boolean, released: boolean): void {
    for (const tie of entry.ties) if (changed && believesFiring(tie)) tie.stale = true;
    for (const destination of destinations) {
      let tie = entry.ties.find(({ group }) => group.state.channel === destination.channel);
      if (tie && believesFiring(tie) && !changed) continue;
      const group = this.groups.groupFor(destination, entry.alert, tie?.group);
      tie ??= this.tie(entry, group);
      if (tie.group !== group) this.move(tie, group);
      if (believesFiring(tie)) continue;
      tie.tentative = released || destination.escalation;
      tie.stale = true;
    }
    for (const tie of entry.ties) if (tie.stale) this.enqueue(tie);
  }

  /** Tells those who know of the alert, even if it is suppressed or silenced. */
  update(entry: Entry): void {
    for (const tie of entry.ties) if (believesFiring(tie)) this.enqueue(tie);
  }

  /** Tells those who know of the alert, unless they are about to hear of it anyway. */
  repeat(entry: Entry): void {
    for (const tie of entry.ties) if (tie.told && tie.waiting.length === 0) this.enqueue(tie);
  }

  /** Keeps a change for when the alert can be heard again. */
  postpone(entry: Entry): void {
    for (const tie of entry.ties) if (believesFiring(tie)) tie.stale = true;
  }

  /** Takes back what waits of the alert's present firing. */
  withdraw(entry: Entry, from: (tie: Tie) => boolean = () => true): void {
    for (const tie of entry.ties.filter(from)) {
      const keep = tie.waiting.findLastIndex(({ alert }) => alert.status === 'resolved') + 1;
      if (keep === tie.waiting.length) continue;
      this.release(tie, keep);
      tie.stale = believesFiring(tie);
      tie.tentative = false;
      if (keep === 0 && !tie.told) this.untie(tie);
      this.groups.update(tie.group);
    }
  }

  resolve(entry: Entry): void {
    this.withdraw(entry, (tie) => tie.tentative);
    for (const tie of entry.ties.filter(believesFiring)) {
      const upToDate = tie.waiting.length === 0 && !tie.stale;
      if (entry.alert.resolution === 'expired' && upToDate && !tie.group.tracker) {
        this.untie(tie);
        this.groups.update(tie.group);
      } else {
        this.enqueue(tie);
      }
    }
    this.table.retire(entry);
  }

  /** Notes that the channel has heard all that waited. */
  delivered(tie: Tie): void {
    tie.told = believesFiring(tie);
    tie.tentative = false;
    this.release(tie, 0);
    if (!tie.told) this.untie(tie);
  }

  private enqueue(tie: Tie): void {
    const { entry, group } = tie;
    const { now } = this.ledger;
    if (!group.tracker) this.release(tie, 0);
    const waiting = { serial: this.ledger.nextSerial(), tie, alert: entry.alert, stored: false };
    this.hold(waiting);
    this.save(waiting);
    tie.stale = false;
    this.table.save(entry);
    const full = group.waiting.size >= MAX_WAITING[group.tracker ? 'tracker' : 'people'];
    this.sendBy(group, full ? now : dueTime(group, entry, now));
    if (this.waitingInAll === MAX_WAITING.inAll) {
      for (const other of this.groups.all()) if (other.waiting.size > 0) this.sendBy(other, now);
    }
  }

  private sendBy(group: Group, time: number): void {
    if (time >= (group.state.dueAt ?? Infinity)) return;
    group.state.dueAt = time;
    this.groups.update(group);
  }

  private hold(waiting: Waiting): void {
    waiting.tie.waiting.push(waiting);
    waiting.tie.group.waiting.add(waiting);
    this.waitingInAll++;
  }

  private save(waiting: Waiting): void {
    if (this.ledger.stores) this.unsaved.add(waiting);
  }

  /** Drops what waits, after the first `keep`. */
  private release(tie: Tie, keep: number): void {
    for (const waiting of tie.waiting.splice(keep)) {
      tie.group.waiting.delete(waiting);
      this.waitingInAll--;
      this.unsaved.delete(waiting);
      if (waiting.stored) this.ledger.erase(WAITING + waiting.serial);
    }
  }

  private tie(entry: Entry, group: Group): Tie {
    const tie: Tie = { entry, group, told: false, stale: false, tentative: false, waiting: [] };
    entry.ties = [...entry.ties, tie];
    group.ties.add(tie);
    return tie;
  }

  private untie(tie: Tie): void {
    tie.entry.ties = tie.entry.ties.filter((other) => other !== tie);
    tie.group.ties.delete(tie);
    this.table.save(tie.entry);
    this.table.retire(tie.entry);
  }

  /** What waits moves too, so that the changes of one alert cannot overtake each other. */
  private move(tie: Tie, to: Group): void {
    const from = tie.group;
    tie.group = to;
    from.ties.delete(tie);
    to.ties.add(tie);
    for (const waiting of tie.waiting) {
      from.waiting.delete(waiting);
      to.waiting.add(waiting);
      this.save(waiting);
    }
    this.groups.update(from);
  }
}
