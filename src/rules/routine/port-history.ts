import { DAY, HOUR, MINUTE } from '../../core/duration.ts';
import type { Judgement } from '../rule.ts';

// A desk port has visits: it comes up after hours away, and goes down again within a day or so. An uplink has none.

/** A shorter absence is a bounce, a lunch break or a repair. */
const SHORTEST_ABSENCE = 2 * HOUR;
const SHORTEST_VISIT = 10 * MINUTE;
const LONGEST_VISIT = 36 * HOUR;
/** Visits that end closer together than this are of one day. */
const VISITS_APART = 12 * HOUR;

/** What one port has done. Times are 0 for never. */
export interface PortHistory {
  readonly id: string;
  /** As its traps give it, to know when its ifIndex has passed to another interface. */
  name: string;
  up: boolean;
  changedAt: number;
  /** When its present or last stay began. */
  arrivedAt: number;
  visits: number;
  lastVisitAt: number;
  /** This stay began in a way that an uplink's can: with a restart, with many ports, or after its first outage. */
  unclear: boolean;
  /** It has gone down during this stay, and that was not routine. */
  told: boolean;
  /** It had only ever been up when it went down, on a switch whose desks were known. */
  failed: boolean;
  /** A routing session or a ring runs over it. */
  carries: boolean;
}

const FLAGS = ['up', 'unclear', 'told', 'failed', 'carries'] as const;

export function newPort(id: string): PortHistory {
  return decodePort(id, '[0,0,0,0,0,""]');
}

/** Later releases may add items at the end. */
export function encodePort(port: PortHistory): string {
  const flags = FLAGS.reduce((sum, flag, bit) => sum | (Number(port[flag]) << bit), 0);
  return JSON.stringify([flags, port.changedAt, port.arrivedAt, port.visits, port.lastVisitAt, port.name]);
}

export function decodePort(id: string, record: string): PortHistory {
  const [flags, changedAt, arrivedAt, visits, lastVisitAt, name] = JSON.parse(record);
  const [up = false, unclear = false, told = false, failed = false, carries = false] = FLAGS.map(
    (_, bit) => (flags & (1 << bit)) !== 0,
  );
  return { id, name, up, changedAt, arrivedAt, visits, lastVisitAt, unclear, told, failed, carries };
}

/** `withOthers` is whether a restart or many ports at once explain it. */
export function cameUp(port: PortHistory, now: number, withOthers: boolean): void {
  const away = now - port.changedAt;
  if (away >= SHORTEST_ABSENCE) {
    const repaired = port.arrivedAt === 0 && away < DAY;
    port.unclear = withOthers || port.up || repaired;
    port.told = false;
    port.arrivedAt = now;
  }
  port.up = true;
  port.changedAt = now;
}

/** Returns whether that ended a visit. */
export function wentDown(port: PortHistory, now: number): boolean {
  const { arrivedAt, lastVisitAt } = port;
  const stay = now - arrivedAt;
  port.up = false;
  port.changedAt = now;
  const isVisit =
    stay >= SHORTEST_VISIT && stay <= LONGEST_VISIT && arrivedAt > lastVisitAt && now - lastVisitAt >= VISITS_APART;
  if (!isVisit) return false;
  port.visits++;
  port.lastVisitAt = now;
  return true;
}

export const notRoutine = (why: string): Judgement => ({ routine: false, why });

export const ONLY_EVER_UP = notRoutine('this port has not been seen to come and go');
export const TOO_EARLY = notRoutine("too few of its device's ports have been seen to come and go yet");

/** What a port's past says of its going down now. `neighbors` is how many of its device's ports are desks, if enough. */
export function judgeByHistory(
  port: PortHistory | undefined,
  neighbors: number,
  office: boolean,
  now: number,
): Judgement {
  if (!port || port.arrivedAt === 0) return ONLY_EVER_UP;
  const { visits } = port;
  const stay = now - port.arrivedAt;
  const habit = visits >= (neighbors > 0 && !port.failed ? 2 : 3);
  if (stay > (habit ? 14 * DAY : visits > 0 ? 3 * DAY : LONGEST_VISIT))
    return notRoutine(`this port had stayed up for ${Math.round(stay / DAY)} days`);
  if (habit) return { routine: true, why: `a desk port: it has come and gone on ${visits} days` };
  if (port.failed) return notRoutine('this port has failed before, and has no habit of coming and going');
  if (port.unclear) return notRoutine('this port came up with a restart, a repair or many others, as an uplink does');
  if (neighbors === 0 || (port.told && !office)) return TOO_EARLY;
  if (port.told) return notRoutine('this port failed a short while ago too');
  return likeItsNeighbors(neighbors);
}

export function likeItsNeighbors(neighbors: number): Judgement {
  return { routine: true, why: `a desk port: it came and went, as ${neighbors} ports of its device do` };
}
