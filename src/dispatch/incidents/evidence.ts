import { MINUTE, SECOND } from '../../core/duration.ts';
import type { Kind } from '../../core/model/about.ts';
import { samePart } from '../../core/model/part.ts';
import { isVlanName, sameInterfaceName } from '../../network/topology/interface-names.ts';
import type { Subject } from '../state/alert-state.ts';
import { BOOTING } from './aftermath.ts';
import { aboutOf, isCable, isHeat, lostDevice, partnersOf } from './subject.ts';

// Why two alerts are of one fault. Each rule needs a fact that the two share; time only limits how long the fact counts.

/** Traps of one moment arrive this far apart, in any order. */
const MOMENT = 15 * SECOND;
/** A device sends its several traps about one part within this time. */
const AT_ONCE = 3 * SECOND;
/** BGP's hold timer is 3 minutes by default. */
const HOLD_TIMER = 5 * MINUTE;
/** The devices of a room that has lost its cooling pass their limits this far apart. */
const WARMING = 5 * MINUTE;
/** The two ends of a session notice its loss up to one keepalive apart. */
const KEEPALIVE = 70 * SECOND;

const SAME_NEIGHBOR = 'sessions with the same neighbour';
const OVER_LINK = 'a session over that link';
const OVER_INTERFACE = 'a session over that interface';
const EACH_OTHER = 'each end lost the other';
export const OF_SESSIONS: ReadonlySet<string> = new Set([SAME_NEIGHBOR, OVER_LINK, OVER_INTERFACE, EACH_OTHER]);

const RESTARTED = 'alerts of a device that restarted';
const SAME_INTERFACE = 'the same interface';
const SUBINTERFACES = 'an interface and its subinterfaces';
export const OF_MODULE = 'the ports of the module in slot';
/** What joins the several alerts of one port. */
export const OF_ONE_PORT: ReadonlySet<string> = new Set([SAME_INTERFACE, SUBINTERFACES]);

/** Says why `effect` belongs with `cause`. */
type Rule = (cause: Subject, effect: Subject) => string | false | undefined;

const is = ({ kind }: Subject, ...kinds: Kind[]): boolean => kind !== undefined && kinds.includes(kind);
const near = (a: Subject, b: Subject, within: number): boolean => Math.abs(a.at - b.at) <= within;

/** A cause that a poll found is heard of well after it began. */
function follows(cause: Subject, effect: Subject, within: number): boolean {
  const polled = cause.state.alert.reason !== undefined || cause.kind === 'unreachable';
  return effect.at - cause.at <= within && cause.at - effect.at <= (polled ? HOLD_TIMER : MOMENT);
}

/** A cable to another device that falls well after a restart is a fault of its own. */
function outlasts(restart: Subject, effect: Subject): boolean {
  return restart.kind === 'restart' && effect.far !== undefined && effect.at - restart.at > BOOTING;
}

function sameInterface(a: Subject, b: Subject): boolean {
  if (a.ifIndex !== undefined && b.ifIndex !== undefined) return a.ifIndex === b.ifIndex;
  if (a.name !== undefined && b.name !== undefined) return sameInterfaceName(a.name, b.name);
  if (a.port !== undefined && b.port !== undefined) return a.port === b.port && a.slot === b.slot;
  // A switch with one PoE group numbers those ports as it does its interfaces.
  const [poe, other] = a.kind === 'poe' ? [a, b] : [b, a];
  return poe.kind === 'poe' && poe.slot === '1' && poe.port !== undefined && poe.port === other.ifIndex;
}

