import { SECOND } from '../../core/duration.ts';
import type { InterfaceFacts } from '../topology/facts.ts';
import type { Fleet } from './fleet.ts';
import type { WatchedAlert } from './messages.ts';
import type { PolledDevice } from './polled-device.ts';
import type { Values } from './queries.ts';
import { IF_ADMIN_STATUS, IF_OPER_STATUS, isDown } from './read-interfaces.ts';

/**
 * A device must say a thing twice, this far apart. An agent's answer can be 4 s old, and the trap that makes the finding
 * needless may be on its way.
 */
export const SECOND_LOOK = 5 * SECOND;
/** Of one device; the oldest come first. */
const MAX_CHECKED_ALERTS = 1000;

/** Compares one device's firing alerts, and its links to other devices, with what it says. */
export class Checks {
  private readonly fleet: Fleet;
  private readonly polled: PolledDevice;
  private readonly alerts = new Map<string, WatchedAlert>();
  /** When the device first contradicted an alert, by its id, or had a port down without one, by ifIndex. */
  private readonly doubts = new Map<string | number, number>();

  constructor(fleet: Fleet, polled: PolledDevice) {
    this.fleet = fleet;
    this.polled = polled;
  }

  /** When to look again to settle a doubt; Infinity with none. */
  get secondLookAt(): number {
    return Math.min(...this.doubts.values()) + SECOND_LOOK;
  }

  get hasAlerts(): boolean {
    return this.alerts.size > 0;
  }

  watch(alert: WatchedAlert): void {
    this.doubts.delete(alert.id);
    if (alert.status === 'firing') this.alerts.set(alert.id, alert);
    else this.alerts.delete(alert.id);
    if (alert.about?.kind !== 'link') return;
    const port = this.ports().find(({ ifIndex }) => `${ifIndex}` === alert.about?.ifIndex);
    if (port) this.setReported(port.ifIndex, alert.status !== 'ended');
  }

  /** The next time that this port is found down, that is news. */
  linkCameUp(ifIndex: number): void {
    this.setReported(ifIndex, false);
  }

  /** What it said before a silence, or a restart, counts no more. */
  forgetDoubts(): void {
    this.doubts.clear();
  }

  /** What to ask, and what to do with the answers. `judge` is true where the model no longer has a port's state right. */
  plan(): { oids: string[]; judge(values: Values, askedAt: number): boolean } {
    const alerts = [...this.alerts.values()].slice(0, MAX_CHECKED_ALERTS);
    const ports = this.ports();
    const oids = [
      ...ports.map(({ ifIndex }) => `${IF_OPER_STATUS}.${ifIndex}`),
      ...ports.flatMap(({ ifIndex, state }) =>
        state || this.doubts.has(ifIndex) ? `${IF_ADMIN_STATUS}.${ifIndex}` : [],
      ),
      ...alerts.flatMap(({ questions }) => questions.map(({ oid }) => oid)),
    ];
    const judge = (values: Values, askedAt: number): boolean => {
      const asked = new Set([...alerts.map(({ id }) => id), ...ports.map(({ ifIndex }) => ifIndex)]);
      for (const doubt of this.doubts.keys()) if (!asked.has(doubt)) this.doubts.delete(doubt);
      for (const alert of alerts) if (this.alerts.get(alert.id) === alert) this.judgeAlert(alert, values, askedAt);
      return ports.filter((port) => this.judgePort(port, values, askedAt)).length > 0;
    };
    return { oids: [...new Set(oids)], judge };
  }

  /** Those that lead to another device. */
  private ports(): InterfaceFacts[] {
    const { id, links } = this.polled;
    return (links?.facts.interfaces ?? []).filter(
      ({ ifIndex, neighbors, addresses, lag }) =>
        lag !== undefined ||
        neighbors?.some(({ endStation }) => !endStation) ||
        (addresses && this.fleet.model.farEnd(id, ifIndex)),
    );
  }

  private judgeAlert({ id, address, questions }: WatchedAlert, values: Values, askedAt: number): void {
    const [said] = questions.flatMap(({ oid, name, clear }) =>
      Object.hasOwn(clear, `${values.get(oid)}`) ? `${name} is ${clear[`${values.get(oid)}`]}` : [],
    );
    const since = this.settle(id, said !== undefined, askedAt);
    if (since === undefined) return;
    const reason = `a poll found that ${said}; no recovery trap came`;
    this.fleet.results.findings.push({ kind: 'recovered', address, alert: id, since, reason });
  }

  private judgePort({ ifIndex, state }: InterfaceFacts, values: Values, askedAt: number): boolean {
    const { fleet, polled } = this;
    const status = values.get(`${IF_OPER_STATUS}.${ifIndex}`);
    const down = isDown(status);
    if (status === 1 && polled.status.reported?.includes(ifIndex) && !this.hasLinkAlert(ifIndex)) {
      this.setReported(ifIndex, false);
    }
    const isNews =
      down &&
      values.get(`${IF_ADMIN_STATUS}.${ifIndex}`) !== 2 &&
      !polled.status.reported?.includes(ifIndex) &&
      !this.hasLinkAlert(ifIndex) &&
      !this.isShutAtFarEnd(ifIndex);
    const since = this.settle(ifIndex, isNews, askedAt);
    if (since !== undefined) {
      const reason = 'a poll found it down; no linkDown trap came';
      fleet.results.findings.push({ kind: 'link-down', address: polled.device.address, ifIndex, since, reason });
      this.setReported(ifIndex, true);
    }
    return (down || status === 1) && down !== (state !== undefined);
  }

  private hasLinkAlert(ifIndex: number): boolean {
    return [...this.alerts.values()].some(({ about }) => about?.kind === 'link' && about.ifIndex === `${ifIndex}`);
  }

  private isShutAtFarEnd(ifIndex: number): boolean {
    const { model } = this.fleet;
    const far = model.farEnd(this.polled.id, ifIndex);
    return far?.ifIndex !== undefined && model.interfaceAt(far.device, far.ifIndex)?.state === 'shutdown';
  }

  /** When it was first seen, once it has held for long enough. */
  private settle(doubt: string | number, holds: boolean, askedAt: number): number | undefined {
    const since = this.doubts.get(doubt) ?? askedAt;
    const isSettled = askedAt - since >= SECOND_LOOK;
    if (holds && !isSettled) this.doubts.set(doubt, since);
    else this.doubts.delete(doubt);
    return holds && isSettled ? since : undefined;
  }

  private setReported(ifIndex: number, isReported: boolean): void {
    const { reported = [] } = this.polled.status;
    this.doubts.delete(ifIndex);
    if (reported.includes(ifIndex) === isReported) return;
    const ports = isReported ? [...reported, ifIndex] : reported.filter((other) => other !== ifIndex);
    this.fleet.update(this.polled, { reported: ports.length > 0 ? ports : undefined });
  }
}
