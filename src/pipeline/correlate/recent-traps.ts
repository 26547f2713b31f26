import type { LoadedConfig } from '../../config/loaded-config.ts';
import type { Arrival, TrapEvent } from '../../mib/event.ts';
import type { MibTree } from '../../mib/tree.ts';
import { decodePdu, splitUptime } from '../../snmp/pdu.ts';
import type { SnmpVersion } from '../../snmp/trap.ts';

/** Of the traps' own bytes. Their events take ten to twenty times as much. */
const MAX_BYTES = 2 * 2 ** 20;
/** Once it is full, so many traps pass before it starts again. Traps that never repeat then cost little. */
const MISSES_WHEN_FULL = 100_000;

interface EncodedTrap {
  bytes: Buffer;
  version: SnmpVersion;
  start: number;
  end: number;
}

const shared = new WeakMap<object, RecentTraps>();

/** A storm says the same things again and again. Traps that differ only in sender and time are read once. */
export class RecentTraps {
  private readonly mibs: MibTree;
  /** The first event of each content, as it was before a poll's facts were added. */
  private readonly known = new Map<string, TrapEvent>();
  private bytes = 0;
  private misses = 0;

  private constructor(mibs: MibTree) {
    this.mibs = mibs;
  }

  /** The partitions of a process share one, until a reload. */
  static of(loaded: Pick<LoadedConfig, 'mibs'>): RecentTraps {
    const recent = shared.get(loaded) ?? new RecentTraps(loaded.mibs);
    shared.set(loaded, recent);
    return recent;
  }

  eventOf({ bytes, version, start, end }: EncodedTrap, arrival: Arrival): TrapEvent {
    const split = splitUptime(bytes, version, start, end);
    const known = split && this.known.get(split.content);
    const { receivedAt, source, origin, device } = arrival;
    // The texts of the varbinds depend on the encoding.
    if (known && known.pdu === split.pdu && known.device.encoding === device.encoding) {
      const { pdu, trapOid, notification, trap, module, varbinds, answers } = known;
      const { uptime } = split;
      // In the resolver's order, so that V8 gives all events one shape.
      return {
        receivedAt,
        source,
        origin,
        device,
        version,
        pdu,
        uptime,
        trapOid,
        notification,
        trap,
        module,
        varbinds,
        answers,
      };
    }
    const event = this.mibs.resolve(decodePdu(bytes, version, start, end), arrival);
    if (split && !known && this.makeRoom(split.content.length)) {
      event.answers = new Map();
      this.known.set(split.content, { ...event });
    }
    return event;
  }

  private makeRoom(bytes: number): boolean {
    if (this.bytes + bytes > MAX_BYTES) {
      if (++this.misses < MISSES_WHEN_FULL) return false;
      this.known.clear();
      this.bytes = this.misses = 0;
    }
    this.bytes += bytes;
    return true;
  }
}
