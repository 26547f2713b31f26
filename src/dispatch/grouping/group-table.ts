import { Deadlines } from '../../core/deadlines.ts';
import { MINUTE } from '../../core/duration.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { Records } from '../../core/records.ts';
import type { DispatchPolicy } from '../policy/policy.ts';
import { type Destination, type Timing, timingOf } from '../policy/routes.ts';
import type { AlertState, Group, IncidentState } from '../state/alert-state.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import { GROUP, type GroupRecord, readRecords } from '../state/records.ts';
import { calmTime } from './group-timing.ts';

export const MAX_GROUPS = 20_000;
/** With default grouping, how many groups may be busy on a channel for people before further kinds share one. */
const MAX_BUSY = { lesser: 10, major: 30 };
/** How many incidents may have messages of their own under way on a channel. Further ones share their routes' groups. */
const MAX_BUSY_INCIDENTS = { portsOnly: 3, others: 10 };
/** A storm goes on until no incident has had to share for this long. */
const STORM_LASTS = 3 * MINUTE;

/** The open groups, and when each next needs attention. */
export class GroupTable {
  readonly deadlines = new Deadlines<Group>();
  private readonly policy: DispatchPolicy;
  private readonly context: DispatchContext;
  private readonly byName = new Map<string, Group>();
  private readonly lastNamed = new Map<
    string,
    Pick<GroupRecord, 'labels' | 'route' | 'escalation'> & { name: string }
  >();
  private readonly busy = new Map<string, Set<Group>>();
  private readonly busyIncidents = new Map<string, Set<Group>>();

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
  groupFor({ channel, route, labels, escalation }: Destination, state: AlertState, present: Group | undefined): Group {
    const { alert, incident } = state;
    const ofIncident = incident && this.incidentGroup(incident, channel, timingOf(route, escalation), escalation);
    if (ofIncident) return ofIncident;
    const own = { channel, route: route.id, labels, escalation: escalation || undefined };
    const existing = this.byName.get(this.nameOfNext(own));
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

  /** The group that an incident has to itself on a channel, opened if need be; undefined where it gets none. */
  incidentGroup(incident: IncidentState, channel: string, timing: Timing, escalation: boolean): Group | undefined {
    const { id, record } = incident;
    const traits = this.policy.channels.get(channel);
    const wanted = traits?.audience === 'people' && record.joined && timing.interval === undefined;
    if (!(wanted || traits?.byIncident) || record.crowded?.includes(channel)) return undefined;
    const own = { channel, route: '', labels: { incident: id }, incident: id };
    const existing = this.byName.get(nameOf(own));
    if (existing) {
      const { wait, remind = Infinity } = existing.record.timing;
      const soonest = Math.min(remind, timing.remind ?? Infinity);
      existing.record.timing = {
        wait: Math.min(wait, timing.wait),
        remind: soonest === Infinity ? undefined : soonest,
      };
      return existing;
    }
    const isSpared = this.byName.size >= MAX_GROUPS || (record.portsOnly && this.inStorm(channel, 'portsOnly'));
    if (isSpared && !traits?.byIncident) return this.crowdOut(incident, channel);
    const { wait, remind } = timing;
    return this.add({
      id: this.context.nextSerial(),
      ...own,
      escalation: escalation || undefined,
      timing: { wait, remind },
    });
  }

  /**
   * Whether the incident is to give up its group, which is asked as a message is due: until then it may yet prove to be
   * part of another. One of many ports does so in a storm even after its first message.
   */
  crowdsOut({ channel, record: { told } }: Group, incident: IncidentState): boolean {
    const { portsOnly, crowded } = incident.record;
    if (channel.byIncident || crowded?.includes(channel.name)) return false;
    const kind = portsOnly ? 'portsOnly' : 'others';
    const isBusy = (this.busyIncidents.get(channel.name)?.size ?? 0) >= MAX_BUSY_INCIDENTS[kind];
    const gives = this.inStorm(channel.name, kind) ? portsOnly || !told : isBusy && !told;
    if (gives) this.crowdOut(incident, channel.name);
    return gives;
  }

  private crowdOut({ record }: IncidentState, channel: string): undefined {
    const shared = this.context.record;
    shared.crowdedAt = { ...shared.crowdedAt, [`${record.portsOnly ? 'portsOnly' : 'others'} ${channel}`]: shared.now };
    record.crowded = [...(record.crowded ?? []), channel];
  }

  ofIncident({ id }: IncidentState): Group[] {
    return [...this.policy.channels.keys()].flatMap(
      (channel) => this.byName.get(nameOf({ channel, route: '', labels: {}, incident: id })) ?? [],
    );
  }

  /** Whether incidents of this kind have lately been too many for the channel to hear of one by one. */
  private inStorm(channel: string, kind: keyof typeof MAX_BUSY_INCIDENTS): boolean {
    const { now, crowdedAt } = this.context.record;
    return Math.abs(now - (crowdedAt?.[`${kind} ${channel}`] ?? -Infinity)) < STORM_LASTS;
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
      if (record.stormUntil !== undefined) record.stormUntil += by;
      if (record.pace) record.pace.sentAt += by;
      this.update(group);
    }
  }

  /** A storm asks for one group again and again, and a new name must be built and hashed. */
  private nameOfNext(group: Omit<GroupRecord, 'id' | 'timing'>): string {
    const last = this.lastNamed.get(group.channel);
    const isSame = last?.labels === group.labels && last.route === group.route && last.escalation === group.escalation;
    if (isSame) return last.name;
    const name = nameOf(group);
    this.lastNamed.set(group.channel, { labels: group.labels, route: group.route, escalation: group.escalation, name });
    return name;
  }

  private add(record: GroupRecord): Group {
    const channel = this.policy.channels.get(record.channel) ?? { name: record.channel, audience: 'people' };
    const group: Group = {
      id: record.id,
      name: nameOf(record),
      record,
      channel,
      tracker: channel.audience === 'tracker' && !channel.byIncident,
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
    const byChannel = record.incident === undefined ? this.busy : this.busyIncidents;
    const busy = byChannel.get(record.channel) ?? new Set();
    byChannel.set(record.channel, busy);
    if (record.pace || (record.dueAt !== undefined && record.incident === undefined)) busy.add(group);
    else busy.delete(group);
  }
}

function nameOf(group: Omit<GroupRecord, 'id' | 'timing'>): string {
  const { channel, route, labels, escalation, overflow, incident } = group;
  if (incident !== undefined) return `${incident} ${channel}`;
  let name = `${route} ${Number(escalation)} ${Number(overflow)} ${channel.length}:${channel}`;
  for (const label in labels) name += ` ${label}=${labels[label]?.length}:${labels[label]}`;
  return name;
}
