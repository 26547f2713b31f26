import { appended } from '../../core/appended.ts';
import { packAlert, unpackAlert } from '../../core/model/packed.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { Destination } from '../policy/routes.ts';
import type { AlertState } from '../state/alert-state.ts';
import {
  believesFiring,
  type ChannelAlertState,
  type Group,
  type IncidentState,
  NONE,
  type PendingChange,
} from '../state/alert-state.ts';
import type { AlertTable, Restored } from '../state/alert-table.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import { readRecords, WAITING, type WaitingRecord } from '../state/records.ts';
import { recurs } from '../state/recurrence.ts';
import type { GroupTable } from './group-table.ts';
import { dueTime } from './group-timing.ts';
import { calmsDown, toldWith } from './incident-news.ts';

/** Past these a group sends at once, whatever its interval, so that what waits stays bounded and none of it is lost. */
export const MAX_WAITING = { tracker: 20_000, trackerInStorm: 1500, people: 200_000, inAll: 500_000 };

/** Keeps what each channel knows of each alert, and the changes that wait to be told. */
export class PendingChanges {
  private readonly context: DispatchContext;
  private readonly table: AlertTable;
  private readonly groups: GroupTable;
  private readonly unsaved = new Set<PendingChange>();
  private waitingInAll = 0;

  constructor(context: DispatchContext, table: AlertTable, groups: GroupTable) {
    this.context = context;
    this.table = table;
    this.groups = groups;
  }

  restore(records: Records, restored: Restored): void {
    const groups = this.groups.restore(records);
    for (const [state, { ties = [] }] of restored) {
      for (const { group: id, told = false, stale = false, tentative = false, rose, toldAs } of ties) {
        const group = groups.get(id);
        if (group) Object.assign(this.addChannelState(state, group), { told, stale, tentative, rose, toldAs });
        else this.table.save(state);
      }
      this.table.retire(state);
    }
    for (const [serial, group, held] of readRecords<WaitingRecord>(records, WAITING).sort((a, b) => a[0] - b[0])) {
      const [id, alert] = typeof held === 'string' ? [held] : [held[0], unpackAlert(held)];
      const channelState = this.table.get(id)?.channelStates.find((candidate) => candidate.group.id === group);
      const stored = alert ? 'alert' : 'id';
      if (channelState) this.hold({ serial, channelState, alert: alert ?? channelState.state.alert, stored });
      else this.context.erase(WAITING + serial);
    }
  }

  /** Before the table's. A tracker gets each change as it was, so its record needs the alert once that has moved on. */
  moveWritesTo(writes: Writes): void {
    for (const state of this.table.unsavedStates) {
      for (const { group, waiting } of state.channelStates) {
        const change = group.tracker && waiting.find(({ stored }) => stored === 'id');
        if (change && change.alert !== state.alert) this.unsaved.add(change);
      }
    }
    for (const waiting of this.unsaved) {
      const { serial, channelState, alert } = waiting;
      const needed = alert.status === 'resolved' || (channelState.group.tracker && alert !== channelState.state.alert);
      const record: WaitingRecord = [serial, channelState.group.id, needed ? packAlert(alert) : alert.id];
      writes.set(WAITING + serial, JSON.stringify(record));
      waiting.stored = needed ? 'alert' : 'id';
    }
    this.unsaved.clear();
  }

  /** How many changes wait for a notice. */
  get size(): number {
    return this.waitingInAll;
  }

  /** Whether the group must send, so that what waits stays bounded. */
  isFull(group: Group): boolean {
    return group.waiting.size >= this.limitOf(group) || this.waitingInAll >= MAX_WAITING.inAll;
  }

  /** The firing alerts whose first message has not gone yet. */
  untold(): AlertState[] {
    const states = this.groups
      .all()
      .flatMap(({ waiting }) => [...waiting].map(({ channelState }) => channelState.state));
    return [...new Set(states)].filter((state) => state.firing && !state.channelStates.some(({ told }) => told));
  }

  /** Tells the destinations that do not know of a firing alert and, if it has `changed`, all that do. */
  announce(state: AlertState, destinations: readonly Destination[], changed: boolean, released: boolean): void {
    for (const channelState of state.channelStates)
      if (changed && believesFiring(channelState)) channelState.stale = true;
    for (const destination of destinations) {
      let channelState = state.channelStates.find(({ group }) => group.record.channel === destination.channel);
      // An effect can bring its cause a faster route than the one that it waits on.
      const sooner =
        channelState !== undefined && destination.route.timing.wait < channelState.group.record.timing.wait;
      if (channelState && believesFiring(channelState) && !changed && !sooner) continue;
      if (channelState && sooner && channelState.waiting.length > 0) channelState.stale = true;
      const group = this.groups.groupFor(destination, state, channelState?.group);
      channelState ??= this.addChannelState(state, group);
      if (channelState.group !== group) this.move(channelState, group);
      if (believesFiring(channelState)) continue;
      channelState.tentative = released || destination.escalation;
      channelState.stale = true;
    }
    for (const channelState of state.channelStates) if (channelState.stale) this.enqueue(channelState);
  }

