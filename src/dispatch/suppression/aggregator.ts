import type { Labels } from '../../core/model/device.ts';
import type { Aggregate } from '../policy/aggregates.ts';
import { AggregateBucket, type AlertState, bySerial } from '../state/alert-state.ts';
import type { AlertTable, Restored } from '../state/alert-table.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';

type Moves = Record<'joined' | 'left', readonly AggregateBucket[]>;

const NO_MOVES: Moves = { joined: [], left: [] };

/** Keeps each firing alert in the buckets that count it. */
export class Aggregator {
  private readonly aggregates: readonly Aggregate[];
  private readonly context: DispatchContext;
  private readonly table: AlertTable;
  private readonly buckets = new Map<string, AggregateBucket>();

  constructor(aggregates: readonly Aggregate[], context: DispatchContext, table: AlertTable) {
    this.aggregates = aggregates;
    this.context = context;
    this.table = table;
  }

  restore(restored: Restored): void {
    const joined = restored.flatMap(([state, record]) => {
      const buckets = this.bucketsOf(state);
      if (buckets.length === 0) return [];
      state.memberships = buckets.map((bucket) => {
        const stored = record.memberships?.find(({ aggregate }) => aggregate === bucket.aggregate.id);
        return { bucket, serial: stored?.serial ?? state.serial, at: stored?.at };
      });
      return state.memberships.map((membership) => ({ state, ...membership }));
    });
    for (const { state, bucket, at } of joined.sort(bySerial)) bucket.join(state, at);
    for (const bucket of this.buckets.values()) {
      const above = this.firingAlertOf(bucket);
      if (above) above.members = bucket.members;
    }
  }

  firingAlertOf(bucket: AggregateBucket): AlertState | undefined {
    const state = this.table.get(bucket.alertId);
    return state?.firing ? state : undefined;
  }

  /** `state` is the aggregate's own alert, which has begun to fire. */
  fired(bucket: AggregateBucket, state: AlertState): void {
    state.members = bucket.members;
  }

  all(): AggregateBucket[] {
    return [...this.buckets.values()];
  }

  /** Follows a change of the alert. Returns the buckets that it joined, and those that it left. */
  update(state: AlertState): Moves {
    if (!state.firing) state.members = undefined;
    const wanted = this.bucketsOf(state);
    if (wanted.length + state.memberships.length === 0) return NO_MOVES;
    const present = state.memberships.map(({ bucket }) => bucket);
    const joined = wanted.filter((bucket) => !present.includes(bucket));
    const left = present.filter((bucket) => !wanted.includes(bucket));
    if (joined.length + left.length === 0) return NO_MOVES;
    const at = this.context.record.eventTime;
    state.memberships = wanted.map(
      (bucket) => state.memberships[present.indexOf(bucket)] ?? { bucket, serial: this.context.nextSerial(), at },
    );
    for (const bucket of joined) bucket.join(state, at);
    for (const bucket of left) {
      bucket.discount(state);
      bucket.members.delete(state);
      if (bucket.members.size === 0) this.buckets.delete(nameOf(bucket.aggregate, bucket.key));
    }
    return { joined, left };
  }

  /** An alert that is silenced, or explained by a cause, must not page anyone by way of an aggregate. */
  discount(state: AlertState): void {
    for (const membership of state.memberships) {
      membership.at = undefined;
      membership.bucket.discount(state);
    }
  }

  private bucketsOf(state: AlertState): AggregateBucket[] {
    const found: AggregateBucket[] = [];
    if (!state.firing || state.aggregate) return found;
    for (const aggregate of this.aggregates) {
      const key = aggregate.keyOf(state.alert);
      if (!key) continue;
      const name = nameOf(aggregate, key);
      const bucket = this.buckets.get(name) ?? new AggregateBucket(aggregate, key);
      this.buckets.set(name, bucket);
      found.push(bucket);
    }
    return found;
  }
}

function nameOf(aggregate: Aggregate, key: Labels): string {
  return aggregate.id + JSON.stringify(key);
}