const ON_ONE_DEVICE: Rule[] = [
  (cause, effect) => {
    if (!is(cause, 'link', 'port', 'ring-port') || !sameInterface(cause, effect)) return false;
    if (effect.kind === 'session') return follows(cause, effect, HOLD_TIMER) && OVER_LINK;
    return near(cause, effect, 2 * MOMENT) && SAME_INTERFACE;
  },
  (cause, effect) => {
    if (!is(cause, 'link', 'port') || !sameName(cause.parent ?? cause.name, effect.parent)) return false;
    if (effect.kind === 'session') return !cause.parent && follows(cause, effect, HOLD_TIMER) && OVER_LINK;
    return effect.kind === 'link' && near(cause, effect, cause.parent ? AT_ONCE : MOMENT) && SUBINTERFACES;
  },
  (cause, effect) => {
    if (!samePart(cause.part, effect.part)) return false;
    if (cause.part?.name === 'stack') return near(cause, effect, MOMENT) && 'the same stack';
    const isRepeat = cause.state.alert.rule !== effect.state.alert.rule && near(cause, effect, AT_ONCE);
    return isRepeat && `several traps about one ${cause.part?.name}`;
  },
  (cause, effect) => {
    if (!isCable(cause) || !effect.peers.includes(cause.far?.device ?? '')) return false;
    if (effect.kind === 'link')
      return isVlanName(effect.name) && follows(cause, effect, MOMENT) && 'a VLAN over that cable';
    const hasNoPort = isVlanName(effect.name) || (effect.name ?? effect.ifIndex) === undefined;
    return effect.kind === 'session' && hasNoPort && follows(cause, effect, HOLD_TIMER) && OVER_LINK;
  },
  (cause, effect) => {
    if (!is(cause, 'session') || !is(effect, 'session') || !near(cause, effect, HOLD_TIMER)) return false;
    const [one, other] = [aboutOf(cause), aboutOf(effect)];
    if (one.neighbor !== undefined && (one.neighbor === other.neighbor || one.neighbor === other.routerId)) {
      return SAME_NEIGHBOR;
    }
    if (one.address === undefined || one.neighbor !== undefined) return false;
    const over = one.address === other.address || sameInterface(cause, effect);
    return (over || partnersOf(one.address).includes(other.neighbor ?? '')) && OVER_INTERFACE;
  },
  (cause, effect) =>
    is(cause, 'link') &&
    cause.lag !== undefined &&
    (cause.lag === effect.ifIndex || (cause.lag === effect.lag && near(cause, effect, MOMENT))) &&
    follows(cause, effect, MOMENT) &&
    'members of one LAG',
  (cause, effect) =>
    is(cause, 'module') &&
    is(effect, 'link', 'poe', 'port', 'module', 'poe-supply') &&
    cause.slot !== undefined &&
    cause.slot === effect.slot &&
    near(cause, effect, MINUTE) &&
    `${OF_MODULE} ${cause.slot}`,
  (cause, effect) =>
    is(cause, 'poe-supply', 'supply') &&
    is(effect, 'poe', 'poe-supply') &&
    (cause.slot === undefined || effect.slot === undefined || cause.slot === effect.slot) &&
    follows(cause, effect, cause.kind === 'supply' ? MOMENT : HOLD_TIMER) &&
    'PoE ports and their supply',
  (cause, effect) => {
    if (!is(cause, 'restart', 'unreachable')) return false;
    if (is(effect, 'restart', 'unreachable')) {
      return (cause.kind === 'unreachable' || near(cause, effect, MINUTE)) && 'the same device, which restarted';
    }
    if (!is(effect, 'link', 'session', 'ring', 'ring-port') || outlasts(cause, effect)) return false;
    if (cause.kind === 'unreachable') return near(cause, effect, 2 * MOMENT) && 'its last traps before it fell silent';
    return follows(cause, effect, effect.kind === 'link' ? 2 * MINUTE : HOLD_TIMER) && RESTARTED;
  },
];