  /** Moves an alert to the groups of the incident that it has joined. */
  regroup(state: AlertState): void {
    const { incident } = state;
    for (const channelState of incident ? state.channelStates : []) {
      const { group, waiting, told } = channelState;
      // An earlier firing that came and went untold stays with the incident that it was part of.
      if (state.firing && !told && !believesFiring(channelState) && group.record.incident !== undefined) continue;
      const { channel, timing, escalation = false } = group.record;
      const own = incident && !group.tracker && this.groups.incidentGroup(incident, channel, timing, escalation);
      if (!own || own === group) continue;
      const { dueAt = this.context.now + timing.wait } = group.record;
      this.move(channelState, own);
      if (waiting.length > 0) this.sendBy(own, Math.min(dueAt, this.context.now + timing.wait));
      else if (told && own.channel.byIncident) this.enqueueUnlessSilenced(channelState);
    }
  }

  /** For a suppressed alert whose own page is still open: its cause's page replaces that. */
  closeOwnPages(state: AlertState): void {
    for (const channelState of state.channelStates) {
      const { told, toldAs, waiting, group } = channelState;
      if (told && group.channel.byIncident && waiting.length === 0 && toldAs !== state.alert.incident)
        this.enqueueUnlessSilenced(channelState);
    }
  }

  redirect(channelState: ChannelAlertState, destination: Destination): void {
    const { state, waiting } = channelState;
    const group = this.groups.groupFor(destination, state, undefined);
    this.move(channelState, group);
    if (waiting.length > 0) this.sendBy(group, dueTime(group, state, this.context.now));
  }

  /** Has the incident's groups look at it again, since its summary or its status is new. */
  wake(incident: IncidentState): void {
    for (const group of this.groups.ofIncident(incident)) {
      // An effect that is suppressed has no change of its own to say that the incident is back.
      const isBack = group.record.told?.ended && incident.record.incident.status === 'firing';
      const stays = group.record.told?.recurs && !recurs(incident.record);
      const known =
        (isBack || stays || incident.record.recededAt !== undefined) &&
        [...group.channelStates].find(({ state }) => state.audible);
      if (group.waiting.size > 0) this.sendBy(group, this.context.now + group.record.timing.wait);
      else if (known) this.enqueue(known);
    }
  }

  /** Tells those who know of the alert, even if it is suppressed or silenced. */
  update(state: AlertState): void {
    for (const channelState of state.channelStates) if (believesFiring(channelState)) this.enqueue(channelState);
  }

  /** Tells those who know of the alert, unless they are about to hear of it anyway. */
  repeat(state: AlertState): void {
    for (const channelState of state.channelStates)
      if (channelState.told && (channelState.waiting.length === 0 || channelState.group.record.dueAt === undefined))
        this.enqueue(channelState);
  }

  /** Notes that no channel has heard of the alert's present severity. */
  worsened(state: AlertState): void {
    for (const channelState of state.channelStates) channelState.rose = channelState.told || undefined;
  }

  /** Marks a change, to be sent once the alert is no longer suppressed or silenced. */
  postpone(state: AlertState): void {
    for (const channelState of state.channelStates) if (believesFiring(channelState)) channelState.stale = true;
  }

  /** Drops the unsent changes of the alert's present firing. An earlier firing's resolution is still sent. */
  withdraw(state: AlertState, from: (channelState: ChannelAlertState) => boolean = () => true): void {
    for (const channelState of state.channelStates.filter(from)) {
      const keep = channelState.waiting.findLastIndex(({ alert }) => alert.status === 'resolved') + 1;
      if (keep === channelState.waiting.length) continue;
      this.release(channelState, keep);
      channelState.stale = believesFiring(channelState);
      channelState.tentative = false;
      if (keep === 0 && !channelState.told) this.dropChannelState(channelState);
      this.groups.update(channelState.group);
    }
  }

