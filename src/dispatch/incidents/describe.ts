import type { Kind } from '../../core/model/about.ts';
import { AUTOMATIC } from '../../core/model/alert.ts';
import type { IncidentLink } from '../../core/model/cable.ts';
import { type Severity, severityRank } from '../../core/model/severity.ts';
import { type AlertState, bySerial, type IncidentState, type Subject } from '../state/alert-state.ts';
import { distinctPorts, linksOf, MAX_LINKS } from './links.ts';
import { byName, namesOf } from './names.ts';
import { wordingOf } from './wording.ts';

const MAX_DEVICES = 100;

/** Each can cause those after it. An alert of no known kind stands between a link and a session. */
const CAUSES: readonly (Kind | undefined)[] = [
  'mains',
  'unreachable',
  'restart',
  'module',
  'supply',
  'poe-supply',
  'port',
  'ring',
  'poe',
  'link',
  'ring-port',
  'hardware',
  undefined,
  'session',
  'takeover',
];

export interface Description {
  cause: AlertState;
  /** Higher for a cause that explains more. */
  rank: number;
  summary: string;
  severity: Severity;
  devices: string[];
  links: IncidentLink[];
  cutOff: string[];
  /** The members that the summary and `cutOff` already tell of. */
  named(): Set<AlertState>;
}

function rankOf({ alert, aggregate, suppression, isRestart }: AlertState): number {
  if (suppression || alert.routine) return 0;
  // Devices that restart together are the end of an outage, where one is known.
  if (aggregate && isRestart) return CAUSES.length - CAUSES.indexOf('restart') + 0.5;
  return CAUSES.length + (aggregate ? 1 : -CAUSES.indexOf(alert.about?.kind));
}

/** A subinterface, a part with no number or a trap with no rule says it less well than another alert of the same fault. */
function isSecondHand({ subject, alert }: AlertState): boolean {
  const isVague = subject?.part !== undefined && subject.part.number === undefined;
  return isVague || subject?.parent !== undefined || alert.rule.startsWith(AUTOMATIC);
}

/** Among equals the gravest, then the first. Ids settle the rest, so that no order depends on history. */
function likelier(a: AlertState, b: AlertState): number {
  const graver = severityRank(b.alert.severity) - severityRank(a.alert.severity);
  const plainer = Number(isSecondHand(a)) - Number(isSecondHand(b));
  return rankOf(b) - rankOf(a) || graver || plainer || a.alert.firstSeen - b.alert.firstSeen || (a.id < b.id ? -1 : 1);
}

/** Says what the incident is now. Once nothing fires, it says what it was. */
export function describe({ firing, members, record }: IncidentState): Description | undefined {
  const states = [...(firing.size > 0 ? firing : members)].sort(bySerial);
  const [first] = states;
  if (!first) return undefined;
  const cause = states.reduce((best, state) => (likelier(state, best) < 0 ? state : best), first);
  const subjects = states.map(({ subject }) => subject).filter((subject) => subject !== undefined);
  const ofKind = (kind: Kind): Subject[] => subjects.filter((subject) => subject.kind === kind);
  const ports = distinctPorts(ofKind('link'));
  const links = linksOf(ports, subjects);
  const silent = ofKind('unreachable');
  const front = frontOf(silent, links);
  const wording = record.joined ? wordingOf(cause, { ports, links, front, ofKind, record }) : undefined;
  const devices = new Set(states.map(({ alert, subject }) => (subject ?? alert).device));
  for (const { to } of links) devices.add(to);
  const highest = states.reduce((a, b) => (severityRank(b.alert.severity) > severityRank(a.alert.severity) ? b : a));
  return {
    cause: (cause.subject?.kind === 'unreachable' && front[0]?.state) || cause,
    rank: rankOf(cause),
    summary: wording?.summary ?? cause.alert.summary,
    severity: highest.alert.severity,
    devices: [...devices].sort(byName).slice(0, MAX_DEVICES),
    links: links.slice(0, MAX_LINKS),
    cutOff: namesOf(silent.filter((one) => cause.subject?.kind !== 'unreachable' || !front.includes(one))).slice(
      0,
      MAX_DEVICES,
    ),
    named: () => new Set([cause, ...[...silent, ...(wording?.named ?? [])].map(({ state }) => state)]),
  };
}

/** The silent devices that are next to one that answers. The rest lie behind those. */
function frontOf(silent: Subject[], links: IncidentLink[]): Subject[] {
  const names = new Set(silent.map(({ device }) => device));
  const lostByOthers = new Set(
    links.flatMap(({ from, to }) => (names.has(from) === names.has(to) ? [] : [names.has(to) ? to : from])),
  );
  const choices = [
    silent.filter(({ device }) => lostByOthers.has(device)),
    silent.filter(({ peers }) => peers.length === 0 || peers.some((peer) => !names.has(peer))),
    silent,
  ];
  return (choices.find((choice) => choice.length > 0) ?? []).sort((a, b) => byName(a.device, b.device));
}
