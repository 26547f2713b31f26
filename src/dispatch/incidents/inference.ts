import { MINUTE, SECOND } from '../../core/duration.ts';
import { isLagName } from '../../network/topology/interface-names.ts';
import { bySerial, type IncidentState, type Subject } from '../state/alert-state.ts';
import { PORTS_TOGETHER, SESSIONS_TOGETHER } from './bursts.ts';
import { OF_MODULE, OF_ONE_PORT } from './evidence.ts';
import type { RecentSubjects } from './recent-subjects.ts';
import { aboutOf, isDown } from './subject.ts';

// Evidence that lies in there being no other candidate.

/** A linkDown comes up to 5 s after the routing traps that its link caused. */
export const LINK_LAG = 6 * SECOND;
/** A ring switches within a second of losing a link. */
export const RING_LAG = 3 * SECOND;
/** How long after a link a session over it can last: BGP's default hold time, and a little more. */
const LONGEST_HOLD = 200 * SECOND;

export interface Finding {
  subjects: Subject[];
  evidence: string;
}

export const SEVERAL_LINKS = 'each end lost as many links as the other';

/** A session whose interface is not known, so that only its link's own trap can name that. */
export const lacksLink = ({ kind, ifIndex, name }: Subject): boolean =>
  kind === 'session' && ifIndex === undefined && name === undefined;

/** What can be told once the traps of the incident's moment are all in. */
export function inferFor(incident: IncidentState, recent: RecentSubjects, now: number): Finding[] {
  const subjects = [...incident.members].sort(bySerial).flatMap(({ subject }) => subject ?? []);
  const linked = new Set(subjects.filter(({ kind }) => kind === 'link').map(({ device }) => device));
  const linksOf = (device: string, from: number, to: number): Subject[] => {
    const fallen = (linked.has(device) ? [] : recent.linksOf(device))
      .filter((link) => link.state.subject === link && link.at >= from && link.at <= to)
      .filter((link) => !link.state.alert.routine && !carriesOthers(link, incident));
    const down = fallen.filter(isDown);
    // A link can be back before the traps of its fall are all in.
    const bounced = ({ at, state }: Subject): boolean => state.incident !== undefined && to - at <= 2 * LINK_LAG;
    return oneOfEachFault(down.length > 0 ? down : fallen.filter(bounced));
  };
  const sessions = firstOfEachDevice(subjects.filter(lacksLink));
  const lostMany = incident.record.incident.evidence.includes(SESSIONS_TOGETHER);
  const isContested = ({ device, at }: Subject): boolean =>
    recent
      .sessionsOf(device, now)
      .some(
        (other) => other.state.incident !== incident && other.peers.length > 0 && Math.abs(other.at - at) <= LINK_LAG,
      );
  const findings = [...linksUnder(sessions, subjects, linksOf, lostMany, isContested), ...spanOf(subjects, linksOf)];
  findings.push(...sessionsServedBy(subjects, incident, recent, now));
  const module = subjects.find(({ kind, slot }) => kind === 'module' && slot === undefined);
  const ports =
    module &&
    recent
      .concerning(module.device, now)
      .find((link) => isOfManyPorts(link) && Math.abs(link.at - module.at) <= MINUTE);
  if (ports) findings.push({ subjects: [ports], evidence: 'a module failed as its device lost many ports' });
  return findings;
}

/** BFD, LDP and pseudowires often name no neighbour. They go with the one that their device lost at that moment. */
function sessionsServedBy(
  subjects: Subject[],
  incident: IncidentState,
  recent: RecentSubjects,
  now: number,
): Finding[] {
  const [first] = subjects;
  if (!first || !subjects.every(namesNothing)) return [];
  const others = recent
    .sessionsOf(first.device, now)
    .filter(
      (other) =>
        other.state.incident !== incident &&
        !namesNothing(other) &&
        isDown(other) &&
        Math.abs(other.at - first.at) <= LINK_LAG,
    );
  const choices = oneOfEachFault(others);
  return choices.length === 1
    ? [{ subjects: choices, evidence: 'the only neighbour that its device lost at that moment' }]
    : [];
}

function namesNothing(subject: Subject): boolean {
  return lacksLink(subject) && subject.peers.length === 0 && aboutOf(subject).address === undefined;
}

type LinkFinder = (device: string, from: number, to: number) => Subject[];

function isOfManyPorts({ kind, state }: Subject): boolean {
  return kind === 'link' && state.incident?.record.incident.evidence.includes(PORTS_TOGETHER) === true;
}

/** Whether the link is already known to be part of something else. A card's ports carry many sessions. */
function carriesOthers({ state }: Subject, incident: IncidentState): boolean {
  const own = state.incident;
  if (!own || own === incident || own.members.size === 1) return false;
  const { evidence } = own.record.incident;
  const isCard = evidence.some((one) => one === PORTS_TOGETHER || one.startsWith(OF_MODULE));
  return !isCard && !evidence.every((one) => OF_ONE_PORT.has(one));
}

