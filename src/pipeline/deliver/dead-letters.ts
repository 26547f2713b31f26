import type { DispatchedAlert } from '../../core/model/notice.ts';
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

/** What has become of an alert that is in some letter. */
interface Later {
  /** Its latest state, and the message that had it. */
  alert: DispatchedAlert;
  message: string;
  /** The latest state that the service took, which overrules the letters up to that number. */
  sent?: { alert: DispatchedAlert; through: number } | undefined;
}

/** Messages that were given up, and what has become of their alerts since, so that a retry never tells stale news. */
export class DeadLetters {
  /** What the API lists, apart from the bulky notices. */
  private readonly listed: PersistedMap<DeadLetter>;
  private readonly letters: PersistedMap<Letter>;
  private readonly later: PersistedMap<Later>;
  /** How often each alert is in a letter. */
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
  supersede({ id, alerts }: MergedNotice, wasSent: boolean): void {
    if (this.size === 0) return;
    for (const alert of alerts.filter((one) => this.mentions.has(one.id))) {
      const sent = wasSent ? { alert, through: this.lastNumber } : this.later.all.get(alert.id)?.sent;
      this.later.set(alert.id, { alert, message: id, sent });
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
   * Takes letters out, oldest first, to go behind what is `waiting`. An alert that has changed since is given in its
   * latest state, or, where a letter in this same retry brings that, in no state older than one the service has had.
   */
  revive(ids: string[] | undefined, waiting: Iterable<DispatchedAlert>, now: number): Pending[] {
    const chosen = this.chosen(ids);
    if (chosen.size === 0) return [];
    const queued = new Map<string, DispatchedAlert>();
    for (const alert of waiting) if (this.mentions.has(alert.id)) queued.set(alert.id, alert);
    const upToDate = (alert: DispatchedAlert, number: number): DispatchedAlert => {
      const later = this.later.all.get(alert.id);
      const overruled = later?.sent && later.sent.through >= number ? later.sent.alert : alert;
      return queued.get(alert.id) ?? (later && !chosen.has(later.message) ? later.alert : overruled);
    };
    return [...chosen].flatMap((id) => {
      const letter = this.letters.all.get(id);
      if (!letter) return [];
      // The group's count of firing alerts is stale by now.
      const notice = { ...letter.notice, group: { ...letter.notice.group, firing: 0 } };
      const alerts = notice.alerts.map((alert) => upToDate(alert, letter.number));
      if (alerts.some((alert, at) => alert !== notice.alerts[at])) {
        notice.id = `${id}-r`;
        notice.alerts = latestStates(alerts);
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
    for (const { id } of notice.alerts) this.mentions.set(id, (this.mentions.get(id) ?? 0) + 1);
  }

  private remove(id: string): void {
    const letter = this.letters.all.get(id);
    if (!letter) return;
    this.order.delete(id);
    this.listed.delete(id);
    this.letters.delete(id);
    this.alerts -= letter.notice.alerts.length;
    for (const alert of letter.notice.alerts) {
      const left = (this.mentions.get(alert.id) ?? 1) - 1;
      this.mentions.set(alert.id, left);
      if (left > 0) continue;
      this.mentions.delete(alert.id);
      this.later.delete(alert.id);
    }
  }
}
