import { Deadlines } from '../../core/deadlines.ts';
import { DAY, SECOND } from '../../core/duration.ts';
import type { Kind } from '../../core/model/about.ts';
import { AUTOMATIC } from '../../core/model/alert.ts';
import { type Incident, incidentIdOf, loneIncident } from '../../core/model/incident.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { Records } from '../../core/records.ts';
import type { AlertState, IncidentState } from '../state/alert-state.ts';
import type { Restored } from '../state/alert-table.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import { INCIDENT, type IncidentRecord, readRecords } from '../state/records.ts';
import { recurrenceOf, recurs, recursUntil } from '../state/recurrence.ts';
import { isEcho } from './aftermath.ts';
import { describe } from './describe.ts';
import { OF_SESSIONS } from './evidence.ts';
import { LINGER } from './recent-subjects.ts';

const KEEP_CLOSED = 7 * DAY;
const MAX_CLOSED = 5000;
const MAX_EVIDENCE = 8;
/** A part that recovers is mostly followed by the rest within this time, which saves describing each step. */
const REVIEW_AFTER = 10 * SECOND;
/** A growing incident's summary lags by a second for each of this many members that wait with it, up to `REVIEW_AFTER`. */
const MEMBERS_A_SECOND = 1000;
/** However many incidents keep merging into one, its first message waits no longer. */
const LONGEST_HOLD = 30 * SECOND;
/** A larger incident is described again at once only when it has doubled. */
const SMALL = 48;
/** The same, for one that a further port changes only in its count. */
const FEW_PORTS = 8;

/** These last until a recovery, even where Trapline knows of no trap for one. */
const LASTING: readonly (Kind | undefined)[] = [
  'link',
  'unreachable',
  'mains',
  'module',
  'supply',
  'poe-supply',
  'ring',
];

/** The incident's count of alerts is changed in place, and the observer is then told again. */
export type IncidentObserver = (incident: Incident, merged: string[]) => void;

/** The incidents of more than one alert, their members and their records. */
export class IncidentTable {
  readonly deadlines = new Deadlines<IncidentState>();
  private readonly context: DispatchContext;
  private readonly observer: IncidentObserver | undefined;
  private readonly open = new Map<string, IncidentState>();
  private readonly closed = new Deadlines<{ id: string }>();
  /** With the ids of those that each has taken in. */
  private readonly changed = new Map<IncidentState, string[]>();

  constructor(context: DispatchContext, observer: IncidentObserver | undefined) {
    this.context = context;
    this.observer = observer;
  }

  restore(records: Records, restored: Restored): void {
    for (const record of readRecords<IncidentRecord>(records, INCIDENT)) {
      const { id, resolvedAt = 0, alerts } = record.incident;
      if (record.closed) this.closed.set({ id }, resolvedAt + KEEP_CLOSED);
      else
        this.open.set(id, { id, record, members: new Set(), firing: new Set(), lasting: new Set(), described: alerts });
    }
    for (const [state] of this.open.size > 0 ? restored : []) {
      state.incident = this.open.get(state.alert.incident ?? '');
      state.incident?.members.add(state);
      if (state.incident) file(state.incident, state);
    }
    for (const incident of this.open.values()) this.schedule(incident);
  }

  get(id: string): IncidentState | undefined {
    return this.open.get(id);
  }

  /** The alert's incident, given a state of its own if it had none. */
  of(state: AlertState): IncidentState {
    if (state.incident) return state.incident;
    const id = incidentIdOf(state.alert);
    const incident = { ...loneIncident(state.alert), id, alerts: 0 };
    const worst = { summary: incident.summary, severity: incident.severity, rank: -1 };
    const record = { incident, openedAt: this.context.now, worst };
    const made: IncidentState = {
      id,
      record,
      members: new Set(),
      firing: new Set(),
      lasting: new Set(),
      described: -1,
    };
    this.open.set(id, made);
    this.add(made, state);
    return made;
  }

  add(incident: IncidentState, state: AlertState): void {
    const { record, members } = incident;
    record.known ||= isKnown(state) || undefined;
    state.incident = incident;
    members.add(state);
    record.incident.alerts++;
    if (!state.alert.routine) record.incident.firstSeen = Math.min(record.incident.firstSeen, state.alert.firstSeen);
    this.update(state);
  }

