import { DAY, formatDuration, HOUR, MINUTE, SECOND } from '../../core/duration.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { SNMP_TRAPS } from '../../snmp/oids.ts';
import type { Match } from '../rule.ts';
import type { RuleSettings } from '../settings.ts';
import type { DeviceMemories } from './device-memories.ts';
import type { DeviceMemory } from './device-memory.ts';
import type { Doubts } from './doubts.ts';
import { longestDelayOf, TICK, type UptimeVerdict } from './uptime.ts';

const COLD_START = `${SNMP_TRAPS}.1`;
const WARM_START = `${SNMP_TRAPS}.2`;

/** No device restarts faster, so signs of a restart within this time are of one. */
const SHORTEST_RESTART = 20 * SECOND;
/** A restart trap comes within this time of the boot. */
const LONGEST_BOOT = 15 * MINUTE;
/** Restarts no further apart than this are counted together. */
const RESTARTS_APART = 6 * HOUR;
/** A steady uptime is stored this often. An older one only makes a restart easier to believe. */
const SAVE_EVERY = 10 * MINUTE;

/** Notices that a device has restarted, by its trap or by its uptime. */
export class Restarts {
  private readonly settings: RuleSettings['stale'];
  private readonly memories: DeviceMemories;
  private readonly doubts: Doubts;

  constructor(settings: RuleSettings['stale'], memories: DeviceMemories, doubts: Doubts) {
    this.settings = settings;
    this.memories = memories;
    this.doubts = doubts;
  }

  /** Whether the trap is the first sign of a restart. */
  notice(event: TrapEvent, matches: readonly Match[], memory: DeviceMemory, now: number): boolean {
    const verdict = this.readUptime(event, memory, now);
    const announced = announcesRestart(event, matches);
    if (verdict === 'jumped' && !announced) this.doubts.withdraw(memory.name, now);
    if (!announced && verdict !== 'restarted') return false;

    const uptime = (event.uptime ?? 0) * TICK;
    // A device reports its links before it reports its start, and those reports are not in doubt.
    const bootedAt = verdict === 'steady' && uptime < LONGEST_BOOT ? now - uptime : now;
    const isNew = verdict === 'restarted' || memory.restartedAt < bootedAt - SHORTEST_RESTART;
    if (isNew) this.count(memory, now);
    const { afterRestart } = this.settings;
    // An uptime alone may be that of a second agent or a relay, and the next trap with the old one will show that.
    const grace = announced ? afterRestart : Math.max(afterRestart, DAY);
    const fromUptime = verdict === 'restarted' || verdict === 'jumped';
    const sureBefore = fromUptime ? now : Math.min(bootedAt, now - SHORTEST_RESTART);
    if (afterRestart > 0 && (isNew || memory.doubtedAt < now - SECOND || !memory.announced)) {
      this.doubts.raise(memory, { before: bootedAt, sureBefore, until: now + grace, announced }, now);
      memory.doubtedAt = now;
    }
    memory.announced = announced;
    if (announced && verdict === 'jumped') memory.uptime.distrustedUntil = 0;
    return isNew;
  }

  private readUptime({ uptime, pdu }: TrapEvent, memory: DeviceMemory, now: number): UptimeVerdict {
    if (!uptime || !this.settings.uptime) return 'unknown';
    const { runs, at, distrustedUntil } = memory.uptime;
    const verdict = memory.uptime.read(uptime, now, longestDelayOf(pdu));
    const changed = at === 0 || (!runs && memory.uptime.runs) || (verdict === 'jumped' && distrustedUntil <= now);
    if (changed || now - memory.savedAt > SAVE_EVERY) this.memories.save(memory);
    return verdict;
  }

  private count(memory: DeviceMemory, now: number): void {
    if (now - memory.restartedAt > RESTARTS_APART) [memory.restarts, memory.firstRestartAt] = [0, now];
    memory.restarts++;
    memory.restartedAt = now;
    this.memories.save(memory);
  }
}

function announcesRestart({ trapOid }: TrapEvent, matches: readonly Match[]): boolean {
  for (const { rule, role } of matches) if (rule.kind === 'restart' && role === 'raise') return true;
  return trapOid === COLD_START || trapOid === WARM_START;
}

/** For a restart's alert that fires anew, or whose last raise was at `lastSeen`. Each doubling is news. */
export function repeatedRestarts(memory: DeviceMemory, lastSeen: number | undefined): string | undefined {
  const { restarts, restartedAt, firstRestartAt } = memory;
  if (restarts < 2) return undefined;
  if (lastSeen !== undefined && (lastSeen >= restartedAt || !Number.isInteger(Math.log2(restarts)))) return undefined;
  return `it has restarted ${restarts} times in ${roughly(restartedAt - firstRestartAt)}`;
}

export function roughly(duration: number): string {
  const unit = [DAY, HOUR, MINUTE].find((one) => duration >= 2 * one) ?? SECOND;
  return formatDuration(Math.round(duration / unit) * unit);
}
