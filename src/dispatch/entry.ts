import type { Membership } from './aggregator.ts';
import { amended } from './amended.ts';
import type { Cover } from './cover.ts';
import type { Tie } from './group.ts';
import type { Role } from './inhibitor.ts';
import type { DispatchedAlert } from './notice.ts';
import { packAlert } from './packed.ts';
import type { AlertRecord, PackedEvent } from './records.ts';

export const NONE: readonly never[] = [];

/** An alert, and all that dispatch keeps about it. `AlertRecord` explains the fields that are stored. */
export class Entry {
  readonly id: string;
  readonly timeline: PackedEvent[];
  serial: number;
  audibleSince: number | undefined;
  restless: boolean;
  readonly aggregate: boolean;
  covered: number;
  inherited: readonly number[];
  suppression: { cause: Entry; by: string; serial: number } | undefined;
  /** The alerts that it suppresses, and those that they do. */
  effects: Cover | undefined;
  /** Of a firing aggregate: the alerts that it counts. */
  members: Cover | undefined;
  asCause: readonly Role[] = NONE;
  asEffect: readonly Role[] = NONE;
  memberships: readonly Membership[] = NONE;
  /** One for each channel that knows of it, or is about to. */
  ties: readonly Tie[] = NONE;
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
    this.latest = amended(alert, { covers: undefined });
    this.count = alert.count;
    this.lastSeen = alert.lastSeen;
    this.timeline = record.timeline;
    this.serial = record.serial;
    this.audibleSince = record.audibleSince;
    this.restless = record.restless ?? false;
    this.aggregate = record.aggregate ?? false;
    this.covered = record.covered ?? 0;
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

  get audible(): boolean {
    return this.audibleSince !== undefined;
  }

  get cover(): Cover | undefined {
    return this.members ?? this.effects;
  }

  /** Its cause, that one's cause, and so on. */
  causes(): Entry[] {
    const causes: Entry[] = [];
    for (let above = this.suppression?.cause; above; above = above.suppression?.cause) causes.push(above);
    return causes;
  }

  view(): DispatchedAlert {
    return this.cover?.size ? amended(this.alert, { covers: this.cover.describe() }) : this.alert;
  }

  countRecord(): string {
    return `[${this.count},${this.lastSeen}]`;
  }

  toRecord(): AlertRecord {
    const { suppression, memberships, ties } = this;
    return {
      alert: packAlert(this.view()),
      timeline: this.timeline,
      serial: this.serial,
      audibleSince: this.audibleSince,
      restless: this.restless || undefined,
      aggregate: this.aggregate || undefined,
      covered: this.covered || undefined,
      inherited: unlessEmpty([...this.inherited]),
      suppression: suppression && { by: suppression.by, serial: suppression.serial },
      memberships: unlessEmpty(
        memberships.map(({ cluster, serial, at }) => ({ aggregate: cluster.aggregate.id, serial, at })),
      ),
      ties: unlessEmpty(
        ties.map(({ group, told, stale, tentative }) => ({
          group: group.id,
          told: told || undefined,
          stale: stale || undefined,
          tentative: tentative || undefined,
        })),
      ),
    };
  }
}

function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}

export function bySerial(one: { serial: number }, other: { serial: number }): number {
  return one.serial - other.serial;
}
