import { Deadlines } from '../../core/deadlines.ts';
import type { Kind } from '../../core/model/about.ts';
import type { Alert } from '../../core/model/alert.ts';
import { amended } from '../../core/model/alert-fields.ts';
import type { Labels } from '../../core/model/device.ts';
import type { ChannelTraits, DispatchedAlert } from '../../core/model/notice.ts';
import { packAlert } from '../../core/model/packed.ts';
import type { Part } from '../../core/model/part.ts';
import type { FarEnd } from '../../network/topology/network-model.ts';
import type { Aggregate } from '../policy/aggregates.ts';
import type { InhibitionSide } from '../policy/inhibitions.ts';
import { AlertSet, Multiset } from './alert-set.ts';
import type { AlertRecord, GroupRecord, IncidentRecord, PackedEvent } from './records.ts';

export const NONE: readonly never[] = [];

/** An alert, and all that dispatch keeps about it. `AlertRecord` explains the fields that are stored. */
export class AlertState {
  readonly id: string;
  timeline: readonly PackedEvent[];
  serial: number;
  audibleSince: number | undefined;
  returns: number;
  readonly aggregate: boolean;
  covered: number;
  coveredKinds: readonly [string, number][];
  heldUntil: number | undefined;
  /** Undefined while nothing has joined it. */
  incident: IncidentState | undefined;
  subject: Subject | undefined;
  inherited: readonly number[];
  suppression: { cause: AlertState; by: string; serial: number } | undefined;
  /** The alerts that it suppresses, and those that they do. */
  effects: AlertSet<AlertState> | undefined;
  /** Of a firing aggregate: the alerts that it counts. */
  members: AlertSet<AlertState> | undefined;
  asCause: readonly InhibitionSide[] = NONE;
  asEffect: readonly InhibitionSide[] = NONE;
  memberships: readonly Membership[] = NONE;
  /** One for each channel that knows of it, or is about to. */
  channelStates: readonly ChannelAlertState[] = NONE;
  /** What the next commit must write of it. */
  unsaved: 'count' | 'record' | 'removal' | undefined;
  /** Its count has a record of its own. */
  countStored = false;
  private latest: DispatchedAlert;
  /** Counts come far more often than anyone reads them, so they go into the alert only when it is asked for. */
  private count: number;
  private lastSeen: number;

  constructor(alert: DispatchedAlert, record: Omit<AlertRecord, 'alert'>) {
    this.id = alert.id;
    this.latest = alert.covers ? amended(alert, { covers: undefined }) : alert;
    this.count = alert.count;
    this.lastSeen = alert.lastSeen;
    this.timeline = record.timeline;
    this.serial = record.serial;
    this.audibleSince = record.audibleSince;
    this.returns = record.returns ?? (record.restless ? 1 : 0);
    this.aggregate = record.aggregate ?? false;
    this.covered = record.covered ?? 0;
    this.coveredKinds = record.coveredKinds ?? NONE;
    this.heldUntil = record.heldUntil;
    this.inherited = record.inherited ?? NONE;
  }

  /** Without `covers`, which `view` adds. */
  get alert(): DispatchedAlert {
    const { latest, count, lastSeen } = this;
    if (count !== latest.count || lastSeen !== latest.lastSeen) this.latest = amended(latest, { count, lastSeen });
    return this.latest;
  }

  set alert(alert: DispatchedAlert) {
    this.latest = alert;
    this.recount(alert.count, alert.lastSeen);
  }

  /** Returns whether that is a change. */
  recount(count: number, lastSeen: number): boolean {
    const differs = count !== this.count || lastSeen !== this.lastSeen;
    this.count = count;
    this.lastSeen = lastSeen;
    return differs;
  }

  get firing(): boolean {
    return this.latest.status === 'firing';
  }

  /** A restart, or an aggregate of them. */
  get isRestart(): boolean {
    return (this.members?.first ?? this).latest.about?.kind === 'restart';
  }

  get audible(): boolean {
    return this.audibleSince !== undefined;
  }

  get cover(): AlertSet<AlertState> | undefined {
    return this.members ?? this.effects;
  }

  /** Its cause, that one's cause, and so on. */
  causes(): AlertState[] {
    const causes: AlertState[] = [];
    for (let above = this.suppression?.cause; above; above = above.suppression?.cause) causes.push(above);
    return causes;
  }

  view(): DispatchedAlert {
    return this.cover?.size ? amended(this.alert, { covers: this.cover.describe(this.latest.severity) }) : this.alert;
  }

  countRecord(): string {
    return `[${this.count},${this.lastSeen}]`;
  }

  toRecord(): AlertRecord {
    const { suppression, memberships, channelStates } = this;
    return {
      alert: packAlert(this.view()),
      timeline: this.timeline,
      serial: this.serial,
      audibleSince: this.audibleSince,
      returns: this.returns || undefined,
      aggregate: this.aggregate || undefined,
      covered: this.covered || undefined,
      coveredKinds: unlessEmpty(this.coveredKinds),
      heldUntil: this.heldUntil,
      inherited: unlessEmpty(this.inherited),
      suppression: suppression && { by: suppression.by, serial: suppression.serial },
      memberships: unlessEmpty(
        memberships.map(({ bucket, serial, at }) => ({ aggregate: bucket.aggregate.id, serial, at })),
      ),
      ties: unlessEmpty(
        channelStates.map(({ group, told, stale, tentative, rose, toldAs }) => ({
          group: group.id,
          told: told || undefined,
          stale: stale || undefined,
          tentative: tentative || undefined,
          rose,
          toldAs,
        })),
      ),
    };
  }
}