  /** Moves all of `from` to `to`. */
  merge(from: IncidentState, to: IncidentState): void {
    const [gone, kept] = [from.record, to.record];
    this.changed.set(to, [...(this.changed.get(to) ?? []), ...(this.changed.get(from) ?? []), from.id]);
    for (const state of from.members) this.add(to, state);
    for (const evidence of gone.incident.evidence) this.note(to, evidence);
    kept.openedAt = Math.min(kept.openedAt, gone.openedAt);
    kept.portsOnly &&= gone.portsOnly;
    kept.joined ||= gone.joined;
    kept.lost ??= gone.lost;
    const holdUntil = Math.max(kept.holdUntil ?? 0, gone.holdUntil ?? 0);
    kept.holdUntil = Math.min(holdUntil, kept.openedAt + LONGEST_HOLD) || undefined;
    kept.matchAt = Math.max(kept.matchAt ?? 0, gone.matchAt ?? 0) || undefined;
    this.open.delete(from.id);
    this.changed.delete(from);
    this.deadlines.delete(from);
    this.context.erase(INCIDENT + from.id);
  }

  /** Notes that people have had a message about the alert. */
  told({ incident }: AlertState): void {
    if (!incident || incident.record.known) return;
    incident.record.known = true;
    this.context.save(INCIDENT + incident.id, () => incident.record);
  }

  /** Notes that a lone alert's own incident has become part of this one. */
  tookIn(incident: IncidentState, id: string): void {
    this.changed.set(incident, [...(this.changed.get(incident) ?? []), id]);
  }

  /** What is said of links and devices comes before what is said of sessions, since messages give only the first few. */
  note({ record }: IncidentState, evidence: string): void {
    const known = record.incident.evidence;
    if (known.length >= MAX_EVIDENCE || known.includes(evidence)) return;
    record.incident = {
      ...record.incident,
      evidence: [...known, evidence].sort((a, b) => Number(OF_SESSIONS.has(a)) - Number(OF_SESSIONS.has(b))),
    };
  }

  /** Follows a change of a member. */
  update(state: AlertState): void {
    const { incident } = state;
    if (!incident) return;
    const { record, members, described } = incident;
    const firing = file(incident, state);
    record.lasts ||= incident.lasting.size > 0 || undefined;
    if (record.recurrence && record.incident.resolvedAt !== undefined && incident.lasting.has(state)) {
      record.recurrence = { times: record.recurrence.times + 1, since: this.context.now };
      record.incident = { ...record.incident, resolvedAt: undefined };
    }
    const isSmall = members.size <= (record.portsOnly ? FEW_PORTS : SMALL);
    if (firing && (isSmall || members.size >= 2 * described)) incident.described = -1;
    else {
      const lag = firing ? Math.ceil((members.size * (this.changed.size || 1)) / MEMBERS_A_SECOND) * SECOND : Infinity;
      record.reviewAt = Math.min(record.reviewAt ?? Infinity, this.context.now + Math.min(lag, REVIEW_AFTER));
    }
    this.touch(incident);
  }

  remove(state: AlertState): void {
    const { incident } = state;
    if (!incident) return;
    for (const states of [incident.members, incident.firing, incident.lasting]) states.delete(state);
    state.incident = undefined;
    this.touch(incident);
  }

  touch(incident: IncidentState): void {
    if (!this.changed.has(incident)) this.changed.set(incident, []);
  }

  /** Has it described again, whatever that costs. */
  review(incident: IncidentState): void {
    if (incident.record.reviewAt === undefined) return;
    incident.record.reviewAt = undefined;
    incident.described = -1;
    this.touch(incident);
  }

  /** Works out what it was at its worst, where a cause has joined that is already over. */
  recall(incident: IncidentState): void {
    const { members, record } = incident;
    const described = describe({ ...incident, firing: members });
    if (!described || described.rank < record.worst.rank) return;
    const { cause, rank, summary, severity, devices, links, cutOff } = described;
    record.worst = { summary, severity, rank, links, cutOff, alerts: members.size };
    record.incident = { ...record.incident, cause: cause.id, devices };
    record.recurrence = recurrenceOf(record, cause, this.context.now);
    incident.described = -1;
    this.touch(incident);
  }

  /** Brings the records of the incidents that changed up to date. Returns those that people may need to hear of. */
  settle(): IncidentState[] {
    if (this.changed.size === 0) return [];
    const reworded: IncidentState[] = [];
    for (const [incident, merged] of this.changed) {
      const { summary, status } = incident.record.incident;
      const recurred = recurs(incident.record);
      this.refresh(incident);
      this.schedule(incident);
      this.context.save(INCIDENT + incident.id, () => incident.record);
      this.observer?.(incident.record.incident, merged);
      const isNew = summary !== incident.record.incident.summary || status !== incident.record.incident.status;
      if (isNew || recurred !== recurs(incident.record)) reworded.push(incident);
    }
    this.changed.clear();
    return reworded;
  }

