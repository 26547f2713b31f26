import { isDeepStrictEqual } from 'node:util';
import { type Alert, type AlertChange, alertId, ownAlert, type Resolution, resolved } from '../../core/model/alert.ts';
import type { Device } from '../../core/model/device.ts';
import type { Records } from '../../core/records.ts';
import { ALERT } from './status.ts';

export const UNREACHABLE_RULE = 'device-unreachable';
export const ISOLATED_RULE = 'trapline-isolated';
export const REFUSED_RULE = 'trapline-polls-refused';
export const POLLER_RULES: readonly string[] = [UNREACHABLE_RULE, ISOLATED_RULE, REFUSED_RULE];

/** The alerts that the poller owns. */
export class PollAlerts {
  private readonly byId = new Map<string, Alert>();
  private readonly write: (key: string, value: string | null) => void;
  private changes: AlertChange[] = [];

  constructor(records: Records, write: PollAlerts['write']) {
    this.write = write;
    for (const [key, record] of records) {
      if (key.startsWith(ALERT)) this.byId.set(key.slice(ALERT.length), JSON.parse(record));
    }
  }

  firing(): Alert[] {
    return [...this.byId.values()];
  }

  /** One that is firing only takes the new summary and labels. */
  raise(alert: Alert): void {
    const before = this.byId.get(alert.id);
    if (before?.summary === alert.summary && isDeepStrictEqual(before.labels, { ...alert.labels })) return;
    const raised = { ...alert, labels: { ...alert.labels }, firstSeen: before?.firstSeen ?? alert.firstSeen };
    this.byId.set(alert.id, raised);
    this.write(ALERT + alert.id, JSON.stringify(raised));
    this.changes.push({ at: alert.lastSeen, alert: raised });
  }

  end(id: string, resolution: Resolution, now: number, reason?: string): void {
    const alert = this.byId.get(id);
    if (!alert) return;
    this.byId.delete(id);
    this.write(ALERT + id, null);
    this.changes.push({ at: now, alert: { ...resolved(alert, resolution, now), reason } });
  }

  get changed(): boolean {
    return this.changes.length > 0;
  }

  takeChanges(): AlertChange[] {
    return this.changes.splice(0);
  }
}

export function unreachableId(name: string): string {
  return alertId(UNREACHABLE_RULE, name, {});
}

export function unreachableAlert({ name, address, labels }: Device, now: number): Alert {
  const common = ownAlert({ rule: UNREACHABLE_RULE, key: {}, severity: 'critical', summary: '' }, now);
  const summary = `${name} is unreachable`;
  return { ...common, id: unreachableId(name), device: name, address, labels, summary, about: { kind: 'unreachable' } };
}

export function isolatedAlert(silent: readonly string[], entries: readonly string[], now: number): Alert {
  const [entry] = entries;
  const cause = entries.length === 1 ? `${entry}, its way into the network, is down or this host` : 'this host';
  const summary = `Trapline reaches none of its ${silent.length} devices: ${cause} is cut off. Silent: ${some(silent)}`;
  return ownAlert({ rule: ISOLATED_RULE, key: {}, severity: 'critical', summary }, now);
}

export function refusedAlert(names: readonly string[], now: number): Alert {
  const verb = names.length === 1 ? 'no longer takes' : 'no longer take';
  const summary = `${some(names)} ${verb} Trapline's polls: check the community or user in "poll", and the access lists`;
  return ownAlert({ rule: REFUSED_RULE, key: {}, severity: 'warning', summary }, now);
}

export function some(names: readonly string[]): string {
  return names.slice(0, 8).join(', ') + (names.length > 8 ? ` and ${names.length - 8} more` : '');
}
