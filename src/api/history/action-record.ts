import { randomUUID } from 'node:crypto';
import { counted } from '../../core/counted.ts';
import { ownAlert } from '../../core/model/alert.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { compileMatch } from '../../dispatch/policy/match.ts';
import type { Match } from '../../dispatch/policy/match-schema.ts';
import { describeMatch } from '../alerts/silence-words.ts';
import type { Caller } from '../auth/caller.ts';
import { HttpError } from '../http-error.ts';
import type { Services } from '../services.ts';

const LISTED = 10_000;
const LONGEST_DETAIL = 4000;

interface Named {
  id: string;
  path: string;
  summary: string;
}

export const devicesOf = (alerts: readonly DispatchedAlert[]): string[] => [
  ...new Set(alerts.map(({ device }) => device)),
];

export async function alertsOfIncident({ cache }: Services, id: string): Promise<DispatchedAlert[]> {
  const found: DispatchedAlert[] = [];
  for (const alert of (await cache.current()).alerts.values()) if (alert.incident === id) found.push(alert);
  return found;
}

const textOf = (value: unknown): string | undefined => (typeof value === 'string' && value !== '' ? value : undefined);

/** Who changed what, when and why. Every change through the API gets one, whatever its route. */
export class ActionRecord {
  /** In place of the request's `comment`. */
  comment: string | undefined;
  /** In place of the operation's summary. */
  title: string | undefined;
  private readonly services: Services;
  private readonly operation: Named;
  private readonly caller: Caller;
  private readonly request: Record<string, unknown>;
  private readonly target: string | undefined;
  private alerts: readonly DispatchedAlert[] = [];
  private match: Match | undefined;
  /** The summary of the incident that the request names. */
  private incident: string | undefined;
  private at = 0;

  constructor(services: Services, operation: Named, caller: Caller, request: Record<string, unknown>, target?: string) {
    this.services = services;
    this.operation = operation;
    this.caller = caller;
    this.request = request;
    this.target = target;
  }

  concerns(alerts: readonly DispatchedAlert[]): void {
    this.alerts = alerts;
  }

  async concernsMatch(match: Match): Promise<void> {
    this.match = match;
    this.concerns(await this.services.alerts.matching({ status: 'firing' }, compileMatch(match)));
  }

  /** Finds what the request is about, before the change alters that. */
  async begin(): Promise<void> {
    const { services, operation, request, target } = this;
    this.at = services.runtime.now();
    if (!services.runtime.history) return;
    if (target && operation.path.startsWith('/incidents/')) {
      this.concerns(await alertsOfIncident(services, target));
      this.incident = (await services.cache.current()).incidents.get(target)?.incident.summary;
    } else if (target && operation.path.startsWith('/alerts/')) {
      const alert = (await services.cache.current()).alerts.get(target);
      this.concerns(alert ? [alert] : []);
    } else if (request.match instanceof Object) {
      // In every body, `match` has the schema of a silence's.
      await this.concernsMatch(request.match as Match);
    }
  }

  async store(answer: unknown): Promise<void> {
    const { services, operation, caller, alerts } = this;
    const { history } = services.runtime;
    if (!history) return;
    const { by, comment, ids: _, ...detail } = this.request;
    const { length } = JSON.stringify(detail);
    const action = {
      id: randomUUID(),
      at: this.at,
      action: operation.id,
      summary: [this.title ?? operation.summary.split(';')[0], this.subject()].filter(Boolean).join(': '),
      by: textOf(by),
      via: caller.name === undefined ? 'stated' : caller.via,
      comment: this.comment ?? textOf(comment),
      target: this.target ?? (answer instanceof Object && 'id' in answer ? textOf(answer.id) : undefined),
      detail: length > '{}'.length && length <= LONGEST_DETAIL ? detail : undefined,
      count: alerts.length,
      alerts: alerts.slice(0, LISTED).map(({ id }) => id),
      devices: [...new Set([...this.devicesMatched(), ...devicesOf(alerts)])].slice(0, LISTED),
    };
    try {
      // The change is made, so the request has not failed. This write waits out an outage of Redis.
      const recorded = history.record(action).catch((error) => services.runtime.store.complain(error));
      await services.ask(() => recorded);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
    }
  }

  private subject(): string | undefined {
    const { alerts, match } = this;
    if (match) return describeMatch(match).join(' ').slice(0, 500);
    if (this.incident) return this.incident;
    const first = alerts.find(({ suppressedBy }) => suppressedBy === undefined) ?? alerts[0];
    return alerts.length > 1 ? `${first?.summary}, and ${counted(alerts.length - 1, 'other alert')}` : first?.summary;
  }

  /** Maintenance of a device or a site is part of its history, also where nothing fires on it. */
  private devicesMatched(): string[] {
    if (!this.match) return [];
    const { entries } = this.services.runtime.loaded().inventory;
    const { device } = this.match;
    const named = Array.isArray(device) ? device.filter((name) => !name.includes('*')) : [];
    const ofDevices = Object.entries(this.match).filter(
      ([name]) => name === 'device' || entries.some(({ labels }) => Object.hasOwn(labels, name)),
    );
    if (ofDevices.length === 0) return named;
    const fits = compileMatch(Object.fromEntries(ofDevices));
    const blank = ownAlert({ rule: '', key: {}, severity: 'info', summary: '' }, 0);
    const listed = entries.flatMap(({ name, labels }) =>
      name && fits({ ...blank, device: name, labels }) ? name : [],
    );
    return [...named, ...listed];
  }
}
