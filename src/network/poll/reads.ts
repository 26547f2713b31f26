import { Deadlines } from '../../core/deadlines.ts';
import { MINUTE, SECOND } from '../../core/duration.ts';
import { errorMessage } from '../../core/problem.ts';
import { shortHash } from '../../core/short-hash.ts';
import type { DeviceFacts, InterfaceFacts } from '../topology/facts.ts';
import type { Fleet } from './fleet.ts';
import type { PolledDevice } from './polled-device.ts';
import { TableReader } from './queries.ts';
import { readDevice, readOutline } from './read-device.ts';
import { linksOnly, remember } from './remember.ts';
import { PollError } from './session.ts';

const AT_ONCE = 16;
/** A read that takes longer no longer counts among those, so that slow agents hold up nobody. */
const SLOW_MS = 3 * SECOND;
/** LLDP takes up to 30 s to announce a neighbour, and CDP a minute. These are the pauses between looks for one. */
const LOOKS = [2, 3, 5, 10, 15, 30, 60, 120].map((seconds) => seconds * SECOND);
/** A desk port seldom brings a neighbour that matters, so its looks start here. */
const UNHURRIED = 5;
/** Between two whole reads of a device: for a change that it has shown, a trap, and a port's trap in a large network. */
const REST = { change: 5 * SECOND, trap: MINUTE, port: 15 * MINUTE };

interface Schedule {
  readonly id: string;
  readonly polled: PolledDevice;
  /** Of the next whole read. */
  readAt: number;
  lastReadAt: number;
  /** The next in `LOOKS`, and its time. */
  look: number;
  lookAt: number;
  outline?: string;
  failures: number;
  running: boolean;
}

/** Reads the devices into the model: when they first answer, at each refresh, and when they show a change. */
export class Reads {
  private readonly fleet: Fleet;
  private readonly schedules = new Map<PolledDevice, Schedule>();
  private readonly due = new Deadlines<Schedule>();
  private readonly startedAt = new Map<Schedule, number>();

  constructor(fleet: Fleet) {
    this.fleet = fleet;
  }

  has(polled: PolledDevice): boolean {
    return this.schedules.has(polled);
  }

  read(polled: PolledDevice, cause: keyof typeof REST): void {
    const schedule = this.scheduleOf(polled);
    schedule.readAt = Math.min(schedule.readAt, Math.max(this.fleet.host.now(), schedule.lastReadAt + REST[cause]));
    this.queue(schedule);
  }

  lookForNeighbors(polled: PolledDevice, hurried: boolean): void {
    const schedule = this.scheduleOf(polled);
    schedule.look = Math.min(schedule.look, hurried ? 0 : UNHURRIED);
    schedule.lookAt = Math.min(schedule.lookAt, this.fleet.host.now() + (LOOKS[schedule.look] ?? 0));
    this.queue(schedule);
  }

  advance(now: number): void {
    for (const [schedule, at] of this.startedAt) if (now - at > SLOW_MS) this.startedAt.delete(schedule);
    while (this.startedAt.size < AT_ONCE) {
      const schedule = this.due.take(now);
      if (!schedule) return;
      // One that does not answer is read when it does again.
      if (schedule.polled.status.state === 'answering') void this.run(schedule, now);
    }
  }

  private scheduleOf(polled: PolledDevice): Schedule {
    const schedule = this.schedules.get(polled) ?? {
      id: polled.id,
      polled,
      readAt: this.fleet.host.now(),
      lastReadAt: 0,
      // In a large network, all these looks would take as many requests as the first read.
      look: this.fleet.isLarge ? LOOKS.length - 1 : 0,
      lookAt: Infinity,
      failures: 0,
      running: false,
    };
    this.schedules.set(polled, schedule);
    return schedule;
  }

  private queue(schedule: Schedule): void {
    if (!schedule.running) this.due.set(schedule, Math.min(schedule.readAt, schedule.lookAt));
  }

  private async run(schedule: Schedule, startedAt: number): Promise<void> {
    const { polled } = schedule;
    const { log, now } = this.fleet.host;
    const isWhole = schedule.readAt <= startedAt;
    if (isWhole) schedule.readAt = startedAt + polled.settings.refresh;
    if (schedule.lookAt <= startedAt) schedule.look++;
    schedule.lookAt = Infinity;
    schedule.running = true;
    this.startedAt.set(schedule, startedAt);
    const reader = new TableReader(polled.session);
    try {
      const outline = await readOutline(reader);
      if (isWhole || outline.digest !== schedule.outline) {
        schedule.lastReadAt = startedAt;
        this.learn(polled, await readDevice(reader, polled.device, outline), reader.complete);
        schedule.outline = outline.digest;
      }
    } catch (error) {
      reader.complete = false;
      log[error instanceof PollError ? 'debug' : 'warn'](`cannot read ${polled.id}: ${errorMessage(error)}`);
    }
    schedule.failures = reader.complete ? 0 : schedule.failures + 1;
    if (!reader.complete) schedule.readAt = Math.min(schedule.readAt, now() + REST.change * 2 ** schedule.failures);
    schedule.lookAt = Math.min(schedule.lookAt, now() + (LOOKS[schedule.look] ?? Infinity));
    schedule.running = false;
    this.startedAt.delete(schedule);
    this.queue(schedule);
  }

  private learn(polled: PolledDevice, facts: DeviceFacts, complete: boolean): void {
    const { fleet } = this;
    const leadsToOutage = ({ ifIndex }: InterfaceFacts): boolean =>
      fleet.devices.get(fleet.model.farEnd(polled.id, ifIndex)?.device ?? '')?.status.state === 'unreachable';
    const earlier = polled.links && { ...polled.links, leadsToOutage };
    const unheard = earlier ? remember(facts, complete, earlier, fleet.host.now()) : {};
    fleet.learn(polled, facts, { facts: linksOnly(facts), digest: shortHash(facts), unheard });
  }
}
