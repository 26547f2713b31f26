import { Burst } from '../routine/burst.ts';
import type { PortHistory } from '../routine/port-history.ts';
import { Uptime } from './uptime.ts';

/** Later releases may add items at the end. */
type Stored = [
  name: string,
  address: string,
  savedAt: number,
  ticks: number,
  ticksAt: number,
  runs: boolean,
  distrustedUntil: number,
  restartedAt: number,
  restarts: number,
  firstRestartAt: number,
  firstVisitAt: number,
  office: boolean,
];

/** What the rules remember of one device, beside its alerts. Times are 0 for never. */
export class DeviceMemory {
  readonly name: string;
  readonly address: string;
  readonly uptime = new Uptime();
  heardAt = 0;
  savedAt = 0;
  /** When its last restart was noticed. */
  restartedAt = 0;
  /** How many restarts have followed each other closely, since `firstRestartAt`. */
  restarts = 0;
  firstRestartAt = 0;

  readonly ports = new Map<string, PortHistory>();
  /** How many of those have had a visit, and when the first visit ended. */
  visitedPorts = 0;
  firstVisitAt = 0;
  /** Its ports have come and gone for long enough to say that it serves desks. */
  office = false;

  // These matter only for seconds, and are not stored.
  readonly linksDown = new Burst();
  readonly linksUp = new Burst();
  readonly poweredOff = new Burst();
  lastRoutineAt = 0;
  sessionLostAt = 0;
  portNamedAt = 0;
  /** When its alerts were last put in doubt, and whether by a restart trap. */
  doubtedAt = 0;
  announced = false;

  constructor(name: string, address: string) {
    this.name = name;
    this.address = address;
  }

  static deviceOf(record: string): { name: string; address: string } {
    const [name, address]: Stored = JSON.parse(record);
    return { name, address };
  }

  encode(): string {
    const { ticks, at, runs, distrustedUntil } = this.uptime;
    const restarts = [this.restartedAt, this.restarts, this.firstRestartAt] as const;
    const head = [this.name, this.address, this.heardAt, ticks, at, runs, distrustedUntil] as const;
    return JSON.stringify([...head, ...restarts, this.firstVisitAt, this.office] satisfies Stored);
  }

  decode(record: string): void {
    const [, , savedAt, ticks, at, runs, distrustedUntil, ...rest]: Stored = JSON.parse(record);
    Object.assign(this.uptime, { ticks, at, runs, distrustedUntil });
    [this.restartedAt, this.restarts, this.firstRestartAt, this.firstVisitAt, this.office] = rest;
    this.heardAt = this.savedAt = savedAt;
  }
}
