import type { DispatchedAlert, IncidentReport } from '../../core/model/notice.ts';
import type { MergedNotice } from '../../notify/channel.ts';
import { latestStates } from '../../notify/problems.ts';
import type { Pending } from './backlog.ts';
import { type ChannelStore, PersistedMap } from './persisted-map.ts';
import { DEAD_LETTER_PREFIX, type DeadLetter, LETTER_PREFIX } from './records.ts';

export const MAX_LETTERS = 1000;
const MAX_ALERTS = 100_000;

interface Letter extends Pick<Pending, 'notice' | 'resume'> {
  /** The order of death. */
  number: number;
}

type Told = DispatchedAlert | IncidentReport;

/** What has become of an alert or an incident that is in some letter. */
interface Later {
  /** Its latest state, and the message that had it. */
  alert: Told;
  message: string;
  /** The latest state that the service took, which overrules the letters up to that number. */
  sent?: { alert: Told; through: number } | undefined;
}

/** A tracker that pages by incident gets it as an alert too, under the same id. */
function keyOf(told: Told): string {
  return 'rule' in told ? told.id : `incident ${told.id}`;
}

function toldIn({ alerts, incidents = [] }: MergedNotice): Told[] {
  return [...alerts, ...incidents];
}

/** Messages that were given up, and what has become of their alerts since, so that a retry never tells stale news. */
export class DeadLetters {
  /** What the API lists, apart from the bulky notices. */
  private readonly listed: PersistedMap<DeadLetter>;
  private readonly letters: PersistedMap<Letter>;
  private readonly later: PersistedMap<Later>;
  /** How often each alert and incident is in a letter. */
  private readonly mentions = new Map<string, number>();
  /** Ids, oldest first. */
  private readonly order = new Set<string>();
  private alerts = 0;
  private lastNumber = 0;

  constructor(store: ChannelStore) {
    this.listed = new PersistedMap(store, DEAD_LETTER_PREFIX);
    this.letters = new PersistedMap(store, LETTER_PREFIX);
    this.later = new PersistedMap(store, 'later:');
    for (const letter of [...this.letters.all.values()].sort((a, b) => a.number - b.number)) this.index(letter);
  }

  get size(): number {
    return this.order.size;
  }

  /** Called for each message that leaves the backlog, sent or not. */
  supersede(notice: MergedNotice, wasSent: boolean): void {
    if (this.size === 0) return;
    for (const alert of toldIn(notice).filter((one) => this.mentions.has(keyOf(one)))) {
      const sent = wasSent ? { alert, through: this.lastNumber } : this.later.all.get(keyOf(alert))?.sent;
      this.later.set(keyOf(alert), { alert, message: notice.id, sent });
    }
  }

  /** Returns how many old letters had to make room. */
  add(listing: DeadLetter, notice: MergedNotice, resume: string | undefined): number {
    const letter = { notice, resume, number: this.lastNumber + 1 };
    this.remove(notice.id);
    this.listed.set(notice.id, listing);
    this.letters.set(notice.id, letter);
    this.index(letter);
    const before = this.size;
    for (const id of this.order) {
      if (id === notice.id || (this.size <= MAX_LETTERS && this.alerts <= MAX_ALERTS)) break;
      this.remove(id);
    }
    return before - this.size;
  }

  /** With no ids, all. */
  discard(ids: string[] | undefined): void {
    for (const id of this.chosen(ids)) this.remove(id);
  }

  /**
   * Takes letters out, oldest first, to go behind what is `waiting`. An alert or incident that has changed since is
   * given in its latest state, or, where a letter in this same retry brings that, in no state older than one
   * the service has had.
   */
  revive(ids: string[] | undefined, waiting: Iterable<MergedNotice>, now: number): Pending[] {
    const chosen = this.chosen(ids);
    if (chosen.size === 0) return [];
    const queued = new Map<string, Told>();
    for (const notice of waiting) {
      for (const told of toldIn(notice)) if (this.mentions.has(keyOf(told))) queued.set(keyOf(told), told);
    }
    const upToDate = <Kind extends Told>(told: Kind, number: number): Kind => {
      const later = this.later.all.get(keyOf(told));
      const overruled = later?.sent && later.sent.through >= number ? later.sent.alert : told;
      // One key is always of one kind.
      return (queued.get(keyOf(told)) ?? (later && !chosen.has(later.message) ? later.alert : overruled)) as Kind;
    };
    return [...chosen].flatMap((id) => {
      const letter = this.letters.all.get(id);
      if (!letter) return [];
      // The group's count of firing alerts is stale by now.
      const notice = { ...letter.notice, group: { ...letter.notice.group, firing: 0 } };
      const alerts = notice.alerts.map((alert) => upToDate(alert, letter.number));
      const incidents = notice.incidents?.map((report) => upToDate(report, letter.number));
      const before = toldIn(notice);
      if (toldIn({ ...notice, alerts, incidents }).some((told, at) => told !== before[at])) {
        Object.assign(notice, { id: `${id}-r`, alerts: latestStates(alerts), incidents });
      }
      this.remove(id);
      return [{ notice, queuedAt: now, alone: true, resume: letter.resume }];
    });
  }

  private chosen(ids: string[] | undefined): Set<string> {
    const wanted = new Set(ids ?? this.order);
    return new Set([...this.order].filter((id) => wanted.has(id)));
  }

  private index({ notice, number }: Letter): void {
    this.order.add(notice.id);
    this.lastNumber = number;
    this.alerts += notice.alerts.length;
    for (const key of toldIn(notice).map(keyOf)) this.mentions.set(key, (this.mentions.get(key) ?? 0) + 1);
  }

  private remove(id: string): void {
    const letter = this.letters.all.get(id);
    if (!letter) return;
    this.order.delete(id);
    this.listed.delete(id);
    this.letters.delete(id);
    this.alerts -= letter.notice.alerts.length;
    for (const key of toldIn(letter.notice).map(keyOf)) {
      const left = (this.mentions.get(key) ?? 1) - 1;
      this.mentions.set(key, left);
      if (left > 0) continue;
      this.mentions.delete(key);
      this.later.delete(key);
    }
  }
}
