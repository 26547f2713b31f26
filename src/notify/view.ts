import { cableOf } from '../core/model/cable.ts';
import type { Labels } from '../core/model/device.ts';
import type { DispatchedAlert, IncidentReport, Notice } from '../core/model/notice.ts';
import type { Severity } from '../core/model/severity.ts';
import type { MergedNotice } from './channel.ts';
import {
  byDevice,
  chooseProblems,
  examplesOf,
  latestStates,
  type Problem,
  problemsOf,
  shareLines,
} from './problems.ts';

// What templates see. Users' templates rely on these names, so they only grow.

export interface AlertView extends DispatchedAlert {
  url: string;
  /** Milliseconds from the first raise to the resolution. */
  lasted: number | undefined;
}

/** A few names, and how many there are in all. */
export interface Names {
  names: string[];
  total: number;
}

export interface IncidentView extends Omit<IncidentReport, 'devices' | 'cutOff' | 'restarted'> {
  devices: Names;
  cutOff: Names;
  /** Its links, where the summary does not name them. */
  cables: Names;
  restarted: Names;
  sites: Names;
  lasted: number | undefined;
  url: string;
}

interface Overview {
  status: DispatchedAlert['status'];
  /** Set where all the alerts ended in the same way. */
  resolution: DispatchedAlert['resolution'];
  severity: Severity;
  total: number;
  devices: Names;
  sites: Names;
  /** Set where there is just one. */
  alert: AlertView | undefined;
  /** Those that there is room to list, and how many are left. */
  alerts: AlertView[];
  more: number;
  url: string;
}

export interface ProblemView extends Overview {
  rule: string;
  trap: string | undefined;
  acknowledged: boolean;
  count: number;
  flapping: number;
  firstSeen: number;
  resolvedAt: number | undefined;
  runbook: string | undefined;
}

export interface MessageView extends Overview {
  id: string;
  channel: string;
  kind: Notice['kind'];
  at: number;
  labels: Labels;
  /** Set where all the alerts have the same. */
  rule: string | undefined;
  rules: Names;
  firing: number;
  resolved: number;
  /** Alerts of the group that still fire and that this message is not about. */
  stillFiring: number;
  problems: ProblemView[];
  /** Set where the message is about one incident of several alerts. */
  incident: IncidentView | undefined;
  /** In a digest: the gravest incidents among its alerts. */
  incidents: IncidentView[];
  /** The problems that there is no room for. */
  others: { total: number; rules: Names } | undefined;
  merged: { messages: number; since: number; omitted: number } | undefined;
}

const NAMES = 3;
const OTHER_RULES = 8;

function namesOf(values: (string | undefined)[], room = NAMES): Names {
  const distinct = [...new Set(values)].filter((value): value is string => Boolean(value));
  return { names: distinct.slice(0, room), total: distinct.length };
}

/** A tracker that goes by incident gets each in the shape of an alert, under the incident's id. */
export function alertUrl(consoleUrl: string, { id, incident }: DispatchedAlert): string {
  return id === incident ? incidentUrl(consoleUrl, id) : `${consoleUrl}/#/alerts/${id}`;
}

function listUrl(consoleUrl: string, rule: string | undefined): string {
  return `${consoleUrl}/#/alerts${rule === undefined ? '' : `?rule=${encodeURIComponent(Buffer.from(rule).toString())}`}`;
}

function sharedResolution(alerts: DispatchedAlert[]): DispatchedAlert['resolution'] {
  const resolution = alerts[0]?.resolution;
  return alerts.every((alert) => alert.resolution === resolution) ? resolution : undefined;
}

function problemView(problem: Problem, lines: number, consoleUrl: string): ProblemView {
  const [{ rule, trap, status, severity, runbook, acknowledged }] = problem;
  const devices = byDevice(problem);
  const alerts = examplesOf(problem, devices, lines).map((alert) => ({
    ...alert,
    url: alertUrl(consoleUrl, alert),
    lasted: alert.resolvedAt === undefined ? undefined : Math.max(0, alert.resolvedAt - alert.firstSeen),
  }));
  return {
    rule,
    trap,
    status,
    resolution: sharedResolution(problem),
    severity,
    runbook,
    acknowledged: status === 'firing' && acknowledged !== undefined,
    total: problem.length,
    devices: namesOf(devices.map(([first]) => first.device)),
    sites: namesOf(devices.map(([first]) => first.labels.site)),
    count: problem.reduce((sum, alert) => sum + alert.count, 0),
    flapping: problem.filter((alert) => alert.flapping).length,
    firstSeen: problem.reduce((first, alert) => Math.min(first, alert.firstSeen), Number.POSITIVE_INFINITY),
    resolvedAt: problem.reduce((last, alert) => Math.max(last, alert.resolvedAt ?? 0), 0) || undefined,
    alert: problem.length === 1 ? alerts[0] : undefined,
    alerts,
    more: problem.length - alerts.length,
    url: listUrl(consoleUrl, rule),
  };
}