const ACROSS_DEVICES: Rule[] = [
  (cause, effect) => {
    const { far } = effect;
    if (!is(cause, 'link', 'port') || !is(effect, 'link', 'session') || far?.device !== cause.device) return false;
    const isThatPort =
      far.ifIndex === undefined ? sameName(far.port, cause.name) : String(far.ifIndex) === cause.ifIndex;
    if (!isThatPort || !follows(cause, effect, HOLD_TIMER)) return false;
    if (effect.kind === 'session') return OVER_LINK;
    return far.by === 'subnet' ? 'both ends of one subnet' : `both ends of one cable, by ${far.by}`;
  },
  (cause, effect) => {
    if (!is(cause, 'session') || !is(effect, 'session') || !near(cause, effect, KEEPALIVE)) return false;
    const { address, neighbor } = aboutOf(cause);
    const lost = aboutOf(effect).neighbor;
    if (lost !== undefined && lost === address) return 'both ends of one subnet';
    const facing = lost !== undefined && partnersOf(neighbor).includes(lost);
    // Neighbours that are known to be other devices only happen to have addresses side by side.
    const knowsOthers = (one: Subject, other: Subject): boolean =>
      one.peers[0] !== aboutOf(one).neighbor &&
      one.peers[0] !== aboutOf(one).routerId &&
      !one.peers.includes(other.device);
    if (facing && !knowsOthers(cause, effect) && !knowsOthers(effect, cause)) return 'both ends of one subnet';
    const otherCable =
      cause.far?.ifIndex !== undefined && effect.ifIndex !== undefined && String(cause.far.ifIndex) !== effect.ifIndex;
    return cause.peers.includes(effect.device) && effect.peers.includes(cause.device) && !otherCable && EACH_OTHER;
  },
  (cause, effect) =>
    is(cause, 'link', 'unreachable') &&
    lostDevice(effect) &&
    cause.peers.some((peer) => effect.peers.includes(peer)) &&
    follows(cause, effect, HOLD_TIMER) &&
    'an access point behind it',
  (cause, effect) => {
    if (!is(cause, 'unreachable', 'restart') || !effect.peers.includes(cause.device)) return false;
    if (!near(cause, effect, HOLD_TIMER)) return false;
    if (effect.kind === 'unreachable') return cause.kind === 'unreachable' && 'one device lies behind the other';
    if (!is(effect, 'link', 'session') || outlasts(cause, effect)) return false;
    const what = effect.kind === 'link' ? 'a link to' : 'a session with';
    return `${what} the device that ${cause.kind === 'restart' ? 'restarted' : 'does not answer'}`;
  },
];

const ANYWHERE: Rule[] = [
  (cause, effect) => {
    if (effect.kind !== 'takeover') return false;
    if (cause.kind === 'restart' && cause.device === effect.device)
      return follows(cause, effect, HOLD_TIMER) && RESTARTED;
    const lost = cause.kind === 'unreachable' ? cause.device : isCable(cause) ? cause.far?.device : undefined;
    const isLost = lost !== undefined && effect.peers.includes(lost);
    return isLost && near(cause, effect, cause.kind === 'link' ? MOMENT : MINUTE) && 'a takeover from the lost device';
  },
  (cause, effect) => {
    const { ring } = aboutOf(cause);
    return (
      ring !== undefined &&
      ring === aboutOf(effect).ring &&
      near(cause, effect, 2 * MOMENT) &&
      `switches of ring ${ring}`
    );
  },
  (cause, effect) => {
    const { site } = cause.state.alert.labels;
    if (site === undefined || site !== effect.state.alert.labels.site || cause.device === effect.device) return false;
    if (is(cause, 'supply') && is(effect, 'supply'))
      return near(cause, effect, AT_ONCE) && `the power of the site ${site}`;
    return isHeat(cause) && isHeat(effect) && near(cause, effect, WARMING) && `the cooling of the site ${site}`;
  },
  (cause, effect) => {
    const { site } = cause.state.alert.labels;
    const together = cause.device === effect.device || (site !== undefined && site === effect.state.alert.labels.site);
    if (cause.kind !== 'mains' || !together) return false;
    // A battery lasts a while, so the devices behind it can fail at any time after the mains.
    const ofMains = effect.kind === 'mains' || effect.part?.name === 'mains';
    const mayBeLater = is(effect, 'restart', 'unreachable') || (ofMains && cause.device === effect.device);
    const fits = mayBeLater
      ? effect.at >= cause.at - MINUTE
      : (ofMains || effect.kind === 'supply') && near(cause, effect, 2 * MOMENT);
    return fits && (site === undefined ? 'the same loss of power' : `the power of the site ${site}`);
  },
];

function sameName(one: string | undefined, other: string | undefined): boolean {
  return one !== undefined && other !== undefined && sameInterfaceName(one, other);
}

export function evidenceBetween(a: Subject, b: Subject): string | undefined {
  for (const rules of [a.device === b.device ? ON_ONE_DEVICE : ACROSS_DEVICES, ANYWHERE]) {
    for (const rule of rules) {
      const evidence = rule(a, b) || rule(b, a);
      if (evidence) return evidence;
    }
  }
  return undefined;
}
