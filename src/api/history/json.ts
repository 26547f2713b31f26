import type { DispatchedAlert } from '../../core/model/notice.ts';
import { SEVERITIES, type Severity } from '../../core/model/severity.ts';
import type { EpisodeDetail } from '../../pipeline/history/sql/episodes.ts';
import type { ListedIncident } from '../../pipeline/history/sql/reads.ts';
import {
  type ActionRow,
  type EpisodeRow,
  type MessageRow,
  type NoteRow,
  unpackList,
} from '../../pipeline/history/sql/rows.ts';
import { iso, optionalIso } from '../fields.ts';
import type { Assignees } from './assignments.ts';
import type { Action, Episode, Note, PastIncident, PastMessage } from './responses.ts';

const LISTED = 100;

/** What is known of the present, beside the database. */
export interface Present {
  assignees: Assignees;
  /** Dispatch's alerts, where they could be read and an episode that is shown has no end. */
  alerts?: ReadonlyMap<string, DispatchedAlert> | undefined;
}

export const severityOf = (rank: number): Severity => SEVERITIES[rank] ?? 'info';

const firstOf = (column: string | null): string[] => unpackList(column).slice(0, LISTED);

function trapJson(column: string | null, raisedAt: number, resolvedAt?: number | null): Episode['firstTrap'] {
  if (column === null) return undefined;
  const [trap, varbinds, isClear] = JSON.parse(column);
  return { at: iso(isClear ? (resolvedAt ?? raisedAt) : raisedAt), trap, varbinds };
}

/** A repeated trap is not written to history, so an episode with no end takes its count from dispatch. */
export function episodeJson(row: EpisodeRow, { assignees, alerts }: Present): Episode {
  const { alert, rule, device, summary } = row;
  const detail: EpisodeDetail = JSON.parse(row.detail);
  const acknowledged: DispatchedAlert['acknowledged'] = JSON.parse(row.acknowledged ?? 'null') ?? undefined;
  const isOpen = row.resolved_at === null;
  const known = isOpen ? alerts?.get(alert) : undefined;
  const live = known && Math.round(known.firstSeen) === row.fired_at ? known : undefined;
  const isLost = isOpen && alerts !== undefined && !live;
  const lastSeen = live?.lastSeen ?? row.last_seen;
  const count = live?.count ?? row.traps;
  const last = trapJson(row.last_trap ?? row.first_trap, lastSeen, row.resolved_at);
  const resolvedAt = row.resolved_at ?? live?.resolvedAt;
  const incident = row.incident ?? undefined;
  return {
    alert,
    rule,
    device,
    severity: severityOf(row.severity),
    summary,
    firedAt: iso(row.fired_at),
    resolvedAt: optionalIso(resolvedAt) ?? null,
    status: resolvedAt === undefined && !isLost ? 'firing' : 'resolved',
    ...detail,
    resolution: isLost ? 'unknown' : (detail.resolution ?? live?.resolution),
    count,
    lastSeen: iso(lastSeen),
    incident,
    routine: row.routine ? true : undefined,
    firstTrap: trapJson(row.first_trap, row.fired_at),
    lastTrap: last && { ...last, varbinds: row.last_trap !== null || count === 1 ? last.varbinds : undefined },
    acknowledged: acknowledged && { ...acknowledged, at: iso(acknowledged.at) },
    assignee: assignees.ofAlert({ id: alert, firstSeen: row.fired_at, incident }),
  };
}

export function incidentJson(row: ListedIncident, assignees: Assignees): PastIncident {
  const { id, summary, alerts } = row;
  const { cause = row.alert, evidence = [] } = JSON.parse(row.detail);
  return {
    id,
    status: row.resolved_at === null ? 'firing' : 'resolved',
    severity: severityOf(row.severity),
    summary,
    devices: unpackList(row.devices),
    alerts,
    firedAt: iso(row.fired_at),
    resolvedAt: row.resolved_at === null ? null : iso(row.resolved_at),
    cause,
    evidence,
    assignee: assignees.ofIncident(id, { id: cause, firstSeen: row.fired_at }),
  };
}

export function actionJson(row: ActionRow): Action {
  return {
    id: row.id,
    at: iso(row.at),
    action: row.action,
    summary: row.summary,
    by: row.actor ?? undefined,
    via: row.via,
    comment: row.comment ?? undefined,
    target: row.target ?? undefined,
    detail: row.detail === null ? undefined : JSON.parse(row.detail),
    alerts: row.alert_count,
    alertIds: firstOf(row.alerts),
    devices: firstOf(row.devices),
  };
}

export function messageJson(row: MessageRow): PastMessage {
  return {
    id: row.id,
    channel: row.channel,
    at: iso(row.at),
    kind: row.kind ?? undefined,
    summary: row.summary ?? undefined,
    alerts: row.alert_count,
    alertIds: firstOf(row.alerts),
    devices: firstOf(row.devices),
    outcome: row.outcome ?? undefined,
    outcomeAt: optionalIso(row.outcome_at ?? undefined),
    error: row.error ?? undefined,
    text: row.body ?? undefined,
  };
}

export function noteJson(row: NoteRow): Note {
  return {
    id: row.id,
    at: iso(row.at),
    by: row.actor ?? undefined,
    text: row.body,
    alert: row.alert ?? undefined,
    firedAt: optionalIso(row.fired_at ?? undefined),
    incident: row.incident ?? undefined,
    summary: row.summary,
    devices: firstOf(row.devices),
  };
}
