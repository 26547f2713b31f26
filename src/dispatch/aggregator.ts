import type { Alert } from '../core/alert.ts';
import type { Labels } from '../core/device.ts';
import type { Aggregate } from './aggregates.ts';
import type { AlertTable, Restored } from './alert-table.ts';
import { Cover, Tally } from './cover.ts';
import { Deadlines } from './deadlines.ts';
import { bySerial, type Entry } from './entry.ts';
import type { Ledger } from './ledger.ts';

export interface Membership {
  cluster: Cluster;
  serial: number;
  /** When it joined; absent if it never counts towards firing the aggregate. */
  at: number | undefined;
}

/** The firing alerts that an aggregate counts under one value of its `by`. */
export class Cluster {
  readonly aggregate: Aggregate;
  readonly key: Labels;
  /** The id of the alert that it raises. */
  readonly alertId: string;
  readonly members = new Cover();
  private readonly recent = new Deadlines<Entry>();
  private readonly recentDevices = new Tally();

  constructor(aggregate: Aggregate, key: Labels) {
    this.aggregate = aggregate;
    this.key = key;
    this.alertId = aggregate.alertIdOf(key);
  }

  join(entry: Entry, at: number | undefined): void {
    this.members.add(entry);
    if (at === undefined) return;
    this.recent.set(entry, at);
    this.recentDevices.add(entry.alert.device);
  }

  discount(entry: Entry): void {
    if (this.recent.delete(entry)) this.recentDevices.remove(entry.alert.device);
  }

  /** Whether enough members joined in the time up to `now`. */
  reached(now: number): boolean {
    const { within, threshold } = this.aggregate;
    const limit = now - within - 1;
    for (let old = this.recent.take(limit); old; old = this.recent.take(limit))
      this.recentDevices.remove(old.alert.device);
    return this.recent.size >= threshold.alerts && this.recentDevices.size >= threshold.devices;
  }

  recentMembers(): Entry[] {
    return [...this.recent.items()].sort(bySerial);
  }

  /** Half, so that the first device to recover does not let loose the alerts of all the others. */
  get subsided(): boolean {
    const { alerts, devices } = this.aggregate.threshold;
    return 2 * this.members.size < alerts || 2 * this.members.devices.size < devices;
  }

  alert(firstSeen: number, lastSeen: number): Alert {
    const extent = { alerts: this.members.size, devices: this.members.devices.size };
    return this.aggregate.alertOf(this.key, extent, firstSeen, lastSeen);
  }

  /** Its words and its count stay those of the peak, which is what people remember it by. `covers` is current. */
  updated({ firstSeen, summary, count }: Alert, lastSeen: number): Alert {
    const current = this.alert(firstSeen, lastSeen);
    return current.count >= count ? current : { ...current, summary, count };
  }
}

/** Keeps each firing alert in the clusters that count it. */
export class Aggregator {
  private readonly aggregates: readonly Aggregate[];
  private readonly ledger: Ledger;
  private readonly table: AlertTable;
  private readonly clusters = new Map<string, Cluster>();

  constructor(aggregates: readonly Aggregate[], ledger: Ledger, table: AlertTable) {
    this.aggregates = aggregates;
    this.ledger = ledger;
    this.table = table;
  }

  restore(restored: Restored): void {
    const joined = restored.flatMap(([entry, record]) => {
      entry.memberships = this.clustersOf(entry).map((cluster) => {
        const stored = record.memberships?.find(({ aggregate }) => aggregate === cluster.aggregate.id);
        return { cluster, serial: stored?.serial ?? entry.serial, at: stored?.at };
      });
      return entry.memberships.map((membership) => ({ entry, ...membership }));
    });
    for (const { entry, cluster, at } of joined.sort(bySerial)) cluster.join(entry, at);
    for (const cluster of this.clusters.values()) {
      const above = this.firingAlertOf(cluster);
      if (above) above.members = cluster.members;
    }
  }

  firingAlertOf(cluster: Cluster): Entry | undefined {
    const entry = this.table.get(cluster.alertId);
    return entry?.firing ? entry : undefined;
  }

  all(): Cluster[] {
    return [...this.clusters.values()];
  }

  /** Follows a change of the alert. Returns the clusters that it joined, and those that it left. */
  update(entry: Entry): { joined: Cluster[]; left: Cluster[] } {
    const wanted = this.clustersOf(entry);
    const present = entry.memberships.map(({ cluster }) => cluster);
    const joined = wanted.filter((cluster) => !present.includes(cluster));
    const left = present.filter((cluster) => !wanted.includes(cluster));
    if (joined.length === 0 && left.length === 0) return { joined, left };
    const at = this.ledger.state.eventTime;
    entry.memberships = wanted.map(
      (cluster) => entry.memberships[present.indexOf(cluster)] ?? { cluster, serial: this.ledger.nextSerial(), at },
    );
    for (const cluster of joined) cluster.join(entry, at);
    for (const cluster of left) {
      cluster.discount(entry);
      cluster.members.delete(entry);
      if (cluster.members.size === 0) this.clusters.delete(nameOf(cluster.aggregate, cluster.key));
    }
    return { joined, left };
  }

  /** An alert that is silenced, or explained by a cause, must not page anyone by way of an aggregate. */
  discount(entry: Entry): void {
    for (const membership of entry.memberships) {
      membership.at = undefined;
      membership.cluster.discount(entry);
    }
  }

  private clustersOf(entry: Entry): Cluster[] {
    const found: Cluster[] = [];
    if (!entry.firing || entry.aggregate) return found;
    for (const aggregate of this.aggregates) {
      const key = aggregate.keyOf(entry.alert);
      if (!key) continue;
      const name = nameOf(aggregate, key);
      const cluster = this.clusters.get(name) ?? new Cluster(aggregate, key);
      this.clusters.set(name, cluster);
      found.push(cluster);
    }
    return found;
  }
}

function nameOf(aggregate: Aggregate, key: Labels): string {
  return aggregate.id + JSON.stringify(key);
}
