import type { Fleet } from './fleet.ts';
import type { PolledDevice } from './polled-device.ts';
import { ping } from './queries.ts';
import type { Reachability } from './reachability.ts';
import { NoAnswer } from './session.ts';
import type { Patience } from './transport.ts';

/** Tries are half a timeout apart: a second, by default. Routing reconverges within the fewest of these. */
const TRIES = { afterSign: 6, least: 5, unprompted: 10 };
/** How many devices around a silent one are asked at once. Those that are silent too widen the search. */
const SPREAD = 200;
const WITNESSES = 5;

interface Probe extends Patience {
  tried: number;
  startedAt: number;
  /** When the search began that this is part of. */
  since?: number | undefined;
}

export interface ProbeOutcomes {
  answered(polled: PolledDevice): void;
  /** It is there, and does not answer the poll. */
  ignored(polled: PolledDevice): void;
  /** It, or a neighbour of it, is silent. */
  revisit(polled: PolledDevice): void;
}

/** Finds out quickly whether a device in doubt is down, and who else is, so that their alerts are raised together. */
export class Probes {
  private readonly fleet: Fleet;
  private readonly reachability: Reachability;
  private readonly outcomes: ProbeOutcomes;
  private readonly running = new Map<PolledDevice, Probe>();
  private readonly waiting = new Map<PolledDevice, Probe>();
  private readonly failed = new Map<PolledDevice, Probe>();
  private concludeAt = Infinity;

  constructor(fleet: Fleet, reachability: Reachability, outcomes: ProbeOutcomes) {
    this.fleet = fleet;
    this.reachability = reachability;
    this.outcomes = outcomes;
  }

  /** With no sign from a neighbour, an agent that is merely busy gets longer. */
  doubt(polled: PolledDevice, afterSign: boolean): void {
    this.start(polled, afterSign ? TRIES.afterSign : TRIES.unprompted);
  }

  advance(now: number): void {
    if (this.failed.size === 0 || (this.running.size > 0 && now < this.concludeAt)) return;
    const silent = [...this.failed].filter(([polled, { startedAt }]) => polled.answeredAt <= startedAt);
    this.failed.clear();
    this.concludeAt = Infinity;
    if (silent.length === 0) return;
    this.reachability.silent(
      silent.map(([polled]) => polled),
      silent.reduce((latest, [, { since = 0 }]) => Math.max(latest, since), 0),
    );
    for (const [polled] of silent) this.outcomes.revisit(polled);
  }

  private start(polled: PolledDevice, tries: number, since?: number): void {
    const open = this.running.get(polled) ?? this.waiting.get(polled);
    if (open) open.tries = Math.min(open.tries, open.tried + tries);
    if (open || this.failed.has(polled) || !polled.proven || !polled.settings.checks) return;
    if (polled.status.state === 'unreachable' || this.reachability.isBlindTo(polled)) return;
    this.waiting.set(polled, { tries, wait: polled.settings.timeout / 2, tried: 0, startedAt: 0, since });
    this.fill();
  }

  /** More at once would outrun the rate, and slow them all. */
  private fill(): void {
    for (const [polled, probe] of this.waiting) {
      if (this.running.size >= this.fleet.rate / 2) return;
      this.waiting.delete(polled);
      if (this.reachability.isBlindTo(polled)) continue;
      this.running.set(polled, probe);
      void this.run(polled, probe);
    }
  }

  private async run(polled: PolledDevice, probe: Probe): Promise<void> {
    const { now } = this.fleet.host;
    const { session } = polled;
    let alive: Promise<boolean> | undefined;
    probe.startedAt = now();
    probe.onRetry = (tried) => {
      probe.tried = tried;
      if (tried === 1) this.spread(polled, probe);
      if (tried === 3) alive = session.isAlive({ tries: 2, wait: probe.wait });
    };
    const error = await ping(session, probe).then(
      () => undefined,
      (failure: unknown) => failure,
    );
    const isAlive = error instanceof NoAnswer && (await alive);
    this.running.delete(polled);
    // A device that is cut off can still get a last trap out.
    const stillSends = polled.heardAt > probe.startedAt + 3 * probe.wait;
    if (error === undefined) {
      this.outcomes.answered(polled);
    } else if (isAlive || stillSends || !(error instanceof NoAnswer)) {
      this.outcomes.ignored(polled);
    } else {
      this.failed.set(polled, probe);
      this.concludeAt = Math.min(this.concludeAt, now() + probe.wait);
    }
    this.fill();
  }

  /** Asks whatever could lie behind a silent device, nearest first, and a few others as witnesses. */
  private spread(silent: PolledDevice, probe: Probe): void {
    const { fleet } = this;
    const isFirst = probe.since === undefined;
    probe.since ??= fleet.host.now();
    const { since } = probe;
    const isOpen = (polled: PolledDevice): boolean =>
      polled.answeredAt < since && (isFirst || !(this.running.has(polled) || this.waiting.has(polled)));
    const found = new Set([silent]);
    for (const polled of found) {
      if (found.size > SPREAD) break;
      for (const neighbor of fleet.neighborsOf(polled)) if (isOpen(neighbor)) found.add(neighbor);
    }
    found.delete(silent);
    for (const polled of [...(isFirst ? this.witnesses() : []), ...found]) {
      if (polled !== silent && polled.status.state === 'answering') {
        this.start(polled, Math.max(TRIES.least, probe.tries - 1), since);
      }
    }
    // The port that leads to it may be down, and its trap lost.
    for (const neighbor of fleet.neighborsOf(silent)) {
      if (isFirst || neighbor.answeredAt >= since) this.outcomes.revisit(neighbor);
    }
  }

  /** Those that Trapline is nearest to, and some from all over the inventory. */
  private witnesses(): PolledDevice[] {
    const answering = [...this.fleet.devices.values()].filter(({ status }) => status.state === 'answering');
    const step = Math.ceil(answering.length / WITNESSES);
    const entries = answering.filter(({ links }) => links?.facts.entry).slice(0, WITNESSES);
    return [...entries, ...answering.filter((_, at) => at % step === 0)];
  }
}
