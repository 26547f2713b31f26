import type { Records, Writes } from '../../core/records.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { DeviceMemory } from './device-memory.ts';
import { LONGEST_DELAY, longestDelayOf, TICK } from './uptime.ts';

/** The marks of the last few informs, whose retries a reload or a restart of Trapline is most likely to fall between. */
const ORDER = 'order';
const STORED_MARKS = 32;
/** Between one and two times this many keys are remembered. */
const GENERATION = 50_000;

type Role = 'raise' | 'clear';

/** The newest trap of one key. */
export interface Mark {
  role: Role;
  ticks: number;
  at: number;
  /** The uptime of the last trap of the other role. */
  otherTicks: number;
  /** Of the maps that it was last put in. */
  generation: number;
}

type StoredMark = [device: string, rule: string, key: string, role: Role, ticks: number, at: number];

/** By device, then rule, then key. */
type Marks = Map<string, Map<string, Map<string, Mark>>>;

/** Knows by sysUpTime when a raise or a clear arrives after a trap that its device sent later. */
export class TrapOrder {
  private young: Marks = new Map();
  private old: Marks = new Map();
  private generation = 0;
  private size = 0;
  private youngSince = 0;
  private readonly informs: StoredMark[];
  private unsaved = false;

  constructor(records: Records) {
    this.informs = JSON.parse(records.get(ORDER) ?? '[]');
    for (const [device, rule, key, role, ticks, at] of this.informs)
      this.add(device, rule, key, { role, ticks, at, otherTicks: 0, generation: 0 });
  }

  /**
   * Takes note of the trap, or returns the role of the later one that has overtaken it. The key's tracked alert, where
   * there is one, keeps its mark at hand, which spares a storm the search.
   */
  overtakenBy(
    event: TrapEvent,
    memory: DeviceMemory,
    rule: string,
    key: string,
    role: Role,
    tracked: { mark: Mark | undefined } | undefined,
  ): Role | undefined {
    const { uptime: ticks, receivedAt: at, pdu } = event;
    if (!ticks) return undefined;
    const { name } = memory;
    const young =
      tracked?.mark?.generation === this.generation ? tracked.mark : this.young.get(name)?.get(rule)?.get(key);
    const known = young ?? this.old.get(name)?.get(rule)?.get(key);
    if (known && isBefore(event, ticks, role, known) && known.at >= memory.restartedAt && memory.uptime.isTrusted(at))
      return known.role;
    if (pdu === 'inform' && known?.ticks !== ticks) this.store([name, rule, key, role, ticks, at]);
    const mark = known ?? { role, ticks, at, otherTicks: 0, generation: 0 };
    if (mark.role !== role) mark.otherTicks = mark.ticks;
    mark.role = role;
    mark.ticks = ticks;
    mark.at = at;
    if (!young) this.add(name, rule, key, mark);
    if (tracked) tracked.mark = mark;
    return undefined;
  }

  moveWritesTo(writes: Writes): void {
    if (this.unsaved) writes.set(ORDER, JSON.stringify(this.informs));
    this.unsaved = false;
  }

  private store(mark: StoredMark): void {
    if (this.informs.push(mark) > STORED_MARKS) this.informs.shift();
    this.unsaved = true;
  }

  private add(device: string, rule: string, key: string, mark: Mark): void {
    if (++this.size > GENERATION || mark.at - this.youngSince > LONGEST_DELAY) {
      [this.old, this.young, this.size, this.youngSince] = [this.young, new Map(), 1, mark.at];
      this.generation++;
    }
    mark.generation = this.generation;
    const rules = this.young.get(device) ?? new Map();
    this.young.set(device, rules.set(rule, (rules.get(rule) ?? new Map()).set(key, mark)));
  }
}

function isBefore({ receivedAt, pdu }: TrapEvent, ticks: number, role: Role, mark: Mark): boolean {
  const earlier = ((mark.ticks - ticks) >>> 0) * TICK;
  const since = receivedAt - mark.at;
  if (earlier === 0 || earlier + since > longestDelayOf(pdu)) return false;
  // So small an uptime may be that of a restart.
  if (ticks * TICK <= earlier + since) return false;
  // A sender that plays the same few traps again and again has no clock.
  return pdu === 'inform' || role === mark.role || ticks !== mark.otherTicks;
}
