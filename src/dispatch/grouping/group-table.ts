import { Deadlines } from '../../core/deadlines.ts';
import type { Alert } from '../../core/model/alert.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { Records } from '../../core/records.ts';
import type { DispatchPolicy } from '../policy/policy.ts';
import { type Destination, timingOf } from '../policy/routes.ts';
import type { Group } from '../state/alert-state.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import { GROUP, type GroupRecord, readRecords } from '../state/records.ts';
import { calmTime } from './group-timing.ts';

export const MAX_GROUPS = 20_000;
/** With default grouping, how many groups may be busy on a channel for people before further kinds share one. */
const MAX_BUSY = { lesser: 10, major: 30 };

/** The open groups, and when each next needs attention. */
export class GroupTable {
  readonly deadlines = new Deadlines<Group>();
  private readonly policy: DispatchPolicy;
  private readonly context: DispatchContext;
  private readonly byName = new Map<string, Group>();
  private readonly busy = new Map<string, Set<Group>>();

  constructor(policy: DispatchPolicy, context: DispatchContext) {
    this.policy = policy;
    this.context = context;
  }

  /** By id. Those of a channel that is gone are dropped; those of a route that is gone keep its last timing. */
  restore(records: Records): Map<number, Group> {
    const groups = new Map<number, Group>();
    for (const record of readRecords<GroupRecord>(records, GROUP)) {
      const escalation = record.escalation ?? false;
      const route = this.policy.routes.find(
        ({ id, channels, escalations }) =>
          id === record.route && (escalation ? escalations.flatMap(({ to }) => to) : channels).includes(record.channel),
      );
      if (route) record.timing = timingOf(route, escalation);
      if (this.policy.channels.has(record.channel)) groups.set(record.id, this.add(record));
      else this.context.erase(GROUP + record.id);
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
    if (present?.record.overflow && present.record.route === route.id) return present;
    if (existing) return existing;
    const limit = severityRank(alert.severity) >= severityRank('major') ? MAX_BUSY.major : MAX_BUSY.lesser;
    const crowded = route.groupsByDefault && (this.busy.get(channel)?.size ?? 0) >= limit;
    const wanted = crowded || this.byName.size >= MAX_GROUPS ? { ...own, labels: {}, overflow: true } : own;
    return (
      this.byName.get(nameOf(wanted)) ??
      this.add({ id: this.context.nextSerial(), ...wanted, timing: timingOf(route, escalation) })
    );
  }

  /** Call after any change to a group. It closes one that has no alerts left, and forgets it once it is calm. */
  update(group: Group): void {
    const { record, channelStates, waiting } = group;
    const { remind } = record.timing;
    if (waiting.size === 0) record.dueAt = undefined;
    if (channelStates.size === 0) record.thread = undefined;
    if (record.thread === undefined || remind === undefined) record.remindAt = undefined;
    else record.remindAt = Math.min(record.remindAt ?? Infinity, this.context.now + remind);
    this.schedule(group);
    if (channelStates.size > 0 || record.pace) {
      this.context.save(GROUP + group.id, () => record);
    } else {
      this.byName.delete(group.name);
      this.context.erase(GROUP + group.id);
    }
  }

  /** Keeps the groups' waits as long as they were, when the clock is set back. */
  shift(by: number): void {
    for (const group of this.all()) {
      const { record } = group;
      if (record.dueAt !== undefined) record.dueAt += by;
      if (record.remindAt !== undefined) record.remindAt += by;
      if (record.pace) record.pace.sentAt += by;
      this.update(group);
    }
  }

  private add(record: GroupRecord): Group {
    const tracker = this.policy.channels.get(record.channel) === 'tracker';
    const group: Group = {
      id: record.id,
      name: nameOf(record),
      record,
      tracker,
      channelStates: new Set(),
      waiting: new Set(),
    };
    this.byName.set(group.name, group);
    this.schedule(group);
    return group;
  }

  private schedule(group: Group): void {
    const { record } = group;
    this.deadlines.set(group, Math.min(record.dueAt ?? calmTime(record), record.remindAt ?? Infinity));
    if (group.tracker) return;
    const busy = this.busy.get(record.channel) ?? new Set();
    this.busy.set(record.channel, busy);
    if (record.dueAt !== undefined || record.pace) busy.add(group);
    else busy.delete(group);
  }
}

function nameOf({ channel, route, labels, escalation, overflow }: Omit<GroupRecord, 'id' | 'timing'>): string {
  return JSON.stringify([channel, route, labels, escalation, overflow]);
}
