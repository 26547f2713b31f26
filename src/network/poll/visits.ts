import { Deadlines } from '../../core/deadlines.ts';
import { MINUTE, SECOND } from '../../core/duration.ts';
import { errorMessage } from '../../core/problem.ts';
import { SYS_UP_TIME } from '../../snmp/oids.ts';
import { Checks } from './checks.ts';
import { findAccess, PROBLEMS } from './find-access.ts';
import type { Fleet } from './fleet.ts';
import type { PolledDevice } from './polled-device.ts';
import { Probes } from './probes.ts';
import { get } from './queries.ts';
import type { Reachability } from './reachability.ts';
import type { Reads } from './reads.ts';
import { NoAnswer, PollError } from './session.ts';
import { numberOf } from './values.ts';

/** The least pause between two visits of a device, and the pause while it recovers. */
const QUICK = 2 * SECOND;
/** For this long after an outage or a restart, a device with firing alerts is visited at that pace. */
const RECOVERY = MINUTE;
/** No trap can tell of the failure of Trapline's way into the network, so it is visited more often. */
const ENTRY_INTERVAL = 5 * SECOND;
/** Silent devices share this part of the rate. */
const SHARE_OF_SILENT = 0.1;

interface Visit {
  readonly id: string;
  readonly polled: PolledDevice;
  readonly checks: Checks;
  /** The earliest time that the next one has been asked for. */
  dueAt: number;
  startedAt: number;
  running: boolean;
  recoveringUntil: number;
  /** When all its credentials were last tried. */
  searchedAt: number;
  uptime?: number | undefined;
}

/** Asks each device, at a slow pace and sooner when in doubt, for its uptime, its links and the state of its alerts. */
export class Visits {
  readonly probes: Probes;
  private readonly fleet: Fleet;
  private readonly reachability: Reachability;
  private readonly reads: Reads;
  private readonly visits = new Map<PolledDevice, Visit>();
  private readonly due = new Deadlines<Visit>();
  private readonly silent = new Set<PolledDevice>();
  private running = 0;

  constructor(fleet: Fleet, reachability: Reachability, reads: Reads) {
    this.fleet = fleet;
    this.reachability = reachability;
    this.reads = reads;
    this.probes = new Probes(fleet, reachability, {
      answered: (polled) => this.answered(polled),
      ignored: (polled) => this.searchAside(polled),
      revisit: (polled) => this.hurry(polled),
    });
    const start = fleet.host.now();
    for (const polled of fleet.devices.values()) {
      const checks = new Checks(fleet, polled);
      const times = { dueAt: Infinity, startedAt: 0, recoveringUntil: 0, searchedAt: start };
      const visit = { id: polled.id, polled, checks, running: false, ...times };
      this.schedule(visit, start + (this.visits.size * 2 * SECOND) / fleet.rate);
      this.visits.set(polled, visit);
    }
  }

  checksOf(polled: PolledDevice): Checks | undefined {
    return this.visits.get(polled)?.checks;
  }

  hurry(polled: PolledDevice, rest = QUICK): void {
    const visit = this.visits.get(polled);
    if (visit) this.schedule(visit, visit.startedAt + rest);
  }

  /** Its recovery traps were likely sent before there was a route for them. If it `wasAway`, so were its neighbours'. */
  recovering(polled: PolledDevice, wasAway: boolean): void {
    const visit = this.visits.get(polled);
    if (visit) visit.recoveringUntil = this.fleet.host.now() + RECOVERY;
    this.hurry(polled);
    this.reads.lookForNeighbors(polled, true);
    if (!wasAway) return;
    this.reads.read(polled, 'change');
    for (const neighbor of this.fleet.neighborsOf(polled)) this.recovering(neighbor, false);
  }

  advance(now: number): void {
    // Those that wait for an answer are bounded, so that a probe never queues behind thousands.
    while (this.running < this.fleet.rate) {
      const visit = this.due.take(now);
      if (!visit) break;
      void this.run(visit, now);
    }
    this.probes.advance(now);
  }

  private schedule(visit: Visit, at: number): void {
    visit.dueAt = Math.min(visit.dueAt, at);
    if (!visit.running) this.due.set(visit, visit.dueAt);
  }

  private async run(visit: Visit, now: number): Promise<void> {
    const { polled } = visit;
    Object.assign(visit, { running: true, startedAt: now, dueAt: Infinity });
    this.running++;
    try {
      await (polled.proven ? this.check(visit) : this.search(visit));
    } catch (error) {
      this.complain(polled, error);
    }
    this.running--;
    visit.running = false;
    this.schedule(visit, Math.min(now + this.pauseAfter(visit), visit.checks.secondLookAt));
  }

