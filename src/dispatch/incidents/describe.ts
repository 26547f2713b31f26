import type { Kind } from '../../core/model/about.ts';
import { AUTOMATIC } from '../../core/model/alert.ts';
import { cableOf, endOf, type IncidentLink } from '../../core/model/cable.ts';
import { type Severity, severityRank } from '../../core/model/severity.ts';
import { isLagName } from '../../network/topology/interface-names.ts';
import { type AlertState, bySerial, type IncidentState, type Subject } from '../state/alert-state.ts';
import type { IncidentRecord } from '../state/records.ts';
import { SEVERAL_LINKS } from './inference.ts';
import { distinctPorts } from './ports.ts';
import { aboutOf, portName } from './subject.ts';

const MAX_DEVICES = 100;
const MAX_LINKS = 50;
/** A summary names this many devices or ports, and counts more. */
const NAMED = 3;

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

function rankOf({ alert, aggregate, suppression }: AlertState): number {
  if (suppression || alert.routine) return 0;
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

/** A shorter name first puts sw2 before sw10. */
const byName = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : Number(a > b));

const namesOf = (subjects: Subject[]): string[] => [...new Set(subjects.map(({ device }) => device))].sort(byName);

function listed(names: string[]): string {
  const items = names.length > NAMED ? [...names.slice(0, NAMED - 1), `${names.length - NAMED + 1} more`] : names;
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

/** Each cable once. With no model, the far end is another device's only port, or the neighbour of a session. */
function linksOf(ports: Subject[], subjects: Subject[]): IncidentLink[] {
  const found = new Map<string, IncidentLink>();
  const known = ports.filter(({ far }) => far).slice(0, 4 * MAX_LINKS);
  for (const port of known.sort((a, b) => byName(a.device, b.device) || byName(a.name ?? '', b.name ?? ''))) {
    const link = { from: port.device, fromPort: portName(port), to: port.far?.device ?? '', toPort: port.far?.port };
    const ends = [endOf(link.from, link.fromPort), endOf(link.to, link.toPort)].sort().join('\n');
    if (!found.has(ends)) found.set(ends, link);
  }
  if (found.size > 0 || ports.length > NAMED + 1) return [...found.values()];
  const own = ports.toSorted((a, b) => byName(a.device, b.device));
  const sessions = subjects.filter(({ kind }) => kind === 'session');
  const isHere = (device: string): boolean => subjects.some((subject) => subject.device === device);
  const peerOf = ({ device }: Subject): string | undefined => {
    const lost = sessions.filter((session) => session.device === device);
    const peers = lost.toSorted((a, b) => b.peers.length - a.peers.length).flatMap((session) => session.peers);
    const others = namesOf(sessions).filter((name) => name !== device);
    return (
      peers.find(isHere) ?? (lost.length > 0 && others.length === 1 && !sharesPeer(sessions) ? others[0] : peers[0])
    );
  };
  const [a, b] = own;
  if (a && b && own.length === 2 && a.device !== b.device && (peerOf(a) ?? b.device) === b.device) {
    return [{ from: a.device, fromPort: portName(a), to: b.device, toPort: portName(b) }];
  }
  // A trunk leads to no one device.
  const beyond = sessions.flatMap(({ device, far }) => (device === a?.device && far?.device) || []);
  if (own.length === 1 && new Set(beyond).size > 1) return [];
  return own.flatMap((port) => {
    const to = peerOf(port);
    return to === undefined ? [] : [{ from: port.device, fromPort: portName(port), to }];
  });
}

/** Whether two devices lost the same third one, and not each other. */
function sharesPeer(sessions: Subject[]): boolean {
  const some = sessions.slice(0, MAX_LINKS);
  return some.some((a) => some.some((b) => a.device !== b.device && a.peers.some((peer) => b.peers.includes(peer))));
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

interface Parts {
  ports: Subject[];
  links: IncidentLink[];
  front: Subject[];
  record: IncidentRecord;
  ofKind(kind: Kind): Subject[];
}

/** Undefined where the cause's own summary says it best. */
function wordingOf(cause: AlertState, parts: Parts): { summary: string; named: Subject[] } | undefined {
  const { ports, links, front, record, ofKind } = parts;
  const { lost } = record;
  const { subject } = cause;
  const [link] = links;
  const onlyLink = links.length === 1 && ports.length <= 2 ? link : undefined;
  if (subject?.kind === 'unreachable') {
    const names = namesOf(front);
    const start = `${listed(names)} ${names.length > 1 ? 'are' : 'is'} unreachable`;
    if (onlyLink) return { summary: `${start}: link ${cableOf(onlyLink)} is down`, named: ports };
    return {
      summary: link ? `${start}: ${links.length} links are down` : start,
      named: ports.filter(({ far }) => far),
    };
  }
  if (subject?.kind === 'ring') {
    const switches = ofKind('ring');
    const start = `Ring ${aboutOf(subject).ring}`;
    if (onlyLink)
      return { summary: `${start} is broken at the link ${cableOf(onlyLink)}`, named: [...switches, ...ports] };
    const ends = (ports.length > 0 ? ports : ofKind('ring-port')).map((end) => endOf(end.device, portName(end)));
    if (ends.length > 0) return { summary: `${start} is broken at ${listed(ends.sort(byName))}`, named: switches };
    return switches.length > 1
      ? { summary: `${start} is open, as ${listed(namesOf(switches))} report`, named: switches }
      : undefined;
  }
  if (subject?.kind !== 'link' && subject?.kind !== 'session') return undefined;
  if (lost !== undefined) {
    return { summary: `${lost} may be down: ${listed(namesOf(ofKind('session')))} lost it together`, named: [] };
  }
  if (onlyLink) {
    const shut = ports.find(({ state }) => state.alert.varbinds?.ifAdminStatus === 'down');
    return {
      summary: `Link ${cableOf(onlyLink)} is down${shut ? ` (shut down on ${shut.device})` : ''}`,
      named: ports,
    };
  }
  const mostHit = busiest(ports);
  const own = ports.filter(({ device }) => device === mostHit);
  const [port] = own;
  if (!port || own.length < 2) return undefined;
  const far = new Set(own.map((one) => one.far?.device).filter(Boolean));
  if (far.size === 1 && own.every((one) => one.far || own.some(({ lag }) => lag === one.ifIndex))) {
    return { summary: `${links.length} links between ${port.device} and ${[...far].join('')} are down`, named: own };
  }
  const ends = namesOf(ports);
  if (ends.length === 2 && 2 * own.length === ports.length && record.incident.evidence.includes(SEVERAL_LINKS)) {
    const cables = own.filter(({ name }) => !isLagName(name)).map((one) => portName(one) ?? '');
    const start =
      cables.length > 1 ? `${cables.length} links between ${listed(ends)} are` : `The LAG between ${listed(ends)} is`;
    return {
      summary: `${start} down (${listed(own.map((one) => portName(one) ?? '').sort(byName))} on ${port.device})`,
      named: own,
    };
  }
  const slot = port.slot !== undefined && own.every((one) => one.slot === port.slot) ? ` in slot ${port.slot}` : '';
  const names = own
    .map(portName)
    .filter((name) => name !== undefined)
    .sort(byName);
  const which = names.length > NAMED ? `${names[0]} … ${names.at(-1)}` : listed(names);
  return { summary: `${own.length} ports${slot} of ${port.device} went down together (${which})`, named: own };
}

function busiest(subjects: Subject[]): string | undefined {
  const counts = new Map<string, number>();
  for (const { device } of subjects) counts.set(device, (counts.get(device) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || byName(a[0], b[0]))[0]?.[0];
}
