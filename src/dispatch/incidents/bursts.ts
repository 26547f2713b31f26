import { SECOND } from '../../core/duration.ts';
import type { Subject } from '../state/alert-state.ts';
import { OF_ONE_PORT } from './evidence.ts';
import type { RecentSubjects } from './recent-subjects.ts';
import { isByName, isDown, isOnCable } from './subject.ts';

// Evidence that lies in how many fell at once.

/** So many ports of one device, each within `PORTS_GAP` of the last, have a common cause. */
const MANY_PORTS = 6;
const PORTS_GAP = 3 * SECOND;
/** The same for neighbours, whose hold timers run out at different times. */
const MANY_SESSIONS = 5;
const SESSIONS_GAP = 10 * SECOND;

export const PORTS_TOGETHER = 'many ports of one device fell at once';
export const SESSIONS_TOGETHER = 'one device lost many neighbours at once';

/** False for a link that only repeats another's fault. */
const isPort = (link: Subject): boolean => link.parent === undefined && !isByName(link);

/** Whether nothing joins these alerts but that many ports fell at once. */
export function isPortsOnly(evidence: readonly string[]): boolean {
  return evidence.includes(PORTS_TOGETHER) && evidence.every((one) => one === PORTS_TOGETHER || OF_ONE_PORT.has(one));
}

/** The other ports of the link's slot that fell with it, where they are many. One of them will do once they are joined. */
export function portsFallenWith(link: Subject, recent: RecentSubjects): Subject[] {
  const links = recent.linksOf(link.device);
  const found: Subject[] = [];
  for (let at = links.length - 1, last = link.at; at >= 0 && at >= links.length - 8 * MANY_PORTS; at--) {
    const other = links[at];
    if (!other || other === link || other.state.subject !== other || !isDown(other)) continue;
    if (Math.abs(last - other.at) > PORTS_GAP) break;
    last = other.at;
    if (other.slot !== link.slot) continue;
    if (other.state.incident?.record.incident.evidence.includes(PORTS_TOGETHER)) return [...found, other];
    if (isPort(link) && isPort(other) && found.push(other) === MANY_PORTS - 1) return found;
  }
  return [];
}

/** The same for sessions, with one for each neighbour. One on a known cable has that link's trap to explain it. */
export function sessionsLostWith(session: Subject, recent: RecentSubjects, now: number): Subject[] {
  if (isOnCable(session)) return [];
  const found = new Map<unknown, Subject>();
  const own = session.state.incident;
  let last = session.at;
  for (const other of recent.sessionsOf(session.device, now)) {
    if (Math.abs(last - other.at) > SESSIONS_GAP) break;
    if (
      other === session ||
      !isDown(other) ||
      isOnCable(other) ||
      (other.peers.length === 0) !== (session.peers.length === 0)
    )
      continue;
    last = other.at;
    const { incident } = other.state;
    if (incident && incident === own) continue;
    found.set(incident ?? other, other);
    if (found.size === MANY_SESSIONS - 1 || incident?.record.incident.evidence.includes(SESSIONS_TOGETHER))
      return [...found.values()];
  }
  return [];
}
