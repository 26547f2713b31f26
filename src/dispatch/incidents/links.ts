import { endOf, type IncidentLink } from '../../core/model/cable.ts';
import { isLagName, isVlanName, parentName, sameInterfaceName } from '../../network/topology/interface-names.ts';
import type { Subject } from '../state/alert-state.ts';
import { byName, NAMED, namesOf } from './names.ts';
import { isByName, isCable, neighborsIn, portName } from './subject.ts';

// The cables of an incident, from its alerts about links.

export const MAX_LINKS = 50;
/** Past this many links in an incident, those known only by name are taken to repeat others without a search. */
const MAX_COMPARED = 200;

/** One link for each cable's end: without what only runs over it, or repeats its trap. */
export function distinctPorts(all: Subject[]): Subject[] {
  const links = withoutSubinterfaces(withoutSyslogLines(all.filter(({ part }) => part === undefined)));
  const cabled = new Set(links.filter(isCable).map(({ device, far }) => `${device}\n${far?.device}`));
  const runsOverCable = ({ device, far, name }: Subject): boolean =>
    (isVlanName(name) || isLagName(name)) && cabled.has(`${device}\n${far?.device}`);
  return cabled.size === 0 ? links : links.filter((link) => isCable(link) || !runsOverCable(link));
}

function withoutSyslogLines(links: Subject[]): Subject[] {
  const kept = links.filter((link) => !isByName(link));
  if (links.length > MAX_COMPARED) return kept.length > 0 ? kept : links;
  for (const line of links.filter(isByName)) {
    const isSame = ({ device, name = '' }: Subject): boolean =>
      device === line.device && sameInterfaceName(name, line.name ?? '');
    if (!kept.some(isSame)) kept.push(line);
  }
  return kept;
}

function withoutSubinterfaces(links: Subject[]): Subject[] {
  if (links.every(({ parent }) => parent === undefined)) return links;
  const unitsOf = new Map(links.map(({ device, name }): [string, Subject[]] => [`${device}\n${name}`, []]));
  const ports: Subject[] = [];
  for (const link of links) {
    const units = link.parent === undefined ? undefined : unitsOf.get(`${link.device}\n${link.parent}`);
    (units ?? ports).push(link);
  }
  return ports.map((port) => (port.far ? port : withFarEnd(port, unitsOf.get(`${port.device}\n${port.name}`) ?? [])));
}

/** A port leads where its subinterfaces do, if they agree. */
function withFarEnd(port: Subject, units: Subject[]): Subject {
  const [far, ...others] = units.flatMap((unit) => unit.far ?? []);
  if (!far || others.some(({ device }) => device !== far.device)) return port;
  return { ...port, far: { device: far.device, port: parentName(far.port) ?? far.port, by: far.by } };
}

/** Each cable once. With no model, the far end is another device's only port, or the neighbour of a session. */
export function linksOf(ports: Subject[], subjects: Subject[]): IncidentLink[] {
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
  // A trunk, or a port on an exchange, leads to no one device.
  const lostHere = sessions.filter(({ device }) => device === a?.device);
  const beyond = new Set(lostHere.flatMap(({ far }) => far?.device ?? []));
  if (own.length === 1 && (beyond.size > 1 || neighborsIn(lostHere) > NAMED)) return [];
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
