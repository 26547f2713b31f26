import { setMaxListeners } from 'node:events';
import { MINUTE } from '../../core/duration.ts';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import type { EnrichSettings } from '../../snmp/settings.ts';
import { type Names, pollNames } from './poll.ts';

const AT_ONCE = 32;
/** The least time between two polls of a device that its own traps ask for. */
const REST = MINUTE;

/** Polls a fixed set of addresses in the background: all at the start and at each refresh, and one on demand. */
export class Poller {
  private readonly addresses: ReadonlySet<string>;
  private readonly settings: EnrichSettings;
  private readonly log: Log;
  private readonly onNames: (address: string, names: Names) => void;
  private readonly urgent = new Set<string>();
  private readonly due = new Set<string>();
  private readonly running = new Set<string>();
  private readonly hurriedAt = new Map<string, number>();
  private readonly failing = new Set<string>();
  private newFailures: string[] = [];
  private readonly stop = new AbortController();
  private readonly timer: NodeJS.Timeout;

  constructor(
    addresses: ReadonlySet<string>,
    settings: EnrichSettings,
    log: Log,
    onNames: (address: string, names: Names) => void,
  ) {
    this.addresses = addresses;
    this.settings = settings;
    this.log = log;
    this.onNames = onNames;
    setMaxListeners(AT_ONCE, this.stop.signal);
    this.pollAll();
    // Node fires a longer interval at once.
    this.timer = setInterval(() => this.pollAll(), Math.min(settings.refresh, 2 ** 31 - 1)).unref();
  }

  /** Puts a device first in line. Any other address is ignored. */
  hurry(address: string, now: number): void {
    if (!this.addresses.has(address) || this.running.has(address)) return;
    if (now - (this.hurriedAt.get(address) ?? Number.NEGATIVE_INFINITY) < REST) return;
    this.hurriedAt.set(address, now);
    this.urgent.add(address);
    this.fill();
  }

  close(): void {
    clearInterval(this.timer);
    this.stop.abort();
  }

  private pollAll(): void {
    for (const address of this.addresses) if (!this.running.has(address)) this.due.add(address);
    this.fill();
  }

  private fill(): void {
    while (this.running.size < AT_ONCE && !this.stop.signal.aborted) {
      const [address] = this.urgent.size > 0 ? this.urgent : this.due;
      if (address === undefined) break;
      this.urgent.delete(address);
      this.due.delete(address);
      this.running.add(address);
      void this.poll(address);
    }
  }

  private async poll(address: string): Promise<void> {
    try {
      const names = await pollNames(address, this.settings, this.stop.signal);
      this.onNames(address, names);
      this.log.debug(`read the names of ${names.ifName.size} interfaces from ${address}`);
      this.failing.delete(address);
    } catch (error) {
      if (this.stop.signal.aborted) return;
      this.log.debug(`cannot read names from ${address}: ${errorMessage(error)}`);
      if (!this.failing.has(address)) this.newFailures.push(address);
      this.failing.add(address);
    }
    this.running.delete(address);
    this.fill();
    if (this.running.size === 0) this.reportFailures();
  }

  /** One line a round, however many devices are silent. */
  private reportFailures(): void {
    const { length } = this.newFailures;
    if (length === 0) return;
    const some = this.newFailures.slice(0, 5).join(', ') + (length > 5 ? ` and ${length - 5} more` : '');
    this.log.warn(`cannot read interface names from ${some}; check "enrich.community" and the access lists there`);
    this.newFailures = [];
  }
}
