import { Deadlines } from '../../core/deadlines.ts';
import type { Alert } from '../../core/model/alert.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { Records } from '../../core/records.ts';
import type { DispatchPolicy } from '../policy/policy.ts';
import { type Destination, timingOf } from '../policy/routes.ts';
import type { Group } from '../state/entry.ts';
import type { Ledger } from '../state/ledger.ts';
import { GROUP, type GroupRecord, readRecords } from '../state/records.ts';
import { calmTime } from './pace.ts';

export const MAX_GROUPS = 20_000;
/** With default grouping, how many groups may be busy on a channel for people before further kinds share one. */
const MAX_BUSY = { lesser: 10, major: 30 };

/** The open groups, and when each next needs attention. */
export class GroupTable {
  readonly deadlines = new Deadlines<Group>();
  private readonly policy: DispatchPolicy;
  private readonly ledger: Ledger;
  private readonly byName = new Map<string, Group>();
  private readonly busy = new Map<string, Set<Group>>();

  constructor(policy: DispatchPolicy, ledger: Ledger) {
    this.policy = policy;
    this.ledger = ledger;
  }

  /** By id. Those of a channel that is gone are dropped; those of a route that is gone keep its last timing. */
  restore(records: Records): Map<number, Group> {
    const groups = new Map<number, Group>();
    for (const state of readRecords<GroupRecord>(records, GROUP)) {
      const escalation = state.escalation ?? false;
      const route = this.policy.routes.find(
        ({ id, channels, escalations }) =>
          id === state.route && (escalation ? escalations.flatMap(({ to }) => to) : channels).includes(state.channel),
      );
      if (route) state.timing = timingOf(route, escalation);
      if (this.policy.channels.has(state.channel)) groups.set(state.id, this.add(state));
      else this.ledger.erase(GROUP + state.id);
    }
    return groups;
  }

  all(): Group[] {
    return [...this.byName.values()];
  }

  /** The group for a destination, opened if need be. An alert stays in the overflow group that it is in. */
  groupFor({ channel, route, labels, escalation }: Destination, alert: Alert, present: Group | undefined): Group {
    const own = { channel, route: route.id, labels, escalation: escalation || undefined };
    const existing = this.byName.get(nameOf(own));
    if (existing && existing === present) return existing;
    if (present?.state.overflow && present.state.route === route.id) return present;
    if (existing) return existing;
    const limit = severityRank(alert.severity) >= severityRank('major') ? MAX_BUSY.major : MAX_BUSY.lesser;
    const crowded = route.groupsByDefault && (this.busy.get(channel)?.size ?? 0) >= limit;
    const wanted = crowded || this.byName.size >= MAX_GROUPS ? { ...own, labels: {}, overflow: true } : own;
    return (
      this.byName.get(nameOf(wanted)) ??
      this.add({ id: this.ledger.nextSerial(), ...wanted, timing: timingOf(route, escalation) })
    );
  }

  /** Call after any change to a group. It closes one that has no alerts left, and forgets it once it is calm. */
  update(group: Group): void {
    const { state, ties, waiting } = group;
    const { remind } = state.timing;
    if (waiting.size === 0) state.dueAt = undefined;
    if (ties.size === 0) state.thread = undefined;
    if (state.thread === undefined || remind === undefined) state.remindAt = undefined;
    else state.remindAt = Math.min(state.remindAt ?? Infinity, this.ledger.now + remind);
    this.schedule(group);
    if (ties.size > 0 || state.pace) {
      this.ledger.save(GROUP + group.id, () => state);
    } else {
      this.byName.delete(group.name);
      this.ledger.erase(GROUP + group.id);
    }
  }

  /** Keeps the groups' waits as long as they were, when the clock is set back. */
  shift(by: number): void {
    for (const group of this.all()) {
      const { state } = group;
      if (state.dueAt !== undefined) state.dueAt += by;
      if (state.remindAt !== undefined) state.remindAt += by;
      if (state.pace) state.pace.sentAt += by;
      this.update(group);
    }
  }

  private add(state: GroupRecord): Group {
    const tracker = this.policy.channels.get(state.channel) === 'tracker';
    const group: Group = { id: state.id, name: nameOf(state), state, tracker, ties: new Set(), waiting: new Set() };
    this.byName.set(group.name, group);
    this.schedule(group);
    return group;
  }

  private schedule(group: Group): void {
    const { state } = group;
    this.deadlines.set(group, Math.min(state.dueAt ?? calmTime(state), state.remindAt ?? Infinity));
    if (group.tracker) return;
    const busy = this.busy.get(state.channel) ?? new Set();
    this.busy.set(state.channel, busy);
    if (state.dueAt !== undefined || state.pace) busy.add(group);
    else busy.delete(group);
  }
}

function nameOf({ channel, route, labels, escalation, overflow }: Omit<GroupRecord, 'id' | 'timing'>): string {
  return JSON.stringify([channel, route, labels, escalation, overflow]);
}