function unlessEmpty<Item>(items: readonly Item[]): readonly Item[] | undefined {
  return items.length > 0 ? items : undefined;
}

export function bySerial(one: { serial: number }, other: { serial: number }): number {
  return one.serial - other.serial;
}

/** What one firing of an alert is about, filled in from the network model. */
export interface Subject {
  readonly state: AlertState;
  readonly device: string;
  readonly kind: Kind | undefined;
  /** When the fault began. */
  readonly at: number;
  readonly ifIndex: string | undefined;
  /** The name of its interface. */
  readonly name: string | undefined;
  /** The name of the interface that its own is a subinterface of. */
  readonly parent: string | undefined;
  readonly part: Part | undefined;
  /** The slot of its interface or its module, and the number of its port there. */
  readonly slot: string | undefined;
  readonly port: string | undefined;
  /** The ifIndex of the LAG that its interface is in. */
  readonly lag: string | undefined;
  /** Where its interface leads. */
  far: (Omit<FarEnd, 'by'> & { by?: FarEnd['by'] }) | undefined;
  /** The devices that it has lost or may have taken over from, or that an unreachable device is next to. */
  readonly peers: readonly string[];
}

export interface IncidentState {
  readonly id: string;
  readonly record: IncidentRecord;
  readonly members: Set<AlertState>;
  /** The members that fire and are not routine, and those of them that will end with a recovery. */
  readonly firing: Set<AlertState>;
  readonly lasting: Set<AlertState>;
  /** How many members it had when it was last described; -1 where that is out of date. */
  described: number;
}

/** The alerts that share their messages on one channel. */
export interface Group {
  readonly id: number;
  readonly name: string;
  readonly record: GroupRecord;
  /** Its channel gets every change of every alert. */
  readonly tracker: boolean;
  readonly channel: ChannelTraits;
  readonly channelStates: Set<ChannelAlertState>;
  readonly waiting: Set<PendingChange>;
}

/** What one channel knows of one alert. It lasts until the channel has heard the resolution. */
export interface ChannelAlertState {
  readonly state: AlertState;
  group: Group;
  /** The last that the channel heard was that it is firing. */
  told: boolean;
  /** It changed while it was suppressed or silenced. */
  stale: boolean;
  /**
   * The pending change tells of an alert that began earlier: one whose silence or cause has ended, or that has
   * escalated. If the alert resolves before the message goes, the channel is told nothing.
   */
  tentative: boolean;
  /** Its severity has risen since the channel last heard of it. */
  rose?: boolean | undefined;
  /** On a channel that goes by incident: the id that it knows the alert's incident by. */
  toldAs?: string | undefined;
  /** In order. For people, only the latest. */
  waiting: readonly PendingChange[];
}

export interface PendingChange {
  readonly serial: number;
  readonly channelState: ChannelAlertState;
  readonly alert: DispatchedAlert;
  /** What its record holds. Most that are sent in a storm never have one. */
  stored: 'id' | 'alert' | undefined;
}

/** Whether the channel will take the alert to be firing once it has heard all that waits. */
export function believesFiring({ told, waiting }: ChannelAlertState): boolean {
  const last = waiting.at(-1);
  return last ? last.alert.status === 'firing' : told;
}

export interface Membership {
  bucket: AggregateBucket;
  serial: number;
  /** When it joined; absent if it never counts towards firing the aggregate. */
  at: number | undefined;
}

/** The firing alerts that an aggregate counts under one value of its `by`. */
export class AggregateBucket {
  readonly aggregate: Aggregate;
  readonly key: Labels;
  /** The id of the alert that it raises. */
  readonly alertId: string;
  readonly members = new AlertSet<AlertState>();
  private readonly recent = new Deadlines<AlertState>();
  private readonly recentDevices = new Multiset();

  constructor(aggregate: Aggregate, key: Labels) {
    this.aggregate = aggregate;
    this.key = key;
    this.alertId = aggregate.alertIdOf(key);
  }

  join(state: AlertState, at: number | undefined): void {
    this.members.add(state);
    if (at === undefined) return;
    this.recent.set(state, at);
    this.recentDevices.add(state.alert.device);
  }

  discount(state: AlertState): void {
    if (this.recent.delete(state)) this.recentDevices.remove(state.alert.device);
  }

  /** Whether enough members joined in the time up to `now`. */
  reached(now: number): boolean {
    const { within, threshold } = this.aggregate;
    const limit = now - within - 1;
    for (let old = this.recent.take(limit); old; old = this.recent.take(limit))
      this.recentDevices.remove(old.alert.device);
    return this.recent.size >= threshold.alerts && this.recentDevices.size >= threshold.devices;
  }

  recentMembers(): AlertState[] {
    return [...this.recent.items()].sort(bySerial);
  }

  /** Under half the threshold. At the full threshold, the first recovery would unsuppress all the other alerts. */
  get subsided(): boolean {
    const { alerts, devices } = this.aggregate.threshold;
    return 2 * this.members.size < alerts || 2 * this.members.devices.size < devices;
  }

  alert(firstSeen: number, lastSeen: number): Alert {
    const extent = { alerts: this.members.size, devices: this.members.devices.size };
    return this.aggregate.alertOf(this.key, extent, firstSeen, lastSeen);
  }

  /** The aggregate's alert now. Summary and count stay at their peak, which people remember it by; `covers` is current. */
  updated({ firstSeen, summary, count }: Alert, lastSeen: number): Alert {
    const current = this.alert(firstSeen, lastSeen);
    return current.count >= count ? current : { ...current, summary, count };
  }
}