  /** When an incident that has ended takes no more alerts; Infinity while any of its own fires. */
  closesAt({ record, firing }: IncidentState): number {
    const { resolvedAt } = record.incident;
    if (firing.size > 0 || resolvedAt === undefined) return Infinity;
    return (recurs(record) ? recursUntil(record) : resolvedAt) + LINGER;
  }

  /** Returns the routine alerts that still fire, and are now in no incident. */
  close(incident: IncidentState): AlertState[] {
    const { id, record, members } = incident;
    record.closed = true;
    this.open.delete(id);
    this.changed.delete(incident);
    this.deadlines.delete(incident);
    this.closed.set({ id }, (record.incident.resolvedAt ?? 0) + KEEP_CLOSED);
    this.context.save(INCIDENT + id, () => record);
    for (const state of members) state.incident = undefined;
    return [...members].filter(({ firing }) => firing);
  }

  nextDeadline(): number {
    return Math.min(this.deadlines.next, this.closed.next);
  }

  forgetOld(): void {
    for (;;) {
      const old = this.closed.take(this.closed.size > MAX_CLOSED ? Infinity : this.context.now);
      if (!old) return;
      if (!this.open.has(old.id)) this.context.erase(INCIDENT + old.id);
    }
  }

  private schedule(incident: IncidentState): void {
    const { matchAt = Infinity, reviewAt = Infinity } = incident.record;
    const staysAt = incident.record.incident.status === 'firing' ? recursUntil(incident.record) : Infinity;
    this.deadlines.set(incident, Math.min(matchAt, reviewAt, staysAt, this.closesAt(incident)));
  }

  private refresh(incident: IncidentState): void {
    const { record, firing, lasting, members } = incident;
    const { now } = this.context;
    // A restart, or a loss that no trap ends, does not keep open an incident whose links are back.
    const ended = firing.size === 0 || (record.joined === true && record.lasts === true && lasting.size === 0);
    const isNew = record.worst.rank < 0;
    const described =
      incident.described < 0 || (!ended && record.incident.status === 'resolved') ? describe(incident) : undefined;
    if (described && (!ended || isNew)) {
      const { cause, rank, summary, severity, devices, links, cutOff } = described;
      const { worst, incident: before } = record;
      const whole = firing.size >= (worst.alerts ?? 0);
      if (rank >= worst.rank) record.recurrence = recurrenceOf(record, cause, now);
      if (rank > worst.rank || (rank === worst.rank && whole))
        Object.assign(worst, { summary, rank, links, cutOff, alerts: firing.size });
      if (severityRank(severity) > severityRank(worst.severity)) worst.severity = severity;
      if (summary === worst.summary) record.recededAt = undefined;
      else record.recededAt ??= now;
      const known = [...new Set([...before.devices, ...devices])].slice(0, Math.max(devices.length, 100));
      record.incident = { ...before, cause: cause.id, summary, severity, devices: known, links, cutOff };
    }
    if (described) {
      incident.described = members.size;
      record.reviewAt = undefined;
    }
    if (!ended && record.incident.status === 'resolved')
      record.incident = { ...record.incident, status: 'firing', resolvedAt: undefined };
    if (ended) {
      const { summary, severity, links = [], cutOff = [] } = record.worst;
      const resolvedAt = record.incident.resolvedAt ?? now;
      record.incident = { ...record.incident, summary, severity, links, cutOff, status: 'resolved', resolvedAt };
      record.recededAt = undefined;
    } else if (record.recurrence && recursUntil(record) <= now) record.recurrence.stays = true;
  }
}

/** Puts a member in the right sets. Returns whether it counts as firing. */
function file({ firing, lasting, record }: IncidentState, state: AlertState): boolean {
  const { routine, clearable, about, rule, key } = state.alert;
  const counts = state.firing && !routine;
  // Any syslog line could be cleared by a later one, but few are.
  const isRemark = about?.kind === undefined && rule.startsWith(AUTOMATIC) && key.text !== undefined;
  const lasts = !state.isRestart && !isRemark && (clearable || state.aggregate || LASTING.includes(about?.kind));
  if (counts) firing.add(state);
  else firing.delete(state);
  // A flapping session fires on for minutes after its link is back. If it then proves to be down, it counts again.
  const echoes = state.alert.inLull && isEcho(record, state.alert);
  if (counts && lasts && !echoes) lasting.add(state);
  else lasting.delete(state);
  return counts;
}

/** Whether people have heard of the alert's incident. */
export function isKnown({ incident, channelStates }: AlertState): boolean {
  return incident ? incident.record.known === true : channelStates.some(({ told, group }) => told && !group.tracker);
}
