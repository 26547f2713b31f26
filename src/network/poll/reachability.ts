import { SECOND } from '../../core/duration.ts';
import { alertId, OWN_DEVICE } from '../../core/model/alert.ts';
import type { Fleet } from './fleet.ts';
import {
  ISOLATED_RULE,
  isolatedAlert,
  REFUSED_RULE,
  refusedAlert,
  some,
  UNREACHABLE_RULE,
  unreachableAlert,
  unreachableId,
} from './poll-alerts.ts';
import type { PolledDevice } from './polled-device.ts';

export const ISOLATED_ID = alertId(ISOLATED_RULE, OWN_DEVICE, {});
const REFUSED_ID = alertId(REFUSED_RULE, OWN_DEVICE, {});
/** After Trapline's isolation, routes to the far devices come back later than those to the near ones. */
const GRACE_IN_TIMEOUTS = 10;
/** Devices that cannot be polled are gathered for this long, to be named together. */
const GATHER_MS = 2 * SECOND;

/** Draws the conclusions from answers and silence: each device's state, and the alerts that follow from it. */
export class Reachability {
  /** When anything last came from any device. */
  contactAt = 0;
  private readonly fleet: Fleet;
  private isolated: boolean;
  private rejoinedAt = 0;
  private unlogged: PolledDevice[] = [];
  private reportAt = Infinity;

  constructor(fleet: Fleet) {
    const { alerts, devices, host } = fleet;
    this.fleet = fleet;
    const anyChecked = [...devices.values()].some(({ settings }) => settings.checks);
    for (const { id, rule, device } of alerts.firing()) {
      const polled = devices.get(device);
      const holds = rule === UNREACHABLE_RULE ? polled?.settings.checks && polled.status.access : anyChecked;
      if (!holds) alerts.end(id, 'rule-removed', host.now(), 'it is no longer checked by polls');
      else if (polled && rule === UNREACHABLE_RULE) alerts.raise(unreachableAlert(polled.device, host.now()));
    }
    this.isolated = alerts.firing().some(({ id }) => id === ISOLATED_ID);
    if (alerts.firing().some(({ id }) => id === REFUSED_ID)) this.reportSoon();
  }

  /** Whether a device's silence would say nothing about that device. */
  isBlindTo({ settings }: PolledDevice): boolean {
    return this.isolated || this.fleet.host.now() < this.rejoinedAt + GRACE_IN_TIMEOUTS * settings.timeout;
  }

  /** True where that is news. */
  answered(polled: PolledDevice): boolean {
    const { fleet } = this;
    const now = fleet.host.now();
    polled.answeredAt = this.contactAt = now;
    if (this.isolated) {
      this.isolated = false;
      this.rejoinedAt = now;
      fleet.alerts.end(ISOLATED_ID, 'cleared', now);
    }
    const { state } = polled.status;
    if (state === 'answering' && polled.proven) return false;
    if (state === 'refusing') this.reportSoon();
    fleet.update(polled, { state: 'answering', problem: undefined, access: polled.session.access.fingerprint });
    fleet.alerts.end(unreachableId(polled.id), 'cleared', now);
    return true;
  }

  /** For a device that is there, or may be, and cannot be polled. */
  unpollable(polled: PolledDevice, state: 'refusing' | 'never-answered', problem: string): void {
    const { fleet } = this;
    if (polled.status.state !== state) {
      this.unlogged.push(polled);
      this.reportSoon();
    }
    fleet.update(polled, { state, problem });
    fleet.alerts.end(unreachableId(polled.id), 'cleared', fleet.host.now(), `it is back, but ${problem}`);
  }

  /** These stayed silent. Others were asked from `since` on, to tell an outage from Trapline's own isolation. */
  silent(devices: readonly PolledDevice[], since: number): void {
    const { fleet } = this;
    const now = fleet.host.now();
    const answering = [...fleet.devices.values()].filter(({ status }) => status.state === 'answering');
    if (this.contactAt < since && answering.length > 1 && !this.isolated && !this.hasLostItsEntries()) {
      const names = (all: PolledDevice[]): string[] => all.map(({ id }) => id);
      const entries = answering.filter(({ links }) => links?.facts.entry);
      this.isolated = true;
      fleet.alerts.raise(isolatedAlert(names(answering), names(entries), now));
    }
    for (const polled of devices) {
      if (this.isBlindTo(polled) || polled.status.state === 'unreachable') continue;
      if (polled.status.state === 'refusing') this.reportSoon();
      fleet.update(polled, { state: 'unreachable', problem: undefined });
      if (polled.settings.checks) fleet.alerts.raise(unreachableAlert(polled.device, now));
    }
  }

  advance(now: number): void {
    if (now < this.reportAt) return;
    const { alerts, devices, host } = this.fleet;
    this.reportAt = Infinity;
    const unlogged = this.unlogged.splice(0);
    for (const problem of new Set(unlogged.flatMap(({ status }) => status.problem ?? []))) {
      const names = unlogged.filter(({ status }) => status.problem === problem).map(({ id }) => id);
      host.log.warn(`cannot poll ${some(names)}: ${problem}`);
    }
    // One that never answered is a matter of setting up, which the log and the list of devices show.
    const lost = [...devices.values()]
      .filter(({ status, settings }) => status.state === 'refusing' && status.access && settings.checks)
      .map(({ id }) => id);
    if (lost.length > 0) alerts.raise(refusedAlert(lost, now));
    else alerts.end(REFUSED_ID, 'cleared', now);
  }

  /** Whether the neighbours' last word was that they had lost each device that Trapline enters the network by. */
  private hasLostItsEntries(): boolean {
    const entries = [...this.fleet.devices.values()].filter(({ links }) => links?.facts.entry);
    const isLost = ({ status, lostAt, answeredAt }: PolledDevice): boolean =>
      status.state === 'unreachable' || lostAt > answeredAt;
    return entries.length > 0 && entries.every(isLost);
  }

  private reportSoon(): void {
    this.reportAt = Math.min(this.reportAt, this.fleet.host.now() + GATHER_MS);
  }
}
