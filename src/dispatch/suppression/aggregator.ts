import type { Labels } from '../../core/model/device.ts';
import type { Aggregate } from '../policy/aggregates.ts';
import type { AlertTable, Restored } from '../state/alert-table.ts';
import { bySerial, Cluster, type Entry } from '../state/entry.ts';
import type { Ledger } from '../state/ledger.ts';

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
