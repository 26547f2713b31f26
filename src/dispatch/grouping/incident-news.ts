import { SECOND } from '../../core/duration.ts';
import type { Kind } from '../../core/model/about.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { NetworkModel } from '../../network/topology/network-model.ts';
import { isEcho } from '../incidents/aftermath.ts';
import { SESSIONS_TOGETHER } from '../incidents/bursts.ts';
import { isAcknowledged } from '../incidents/report.ts';
import { lostDevice } from '../incidents/subject.ts';
import {
  type AlertState,
  believesFiring,
  type ChannelAlertState,
  type Group,
  type IncidentState,
  type PendingChange,
} from '../state/alert-state.ts';
import type { ToldIncident } from '../state/records.ts';
import { recurs, recursUntil } from '../state/recurrence.ts';

// When an incident is worth a message: as it begins, as it ends, and between only if it gets worse or spreads.

/** The longest that a first message waits to learn whether the device beyond a link still answers. */
const PROBE_WAIT = 11 * SECOND;
/** The alerts of devices that fall silent together are raised within this time of each other. */
const SILENT_TOGETHER = 1.5 * SECOND;
/** What is left of an incident is told after this long. BGP can take two minutes to return over a mended link. */
const LEFT_OVER_AFTER = { sessions: 150 * SECOND, others: 30 * SECOND };
const SLOW_TO_RETURN: readonly (Kind | undefined)[] = ['session', 'unreachable', 'ring', 'restart'];
const CONFIRMING: readonly (Kind | undefined)[] = ['session', 'takeover', 'ring', 'ring-port'];
/** Past this many devices, an incident has spread only when it has doubled. */
const FEW_DEVICES = 4;
const FEW_ALERTS = 8;
/** A router that keeps losing neighbours is news again at this many times as many. */
const MANY_MORE = 4;
const MAX_TOLD_DEVICES = 200;

/**
 * `incident`: a message about it. `alerts`: one about just the alerts that changed. `quiet`: no news. `nothing`: the
 * changes need never be told. `recurs`: a message that it keeps coming back, though it is over for now. A number: ask
 * again then.
 */
export type Verdict = 'incident' | 'alerts' | 'quiet' | 'nothing' | 'recurs' | number;

export function verdictOn(group: Group, incident: IncidentState, model: NetworkModel, now: number): Verdict {
  const { told, timing } = group.record;
  const { record } = incident;
  const waiting = [...group.waiting];
  const ended = record.incident.status === 'resolved';
  if (!told) {
    const hold = ended ? (record.holdUntil ?? 0) : holdOf(incident, model);
    const until = timing.wait === 0 ? 0 : hold;
    if (until > now) return until;
  }
  if (recurs(record) && recursUntil(record) > now && !told?.ended) {
    if (told?.recurs && !waiting.some(isNewFault) && !isWorse(told, incident, waiting, group))
      return recursUntil(record);
    if (ended && !told?.recurs && group.channel.audience === 'people') return 'recurs';
  }
  if (ended && !told?.ended) return 'incident';
  if (ended) {
    const explained = ({ alert, channelState }: PendingChange): boolean =>
      channelState.state.isRestart && (alert.status === 'resolved' || Boolean(told?.unreachable));
    return waiting.every((change) => explained(change) || calmsDown(change.channelState)) ? 'nothing' : 'alerts';
  }
  if (![...group.channelStates].some(believesFiring)) return 'alerts';
  if (!told || told.ended || isWorse(told, incident, waiting, group)) return 'incident';
  if (told.recurs && !recurs(record)) return 'incident';
  const doubled = record.incident.alerts >= Math.max(2 * told.alerts, told.alerts + FEW_ALERTS);
  const isNews = (change: PendingChange): boolean => isNewFault(change) && !isReturn(change, told);
  if (doubled && waiting.some(isNews)) return 'incident';
  if (lostMany(incident) && (!told.lostMany || record.incident.alerts >= MANY_MORE * told.alerts)) return 'incident';
  if (record.portsOnly) return onceSettled(waiting, now);
  // Links come and go while a device boots. One that stays down is a fault that no message has named.
  const lingering =
    [...incident.firing].some(({ isRestart }) => isRestart) &&
    waiting.filter(isNewFault).filter((one) => !one.channelState.state.isRestart);
  if (lingering && lingering.length > 0 && told.unreachable === 0) return onceSettled(lingering, now);
  if (record.recededAt === undefined || record.recededAt === told.recededAt) return 'quiet';
  const settling = [...incident.firing].some(
    ({ alert, subject }) => SLOW_TO_RETURN.includes(alert.about?.kind) || (subject && lostDevice(subject)),
  );
  const leftOverAt = record.recededAt + LEFT_OVER_AFTER[settling ? 'sessions' : 'others'];
  return leftOverAt > now ? leftOverAt : 'incident';
}

/** A session that flapped with its link is over minutes after it, and the channel has heard of that end. */
export function calmsDown({ state: { alert, incident }, group, told }: ChannelAlertState): boolean {
  if (!told || !incident || !group.record.told?.ended || incident.record.incident.status === 'firing') return false;
  return isEcho(incident.record, alert) && (alert.inLull === true || alert.resolution === 'cleared');
}

/** People learn what is down once that has stopped changing. */
function onceSettled(waiting: PendingChange[], now: number): Verdict {
  if (waiting.every(({ alert, channelState }) => channelState.told === (alert.status === 'firing'))) return 'quiet';
  const changedAt = waiting.reduce((last, { alert }) => Math.max(last, alert.resolvedAt ?? alert.firstSeen), 0);
  const dueAt = changedAt + LEFT_OVER_AFTER.others;
  return dueAt > now ? dueAt : 'incident';
}

