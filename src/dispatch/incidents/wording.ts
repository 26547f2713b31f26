import type { Kind } from '../../core/model/about.ts';
import { cableOf, endOf, type IncidentLink } from '../../core/model/cable.ts';
import { isLagName } from '../../network/topology/interface-names.ts';
import type { AlertState, Subject } from '../state/alert-state.ts';
import type { IncidentRecord } from '../state/records.ts';
import { SESSIONS_TOGETHER } from './bursts.ts';
import { SEVERAL_LINKS } from './inference.ts';
import { byName, listed, NAMED, namesOf } from './names.ts';
import { aboutOf, isHeat, neighborsIn, portName } from './subject.ts';

interface Parts {
  ports: Subject[];
  links: IncidentLink[];
  /** The silent devices that are next to one that answers. */
  front: Subject[];
  record: IncidentRecord;
  ofKind(kind: Kind): Subject[];
}

interface Wording {
  summary: string;
  /** The alerts that it tells of, which a message need not list. */
  named: Subject[];
}

/** An incident's first line. Undefined where its cause's own summary says it best. */
export function wordingOf({ subject, alert }: AlertState, parts: Parts): Wording | undefined {
  const { ofKind } = parts;
  switch (subject?.kind) {
    case 'unreachable':
      return ofSilence(parts);
    case 'mains': {
      const silent = ofKind('unreachable');
      return silent.length > 0 ? { summary: `${alert.summary}; ${unreachable(silent)}`, named: [] } : undefined;
    }
    case 'supply':
      return ofSite(subject, ofKind('supply'), 'lost a power supply together; check the feed');
    case 'hardware':
      return isHeat(subject)
        ? ofSite(subject, ofKind('hardware').filter(isHeat), 'are too hot; check the cooling')
        : undefined;
    case 'ring':
      return ofRing(`Ring ${aboutOf(subject).ring}`, parts);
    case 'session':
      return ofManyNeighbors(parts) ?? ofLostDevice(parts) ?? ofLinks(parts);
    case 'link':
      return ofLostDevice(parts) ?? ofLinks(parts);
    default:
      return undefined;
  }
}

function onlyLinkOf({ links, ports }: Parts): IncidentLink | undefined {
  return links.length === 1 && ports.length <= 2 ? links[0] : undefined;
}

function unreachable(silent: Subject[]): string {
  const names = namesOf(silent);
  return `${listed(names)} ${names.length > 1 ? 'are' : 'is'} unreachable`;
}

function ofSilence(parts: Parts): Wording {
  const { ports, links, front } = parts;
  const start = unreachable(front);
  const link = onlyLinkOf(parts);
  if (link) return { summary: `${start}: link ${cableOf(link)} is down`, named: ports };
  return {
    summary: links.length > 0 ? `${start}: ${links.length} links are down` : start,
    named: ports.filter(({ far }) => far),
  };
}

function ofSite({ state }: Subject, alike: Subject[], what: string): Wording | undefined {
  const { site } = state.alert.labels;
  const { length } = namesOf(alike);
  return length > 1 && site ? { summary: `${length} devices at ${site} ${what}`, named: [] } : undefined;
}

function ofRing(ring: string, parts: Parts): Wording | undefined {
  const { ports, ofKind } = parts;
  const switches = ofKind('ring');
  const link = onlyLinkOf(parts);
  if (link) return { summary: `${ring} is broken at the link ${cableOf(link)}`, named: [...switches, ...ports] };
  const ends = (ports.length > 0 ? ports : ofKind('ring-port')).map((end) => endOf(end.device, portName(end)));
  if (ends.length > 0) return { summary: `${ring} is broken at ${listed(ends.sort(byName))}`, named: switches };
  return switches.length > 1
    ? { summary: `${ring} is open, as ${listed(namesOf(switches))} report`, named: switches }
    : undefined;
}

function ofManyNeighbors({ record, ofKind }: Parts): Wording | undefined {
  if (!record.incident.evidence.includes(SESSIONS_TOGETHER)) return undefined;
  const sessions = onBusiest(ofKind('session'));
  const count = neighborsIn(sessions);
  const what = sessions.some(({ peers }) => peers.length > 0) ? 'neighbours' : 'sessions';
  return count > 1 ? { summary: `${sessions[0]?.device} lost ${count} ${what} together`, named: [] } : undefined;
}

function ofLostDevice({ record: { lost }, ofKind }: Parts): Wording | undefined {
  const losers = namesOf(ofKind('session'));
  return lost === undefined || losers.length === 0
    ? undefined
    : { summary: `${lost} may be down: ${listed(losers)} lost it together`, named: [] };
}

function ofLinks(parts: Parts): Wording | undefined {
  const { ports, links, record } = parts;
  const link = onlyLinkOf(parts);
  if (link) {
    const shut = ports.find(({ state }) => state.alert.varbinds?.ifAdminStatus === 'down');
    return { summary: `Link ${cableOf(link)} is down${shut ? ` (shut down on ${shut.device})` : ''}`, named: ports };
  }
  const named = onBusiest(ports);
  const [port] = named;
  if (!port || named.length < 2) return undefined;
  const far = new Set(named.map((one) => one.far?.device).filter(Boolean));
  if (far.size === 1 && named.every((one) => one.far || named.some(({ lag }) => lag === one.ifIndex)))
    return { summary: `${links.length} links between ${port.device} and ${[...far].join('')} are down`, named };

  const names = named.flatMap((one) => portName(one) ?? []).sort(byName);
  const which = names.length > NAMED ? `${names[0]} … ${names.at(-1)}` : listed(names);
  const ends = namesOf(ports);
  if (ends.length === 2 && record.incident.evidence.includes(SEVERAL_LINKS)) {
    const cables = names.filter((name) => !isLagName(name)).length;
    const start = cables > 1 ? `${cables} links between ${listed(ends)} are` : `The LAG between ${listed(ends)} is`;
    return { summary: `${start} down (${which} on ${port.device})`, named };
  }
  const slot = port.slot !== undefined && named.every((one) => one.slot === port.slot) ? ` in slot ${port.slot}` : '';
  return { summary: `${named.length} ports${slot} of ${port.device} went down together (${which})`, named };
}

/** Those of the device that has the most. */
function onBusiest(subjects: Subject[]): Subject[] {
  const counts = new Map<string, number>();
  for (const { device } of subjects) counts.set(device, (counts.get(device) ?? 0) + 1);
  const busiest = [...counts].sort((a, b) => b[1] - a[1] || byName(a[0], b[0]))[0]?.[0];
  return subjects.filter(({ device }) => device === busiest);
}