  resolve(state: AlertState): void {
    this.withdraw(state, (channelState) => channelState.tentative);
    for (const channelState of state.channelStates.filter(believesFiring)) {
      const upToDate = channelState.waiting.length === 0 && !channelState.stale;
      const isNews = state.alert.resolution !== 'expired' || (state.alert.clearable && !state.alert.routine);
      if ((!isNews || calmsDown(channelState)) && upToDate && channelState.group.channel.audience === 'people') {
        this.context.noteUntoldExpiry(channelState.group.channel.name, state.alert);
        this.dropChannelState(channelState);
        this.groups.update(channelState.group);
      } else {
        this.enqueue(channelState);
      }
    }
    this.table.retire(state);
  }

  /** Notes that the channel has heard all that waited. */
  delivered(channelState: ChannelAlertState): void {
    channelState.told = believesFiring(channelState);
    channelState.tentative = false;
    channelState.rose = undefined;
    this.release(channelState, 0);
    if (!channelState.told) this.dropChannelState(channelState);
  }

  /** Notes that the channel has heard that the alert fires. A resolution that waits is still to be told. */
  deliveredAsFiring(channelState: ChannelAlertState): void {
    if (believesFiring(channelState)) this.delivered(channelState);
    else channelState.told = true;
  }

  private enqueueUnlessSilenced(channelState: ChannelAlertState): void {
    if (channelState.state.alert.silencedBy === undefined) this.enqueue(channelState);
    else channelState.stale = true;
  }

  private enqueue(channelState: ChannelAlertState): void {
    const { state, group } = channelState;
    const { now } = this.context;
    if (!group.tracker) this.release(channelState, 0);
    const waiting = { serial: this.context.nextSerial(), channelState, alert: state.alert, stored: undefined };
    this.hold(waiting);
    this.save(waiting);
    channelState.stale = false;
    this.table.save(state);
    this.sendBy(group, group.waiting.size >= this.limitOf(group) ? now : dueTime(group, state, now));
    if (this.waitingInAll === MAX_WAITING.inAll) {
      for (const other of this.groups.all()) if (other.waiting.size > 0) this.sendBy(other, now);
    }
  }

  /** A change that is sent within the commit that made it is stored once, and not three times. */
  private limitOf({ tracker, record }: Group): number {
    if (!tracker) return MAX_WAITING.people;
    return this.context.now < (record.stormUntil ?? 0) ? MAX_WAITING.trackerInStorm : MAX_WAITING.tracker;
  }

  private sendBy(group: Group, time: number): void {
    if (time >= (group.record.dueAt ?? Infinity)) return;
    group.record.dueAt = time;
    this.groups.update(group);
  }

  private hold(waiting: PendingChange): void {
    waiting.channelState.waiting = appended(waiting.channelState.waiting, waiting);
    waiting.channelState.group.waiting.add(waiting);
    this.waitingInAll++;
  }

  private save(waiting: PendingChange): void {
    if (this.context.stores) this.unsaved.add(waiting);
  }

  /** Drops what waits, after the first `keep`. */
  private release(channelState: ChannelAlertState, keep: number): void {
    const all = channelState.waiting;
    if (all.length <= keep) return;
    channelState.waiting = keep === 0 ? NONE : all.slice(0, keep);
    for (const waiting of keep === 0 ? all : all.slice(keep)) {
      channelState.group.waiting.delete(waiting);
      this.waitingInAll--;
      this.unsaved.delete(waiting);
      if (waiting.stored) this.context.erase(WAITING + waiting.serial);
    }
  }

  private addChannelState(state: AlertState, group: Group): ChannelAlertState {
    const channelState: ChannelAlertState = {
      state,
      group,
      told: false,
      stale: false,
      tentative: false,
      rose: undefined,
      toldAs: undefined,
      waiting: NONE,
    };
    state.channelStates = appended(state.channelStates, channelState);
    group.channelStates.add(channelState);
    return channelState;
  }

  private dropChannelState(channelState: ChannelAlertState): void {
    channelState.state.channelStates = channelState.state.channelStates.filter((other) => other !== channelState);
    channelState.group.channelStates.delete(channelState);
    this.table.save(channelState.state);
    this.table.retire(channelState.state);
  }

  /** What waits moves too, so that the changes of one alert cannot overtake each other. */
  private move(channelState: ChannelAlertState, to: Group): void {
    const from = channelState.group;
    if (to.record.incident !== undefined && channelState.told) {
      to.record.told = toldWith(to.record.told, channelState);
      if (from.channelStates.size === 1 || from.record.incident !== undefined) to.record.thread ??= from.record.thread;
    }
    channelState.group = to;
    from.channelStates.delete(channelState);
    to.channelStates.add(channelState);
    for (const waiting of channelState.waiting) {
      from.waiting.delete(waiting);
      to.waiting.add(waiting);
      this.save(waiting);
    }
    this.table.save(channelState.state);
    this.groups.update(from);
    this.groups.update(to);
  }
}