function holdOf({ record, firing }: IncidentState, model: NetworkModel): number {
  const { openedAt, holdUntil = 0, incident } = record;
  // A session's trap can be the last that a device gets out. Its linkDown comes later, and shows that it is still there.
  const reporting = new Set(
    [...firing].flatMap(({ alert, subject }) => (alert.about?.kind === 'session' ? [] : (subject ?? alert).device)),
  );
  const subjects = [...firing].flatMap(({ subject }) => subject ?? []);
  const silentAt = subjects.reduce((last, { kind, at }) => (kind === 'unreachable' ? Math.max(last, at) : last), 0);
  const far = [...incident.links.map(({ to }) => to), ...subjects.flatMap(({ far }) => far?.device ?? [])];
  const probing = far.some((device) => !reporting.has(device) && model.device(device) !== undefined);
  return Math.max(holdUntil, Math.min(probing ? Infinity : silentAt + SILENT_TOGETHER, openedAt + PROBE_WAIT));
}

/** A lost session, a takeover, an access point or another switch of a ring only confirms what is known. */
function isNewFault({ alert, channelState }: PendingChange): boolean {
  const kind = alert.about?.kind;
  const { subject } = channelState.state;
  if (subject && lostDevice(subject)) return false;
  return alert.status === 'firing' && !channelState.told && !CONFIRMING.includes(kind);
}

/** The restart of a device that was unreachable. */
function isReturn({ channelState }: PendingChange, told: ToldIncident): boolean {
  return channelState.state.isRestart && told.unreachable > 0;
}

/** Many sessions of one router, with nothing known to have caused it. */
function lostMany({ record, firing }: IncidentState): boolean {
  return (
    record.incident.evidence.includes(SESSIONS_TOGETHER) &&
    [...firing].every(({ subject }) => subject?.kind === 'session')
  );
}

function isWorse(told: ToldIncident, incident: IncidentState, waiting: PendingChange[], group: Group): boolean {
  if (Boolean(told.acknowledged) !== isAcknowledged(incident) || unreachableIn(incident) > told.unreachable)
    return true;
  if (incident.record.lost !== undefined && !told.lost) return true;
  return waiting.some((change) => {
    const { state, tentative, told: known, toldAs } = change.channelState;
    const { severity, device, reason, covers = [] } = state.view();
    if (toldAs !== undefined && toldAs !== incident.id) return true;
    if (!state.firing || (!known && state.aggregate && isReturn(change, told))) return false;
    if (severityRank(severity) > told.severityRank || (known && reason !== undefined)) return true;
    if (covers.some((covered) => severityRank(covered.severity ?? severity) > told.severityRank)) return true;
    // Its silence or its suppression has ended, and it is still there.
    if (tentative && !group.record.escalation) return true;
    // It is told again because it has come to suppress more, or another kind.
    if (known && state.effects?.states().some(isStranger)) return true;
    if (!known && isNextStep(state, incident)) return true;
    return (
      isNewFault(change) && told.devices.length < FEW_DEVICES && !told.devices.includes(state.subject?.device ?? device)
    );
  });
}

/** Another member that a stack has lost, or what a UPS says as its battery runs down. */
function isNextStep({ subject }: AlertState, { record }: IncidentState): boolean {
  if (subject?.kind === 'module') return subject.part !== undefined;
  const isOfUps = subject?.kind === 'mains' || subject?.part?.name === 'mains';
  return isOfUps && subject.at - record.incident.firstSeen > LEFT_OVER_AFTER.others;
}

/** An effect that only a rule's word puts under its cause, and that may be another fault altogether. */
function isStranger({ subject }: AlertState): boolean {
  return subject?.kind === undefined || subject.kind === 'hardware';
}

function unreachableIn({ firing }: IncidentState): number {
  let count = 0;
  for (const { subject } of firing) if (subject?.kind === 'unreachable') count++;
  return count;
}

/** What the channel knows once it has had a message about the incident as it is. */
export function toldNow(incident: IncidentState, group: Group): ToldIncident {
  const { severity, devices, alerts, status } = incident.record.incident;
  const before = group.record.told;
  const ended = status === 'resolved' || ![...group.channelStates].some(({ state }) => state.firing);
  return {
    severityRank: severityRank(severity),
    devices: [...devices],
    alerts,
    unreachable: Math.max(unreachableIn(incident), before?.unreachable ?? 0),
    ended: ended || undefined,
    recurs: recurs(incident.record) || undefined,
    lost: incident.record.lost,
    lostMany: incident.record.incident.evidence.includes(SESSIONS_TOGETHER) || undefined,
    acknowledged: isAcknowledged(incident) || undefined,
    recededAt: incident.record.recededAt,
  };
}

/** Adds an alert that the channel heard of before it was in this incident. */
export function toldWith(told: ToldIncident | undefined, { state, rose, waiting }: ChannelAlertState): ToldIncident {
  const { alert, subject } = state;
  const devices = new Set([...(told?.devices ?? []), alert.device, ...(subject?.far ? [subject.far.device] : [])]);
  return {
    ...told,
    severityRank: Math.max(told?.severityRank ?? 0, rose || waiting.length > 0 ? 0 : severityRank(alert.severity)),
    devices: [...devices].slice(0, MAX_TOLD_DEVICES),
    alerts: (told?.alerts ?? 0) + 1,
    unreachable: (told?.unreachable ?? 0) + Number(subject?.kind === 'unreachable'),
    ended: undefined,
    acknowledged: told ? told.acknowledged : alert.acknowledged && true,
  };
}
