import type { Membership } from './aggregator.ts';
import type { Cover } from './cover.ts';
import type { Tie } from './group.ts';
import type { Role } from './inhibitor.ts';
import type { DispatchedAlert } from './notice.ts';
import type { AlertRecord, TimelineEntry } from './records.ts';

const NONE: readonly never[] = Object.freeze([]);

/** An alert, and all that dispatch keeps about it. `AlertRecord` explains the fields that are stored. */
export class Entry {
  readonly id: string;
  /** Without `covers`, which `view` adds. */
  alert: DispatchedAlert;
  readonly timeline: TimelineEntry[];
  serial: number;
  audibleSince: number | undefined;
  restless: boolean;
  readonly aggregate: boolean;
  covered: number;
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

  constructor(record: AlertRecord) {
    this.id = record.alert.id;
    this.alert = record.alert.covers ? { ...record.alert, covers: undefined } : record.alert;
    this.timeline = record.timeline;
    this.serial = record.serial;
    this.audibleSince = record.audibleSince;
    this.restless = record.restless ?? false;
    this.aggregate = record.aggregate ?? false;
    this.covered = record.covered ?? 0;
  }

  get firing(): boolean {
    return this.alert.status === 'firing';
  }

  get audible(): boolean {
    return this.audibleSince !== undefined;
  }

  get cover(): Cover | undefined {
    return this.members ?? this.effects;
  }

  view(): DispatchedAlert {
    return this.cover?.size ? { ...this.alert, covers: this.cover.describe() } : this.alert;
  }

  toRecord(): AlertRecord {
    const { suppression, memberships, ties } = this;
    return {
      alert: this.view(),
      timeline: this.timeline,
      serial: this.serial,
      audibleSince: this.audibleSince,
      restless: this.restless || undefined,
      aggregate: this.aggregate || undefined,
      covered: this.covered || undefined,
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
