import { SECOND } from '../../core/duration.ts';
import { incidentIdOf } from '../../core/model/incident.ts';
import type { NetworkModel } from '../../network/topology/network-model.ts';
import type { DispatchPolicy } from '../policy/policy.ts';
import { type AlertState, bySerial, type IncidentState, NONE, type Subject } from '../state/alert-state.ts';
import type { Restored } from '../state/alert-table.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import type { IncidentRecord } from '../state/records.ts';
import { keepsReturning, recurs } from '../state/recurrence.ts';
import { carriesFlapping, isOver } from './aftermath.ts';
import { isPortsOnly, PORTS_TOGETHER, portsFallenWith, SESSIONS_TOGETHER, sessionsLostWith } from './bursts.ts';
import { evidenceBetween } from './evidence.ts';
import { type IncidentTable, isKnown } from './incident-table.ts';
import { inferFor, LINK_LAG, lacksLink, RING_LAG, sharedLoss } from './inference.ts';
import { isRecent, LINGER, RecentSubjects } from './recent-subjects.ts';
import { subjectOf } from './subject.ts';

/** How long a restart waits for others at its site. */
const RESTARTS_LAG = 10 * SECOND;

/** Told of each alert that has joined another, or whose incident is now a different one. */
export type Moved = (state: AlertState, evidence: string | undefined) => void;

/** Decides which alerts are of one incident. */
export class Correlator {
  private readonly policy: DispatchPolicy;
  private readonly context: DispatchContext;
  private readonly model: NetworkModel;
  private readonly incidents: IncidentTable;
  private readonly moved: Moved;
  private readonly recent = new RecentSubjects();

  constructor(
    policy: DispatchPolicy,
    context: DispatchContext,
    model: NetworkModel,
    incidents: IncidentTable,
    moved: Moved,
  ) {
    this.policy = policy;
    this.context = context;
    this.model = model;
    this.incidents = incidents;
    this.moved = moved;
  }

  restore(restored: Restored): void {
    if (!this.policy.incidents) return;
    const subjects: Subject[] = [];
    for (const [state] of restored) {
      state.subject = state.firing || state.incident ? subjectOf(state, this.model, this.policy.inventory) : undefined;
      if (state.subject && isRecent(state.subject, this.context.record.eventTime)) subjects.push(state.subject);
    }
    for (const subject of subjects.sort((a, b) => a.at - b.at)) this.recent.add(subject);
  }

  /** Of an alert that fires again after `resolvedAt`. It stays in its incident if it was barely gone, or that recurs. */
  reopen(state: AlertState, resolvedAt: number): void {
    const { now, record } = this.context;
    const belongs = record.eventTime - resolvedAt <= LINGER || (state.incident && recurs(state.incident.record));
    if ((!belongs || isOver(state, now)) && !carriesFlapping(state)) this.incidents.remove(state);
  }

  /** Joins an alert that has begun, or begun to matter, to those that it shares evidence with. */
  place(state: AlertState): void {
    state.subject = this.policy.incidents ? subjectOf(state, this.model, this.policy.inventory) : undefined;
    if (state.subject) this.joinByEvidence(state.subject);
    if (this.policy.incidents && !state.incident && keepsReturning(state)) this.hold(state, 0);
  }

  private joinByEvidence(subject: Subject): void {
    const { state } = subject;
    const now = this.context.record.eventTime;
    const { routine } = state.alert;
    // A restart is often heard of only after the links are back, and the device takes its roles back later still.
    const mayBeLate = subject.kind === 'restart' || subject.kind === 'takeover';
    const candidates = this.recent
      .candidates(subject, now)
      .filter((other) => mayBeLate || !isOver(other.state, this.context.now));
    for (const other of candidates) {
      if ((routine && other.state.alert.routine) || (state.incident && state.incident === other.state.incident))
        continue;
      const evidence = evidenceBetween(subject, other);
      if (evidence) this.join(state, other.state, evidence);
    }
    this.recent.add(subject);
    if (routine) return;
    if (subject.kind === 'link') {
      for (const other of portsFallenWith(subject, this.recent)) this.join(state, other.state, PORTS_TOGETHER);
    } else if (subject.kind === 'session') {
      for (const other of sessionsLostWith(subject, this.recent, now)) this.join(state, other.state, SESSIONS_TOGETHER);
    }
    this.expectMore(subject, candidates);
  }

  /** A cause and its effect are one incident, whatever said that one explains the other. */
  follow(effect: AlertState, cause: AlertState, by: string): void {
    if (effect.incident && effect.incident === cause.incident) this.incidents.update(effect);
    else this.unite(effect, cause, `explained by ${by}`);
  }

  join(state: AlertState, other: AlertState, evidence: string): void {
    if (!this.policy.incidents) return;
    const portsOnly = isPortsOnly([evidence, ...evidenceOf(state), ...evidenceOf(other)]) || undefined;
    this.unite(state, other, evidence, { joined: true, portsOnly });
  }