function incidentView(
  report: IncidentReport,
  alerts: DispatchedAlert[],
  consoleUrl: string,
  room: number,
): IncidentView {
  const { id, firstSeen, resolvedAt, devices, cutOff, restarted, covers, evidence } = report;
  return {
    ...report,
    devices: namesOf([...devices]),
    cutOff: namesOf([...cutOff], room),
    cables: namesOf(
      report.links.map(cableOf).filter((cable) => !report.summary.includes(cable)),
      room,
    ),
    restarted: namesOf([...restarted], room),
    sites: namesOf(alerts.filter(({ incident }) => incident === id).map(({ labels }) => labels.site)),
    covers: covers.slice(0, room),
    evidence: evidence.slice(0, NAMES),
    lasted: resolvedAt === undefined ? undefined : Math.max(0, resolvedAt - firstSeen),
    url: incidentUrl(consoleUrl, id),
  };
}

function incidentUrl(consoleUrl: string, id: string): string {
  return `${consoleUrl}/#/incidents/${id}`;
}

/** A notice of any size, told in at most `room` alerts. */
export function viewOf(notice: MergedNotice, consoleUrl: string, room: number): MessageView {
  const latest = latestStates(notice.alerts);
  const all = problemsOf(latest);
  const chosen = chooseProblems(all, room);
  const lines = shareLines(chosen, room);
  const problems = chosen.map((problem, at) => problemView(problem, lines[at] ?? 1, consoleUrl));
  const left = all.filter((problem) => !chosen.includes(problem)).sort((a, b) => a.length - b.length);
  const alerts = problems.flatMap((problem) => problem.alerts);
  const firing = latest.filter((alert) => alert.status === 'firing');
  const status = firing.length > 0 ? 'firing' : 'resolved';
  // The headline is about what is broken now, where anything is.
  const news = firing.length > 0 ? firing : latest;
  const rules = all.map(([first]) => first);
  const rule = rules.every((first) => first.rule === rules[0]?.rule) ? rules[0]?.rule : undefined;
  const alert = latest.length === 1 ? alerts[0] : undefined;
  const { merged } = notice;
  const incidents = (notice.incidents ?? []).slice(0, room).map((one) => incidentView(one, latest, consoleUrl, room));
  const isOwn = notice.group.labels.incident !== undefined || latest.every((one) => one.incident === incidents[0]?.id);
  const incident = incidents.length === 1 && isOwn ? incidents[0] : undefined;
  return {
    id: notice.id,
    channel: notice.channel,
    kind: notice.kind,
    at: notice.at,
    labels: notice.group.labels,
    status,
    resolution: sharedResolution(latest),
    severity: incident?.severity ?? problems[0]?.severity ?? 'info',
    incident,
    incidents: incident ? [] : incidents,
    rule,
    rules: namesOf(rules.filter((first) => first.status === status).map((first) => first.rule)),
    devices: namesOf(news.map(({ device }) => device)),
    sites: namesOf(news.map(({ labels }) => labels.site)),
    total: latest.length,
    firing: firing.length,
    resolved: latest.length - firing.length,
    stillFiring: incident || notice.quiet ? 0 : Math.max(0, notice.group.firing - firing.length),
    alert,
    alerts,
    more: latest.length - alerts.length,
    problems,
    others: left.length > 0 ? othersOf(left) : undefined,
    merged: merged && { messages: merged.messages, since: merged.since, omitted: merged.omitted },
    url: incident?.url ?? alert?.url ?? listUrl(consoleUrl, rule),
  };
}

function othersOf(problems: Problem[]): MessageView['others'] {
  const rules = problems.map(([first]) => first.rule);
  return { total: problems.reduce((sum, { length }) => sum + length, 0), rules: namesOf(rules, OTHER_RULES) };
}

type Field = keyof (AlertView & MessageView & Names) | keyof ProblemView | keyof IncidentView;

/** Every name that starts a path in some scope, for the check of templates at load. */
export const FIELDS: readonly (Field | 'examples')[] = [
  ...(['id', 'rule', 'device', 'key', 'status', 'severity', 'summary', 'count', 'flapping', 'firstSeen'] as const),
  ...(['lastSeen', 'labels', 'address', 'runbook', 'trap', 'varbinds', 'resolvedAt', 'resolution', 'url'] as const),
  ...(['suppressedBy', 'silencedBy', 'acknowledged', 'covers', 'examples', 'lasted', 'names', 'total'] as const),
  ...(['devices', 'sites', 'alert', 'alerts', 'more', 'channel', 'kind', 'at', 'rules', 'firing'] as const),
  ...([
    'resolved',
    'stillFiring',
    'problems',
    'others',
    'merged',
    'incident',
    'incidents',
    'routine',
    'judgement',
  ] as const),
  ...([
    'reason',
    'cause',
    'evidence',
    'links',
    'cables',
    'cutOff',
    'restarted',
    'earlier',
    'times',
    'stayedSince',
  ] as const),
];