/** A port with its subinterfaces, or a card with its ports, is one choice. */
function oneOfEachFault(links: Subject[]): Subject[] {
  return [...new Map(links.map((link) => [link.state.incident ?? link, link])).values()];
}

function firstOfEachDevice(subjects: Subject[]): Subject[] {
  const first = new Map<string, Subject>();
  for (const subject of subjects)
    if (subject.at < (first.get(subject.device)?.at ?? Infinity)) first.set(subject.device, subject);
  return [...first.values()];
}

function linksUnder(
  sessions: Subject[],
  all: Subject[],
  linksOf: LinkFinder,
  lostMany: boolean,
  isContested: (link: Subject) => boolean,
): Finding[] {
  const [one, other] = sessions;
  if (one && other && sessions.length === 2) {
    const [near, far] = [one, other].map(({ device, at }) => linksOf(device, at - LONGEST_HOLD, at + LINK_LAG));
    const pairs = (near ?? []).flatMap((a) =>
      (far ?? []).filter((b) => Math.abs(a.at - b.at) <= LINK_LAG).map((b) => [a, b]),
    );
    const [pair] = pairs;
    if (pair && pairs.length === 1)
      return [{ subjects: pair, evidence: 'each end lost one link as it lost the other end' }];
    if (areParallel(near ?? [], far ?? [], all)) return [{ subjects: pairs.flat(), evidence: SEVERAL_LINKS }];
  }
  const onlyLinks = sessions.flatMap(({ device, at }) => {
    const links = linksOf(device, at - LINK_LAG, at + LINK_LAG);
    return links.length === 1 ? links : [];
  });
  // One router's word is enough where it says that the session's own interface went down, or lost many at once.
  const lostInterface = ({ device }: Subject): boolean =>
    all.some((subject) => subject.device === device && lacksLink(subject) && isInterface(subject));
  // Where many lost one neighbour, a link is as likely to be under another session that fell with it.
  const uncontested = sessions.length > 2 ? onlyLinks.filter((link) => !isContested(link)) : [];
  const isConfirmed = (link: Subject): boolean => uncontested.length > 1 && uncontested.includes(link);
  return onlyLinks
    .filter((link) => lostMany || sessions.length === 2 || isConfirmed(link) || lostInterface(link))
    .map((link) => ({ subjects: [link], evidence: 'the only link that fell with its routing interface' }));
}

/** The members of a LAG, or cables that each had a session, which both ends lost in one moment. */
function areParallel(near: Subject[], far: Subject[], all: Subject[]): boolean {
  const [first] = near;
  if (!first || near.length < 2 || near.length !== far.length) return false;
  if ([...near, ...far].some(({ at }) => Math.abs(at - first.at) > LINK_LAG)) return false;
  const neighbors = all.flatMap((one) => (one.device === first.device && aboutOf(one).neighbor) || []);
  const hasLag = (links: Subject[]): boolean => links.some(({ name, parent }) => isLagName(parent ?? name));
  return new Set(neighbors).size === near.length || (hasLag(near) && hasLag(far));
}

function isInterface(subject: Subject): boolean {
  const { address, neighbor } = aboutOf(subject);
  return address !== undefined && neighbor === undefined;
}

/** The one link on each of two switches of a ring that fell as the ring opened. */
function spanOf(subjects: Subject[], linksOf: LinkFinder): Finding[] {
  const switches = firstOfEachDevice(subjects.filter(({ kind }) => kind === 'ring'));
  const links = switches.flatMap(({ device, at }) => linksOf(device, at - RING_LAG, at + RING_LAG));
  const cable = links.filter(({ far }) => switches.some(({ device }) => device === far?.device));
  const beside = links.filter(
    ({ far }) => far && links.some((other) => other.far?.device === far.device && other.far !== far),
  );
  if (cable.length === 0 && new Set(beside.map(({ device }) => device)).size === 2 && beside.length === 2)
    return [{ subjects: beside, evidence: 'both links of one switch fell as the ring opened' }];
  const span = cable.length > 0 ? cable : links.filter(({ far }) => !far);
  const known = subjects.filter(({ kind }) => kind === 'link').length;
  const fits =
    cable.length === 1 || (span.length + known === 2 && new Set(span.map(({ device }) => device)).size === span.length);
  return fits && span.length > 0
    ? [{ subjects: span, evidence: 'the only link of the ring that fell as it opened' }]
    : [];
}

/** Other devices' loss of the same neighbour, where that neighbour has itself said nothing and is not polled. */
export function sharedLoss(
  session: Subject,
  recent: RecentSubjects,
  now: number,
): { lost: string; subjects: Subject[] } | undefined {
  const [lost] = session.peers;
  if (lost === undefined) return undefined;
  const concerning = recent.concerning(lost, now).filter(({ at }) => Math.abs(at - session.at) <= MINUTE);
  if (concerning.some(({ device }) => device === lost)) return undefined;
  const subjects = concerning.filter(
    ({ kind, device, peers }) => kind === 'session' && device !== session.device && peers.includes(lost),
  );
  return subjects.length > 0 ? { lost, subjects } : undefined;
}