  advance(): void {
    const { now, record } = this.context;
    const { incidents } = this;
    for (let due = incidents.deadlines.take(now); due; due = incidents.deadlines.take(now)) {
      if (incidents.closesAt(due) <= now) {
        for (const state of inOrder(incidents.close(due))) this.moved(state, undefined);
        continue;
      }
      incidents.touch(due);
      if ((due.record.reviewAt ?? Infinity) <= now) incidents.review(due);
      if ((due.record.matchAt ?? Infinity) <= now) this.infer(due);
    }
    incidents.forgetOld();
    this.recent.sweep(record.eventTime);
  }

  /** Gives the alert an incident that waits, where more of its fault is likely to be on its way. */
  private expectMore(subject: Subject, candidates: readonly Subject[]): void {
    const { state, kind, device, at } = subject;
    const { now } = this.context;
    const lag = kind === 'ring' ? RING_LAG : LINK_LAG;
    const seeks = (one: Subject): boolean =>
      lacksLink(one) || one.kind === 'ring' || (one.kind === 'module' && one.slot === undefined);
    const sameMoment = (other: Subject): boolean => other.device === device && Math.abs(other.at - at) <= LINK_LAG;
    if (seeks(subject)) {
      const { record } = this.hold(state, now + lag);
      record.matchAt ??= now + lag;
      for (const link of candidates) {
        if (link.kind === 'link' && sameMoment(link) && link.state.firing && !link.state.alert.routine)
          this.hold(link.state, now + lag);
      }
    } else if (kind === 'link') {
      const seeking = candidates.filter((other) => seeks(other) && sameMoment(other));
      const until = Math.max(0, ...seeking.map((other) => other.state.incident?.record.matchAt ?? 0));
      if (until > now || subject.far) this.hold(state, until);
    } else if (kind === 'session') {
      this.hold(state, now + LINK_LAG);
    } else if (kind === 'unreachable') {
      this.hold(state, now);
    } else if (kind === 'restart' && state.memberships.length > 0) {
      this.hold(state, now + RESTARTS_LAG);
    }
  }

  private hold(state: AlertState, until: number): IncidentState {
    const wasJoined = state.incident?.record.joined;
    const incident = this.incidents.of(state);
    const { record } = incident;
    // Each new alert may ask for more time, but only the first moments of an incident get any.
    record.holdUntil = Math.max(record.holdUntil ?? 0, Math.min(until, record.openedAt + RESTARTS_LAG));
    record.joined = true;
    this.incidents.touch(incident);
    if (!wasJoined) for (const member of inOrder(incident.members)) this.moved(member, undefined);
    return incident;
  }

  private infer(incident: IncidentState): void {
    const now = this.context.record.eventTime;
    incident.record.matchAt = undefined;
    const members = inOrder(incident.members);
    const [member] = members;
    if (!member) return;
    const sessions = members.flatMap(({ subject }) => (subject && lacksLink(subject) ? [subject] : []));
    for (const session of sessions.slice(0, 8)) {
      const loss = this.model.device(session.peers[0] ?? '') ? undefined : sharedLoss(session, this.recent, now);
      for (const { state } of loss?.subjects ?? []) this.join(member, state, 'several devices lost the same neighbour');
      if (loss && member.incident) member.incident.record.lost ??= loss.lost;
    }
    for (const { subjects, evidence } of inferFor(member.incident ?? incident, this.recent, now)) {
      for (const { state } of subjects) this.join(member, state, evidence);
      if (member.incident && subjects.some(({ state }) => !state.firing)) this.incidents.recall(member.incident);
    }
  }

  private unite(
    state: AlertState,
    other: AlertState,
    evidence: string,
    marks?: Pick<IncidentRecord, 'joined' | 'portsOnly'>,
  ): void {
    const [keeper, joiner] = outlives(state, other) ? [state, other] : [other, state];
    const { incidents } = this;
    const incident = incidents.of(keeper);
    const moving = joiner.incident === incident ? [] : inOrder(joiner.incident?.members ?? [joiner]);
    const wasJoined = incident.record.joined;
    const staying = wasJoined || !(marks || incident.members.size === 1) ? [] : inOrder(incident.members);
    if (!joiner.incident) {
      if (joiner.alert.incident !== undefined) incidents.tookIn(incident, incidentIdOf(joiner.alert));
      incidents.add(incident, joiner);
    } else if (joiner.incident !== incident) {
      incidents.merge(joiner.incident, incident);
    }
    Object.assign(incident.record, marks);
    incidents.note(incident, evidence);
    incidents.touch(incident);
    for (const member of staying) this.moved(member, undefined);
    for (const member of moving) this.moved(member, evidence);
  }
}

/** Whether the incident of `a` keeps its id in a merge: one that people know of does, then the larger, then the older. */
function outlives(a: AlertState, b: AlertState): boolean {
  const size = ({ incident }: AlertState): number => incident?.members.size ?? 1;
  const began = ({ incident, alert }: AlertState): number => incident?.record.incident.firstSeen ?? alert.firstSeen;
  if (Boolean(a.alert.routine) !== Boolean(b.alert.routine) && size(a) === size(b)) return !a.alert.routine;
  return (Number(isKnown(a)) - Number(isKnown(b)) || size(a) - size(b) || began(b) - began(a)) > 0;
}

const evidenceOf = ({ incident }: AlertState): readonly string[] => incident?.record.incident.evidence ?? NONE;

function inOrder(states: Iterable<AlertState>): AlertState[] {
  return [...states].sort(bySerial);
}