  private pauseAfter({ polled, checks, recoveringUntil, startedAt }: Visit): number {
    const { interval, refresh, checks: isChecked } = polled.settings;
    const { state, since } = polled.status;
    const usual = isChecked ? interval : refresh;
    if (this.silent.has(polled)) {
      const shared = (this.silent.size * 2 * SECOND) / (this.fleet.rate * SHARE_OF_SILENT);
      const lasted = state === 'answering' ? 0 : startedAt - since;
      // Each poll with wrong credentials makes the device log it, or send a trap.
      if (state === 'refusing' || state === 'never-answered') return Math.max(QUICK, Math.min(lasted / 2, 10 * usual));
      return Math.min(usual, Math.max(QUICK, shared, lasted / 100));
    }
    if (!isChecked) return usual;
    if (startedAt < recoveringUntil && checks.hasAlerts) return Math.min(usual, QUICK);
    // In a large network, the visits of all the others show it as soon.
    const isWatched = polled.links?.facts.entry && !this.fleet.isLarge;
    return isWatched ? Math.min(usual, ENTRY_INTERVAL) : usual;
  }

  private async check(visit: Visit): Promise<void> {
    const { polled, checks, startedAt } = visit;
    const plan = polled.settings.checks && !this.silent.has(polled) ? checks.plan() : undefined;
    try {
      const values = await get(polled.session, [SYS_UP_TIME, ...(plan?.oids ?? [])]);
      const uptime = numberOf(values.get(SYS_UP_TIME));
      const restarted = uptime !== undefined && uptime < (visit.uptime ?? 0);
      visit.uptime = uptime;
      this.answered(polled);
      if (restarted) {
        checks.forgetDoubts();
        this.recovering(polled, true);
      } else if (plan?.judge(values, startedAt)) {
        this.reads.read(polled, 'change');
      }
    } catch (error) {
      if (!(error instanceof PollError)) throw error;
      checks.forgetDoubts();
      // It has answered another request since, so only this one was lost, or too much for it.
      if (polled.answeredAt > startedAt) return;
      await this.missed(visit, error);
    }
  }

  private async missed(visit: Visit, error: PollError): Promise<void> {
    const { polled, startedAt } = visit;
    const { state } = polled.status;
    this.silent.add(polled);
    if (!(error instanceof NoAnswer) || state === 'refusing') {
      await this.search(visit);
    } else if (state !== 'unreachable') {
      this.probes.doubt(polled, false);
    } else if (startedAt - visit.searchedAt >= 2 * polled.settings.interval) {
      // It may be back with other credentials.
      this.searchAside(polled);
    }
  }

  /** A search is slow, and the visits go on meanwhile. */
  private searchAside(polled: PolledDevice): void {
    const visit = this.visits.get(polled);
    if (visit) this.search(visit).catch((error: unknown) => this.complain(polled, error));
  }

  private complain({ id }: PolledDevice, error: unknown): void {
    this.fleet.host.log.warn(`cannot poll ${id}: ${errorMessage(error)}`);
  }

  private async search(visit: Visit): Promise<void> {
    const { polled } = visit;
    const startedAt = this.fleet.host.now();
    visit.searchedAt = startedAt;
    const outcome = await findAccess(polled);
    if (outcome && 'session' in outcome) {
      polled.session = outcome.session;
      this.answered(polled);
      return;
    }
    if (polled.answeredAt > startedAt) return;
    this.silent.add(polled);
    const { state, access } = polled.status;
    if (outcome) this.reachability.unpollable(polled, 'refusing', outcome.refusal);
    else if (state === 'unreachable') return;
    else if (polled.heardAt > startedAt) this.reachability.unpollable(polled, 'refusing', PROBLEMS.onlyTraps);
    else if (polled.proven) this.probes.doubt(polled, false);
    else if (access !== undefined) this.reachability.unpollable(polled, 'refusing', PROBLEMS.edited);
    else this.reachability.unpollable(polled, 'never-answered', PROBLEMS.never);
  }

  private answered(polled: PolledDevice): void {
    const wasSilent = this.silent.delete(polled);
    const isNews = this.reachability.answered(polled);
    if (!this.reads.has(polled)) this.reads.read(polled, 'change');
    if ((wasSilent || isNews) && polled.links) this.recovering(polled, true);
    else if (isNews) this.reads.read(polled, 'change');
  }
}
