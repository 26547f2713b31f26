import { type Alert, alertId } from '../../core/model/alert.ts';
import type { Labels } from '../../core/model/device.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError } from '../../core/problem.ts';
import { compileMatch, isField, readerOf } from './match.ts';
import type { AggregateSettings } from './settings.ts';

/** The device of an aggregate that is not counted by device. */
const NETWORK = 'network';
const PLACEHOLDER = /\{\{\s*([^{}]*?)\s*\}\}/g;

export interface Extent {
  alerts: number;
  devices: number;
}

export interface Aggregate {
  id: string;
  /** It fires when both are reached. */
  threshold: Extent;
  within: number;
  suppress: boolean;
  /** The values of `by`; undefined for an alert that it does not count. */
  keyOf(alert: Alert): Labels | undefined;
  alertIdOf(key: Labels): string;
  alertOf(key: Labels, extent: Extent, firstSeen: number, lastSeen: number): Alert;
}

/** Throws an InputError. */
export function compileAggregate(settings: AggregateSettings): Aggregate {
  const { id, match, by = [], alerts, devices, within, severity = 'major', suppress = true, runbook } = settings;
  if (match === undefined) throw new InputError('missing: "match", the alerts to count');
  if (within === undefined) throw new InputError('missing: "within", a duration such as 2m');
  if (alerts === undefined && devices === undefined) throw new InputError('missing: "alerts" or "devices", a number');
  const summary = settings.summary ?? defaultSummary(id, by);
  const known = ['alerts', 'devices', 'count', ...by];
  for (const [whole, name = ''] of summary.matchAll(PLACEHOLDER)) {
    if (known.includes(name)) continue;
    throw new InputError(`the summary has ${whole}, but only ${known.join(', ')} are known${didYouMean(name, known)}`);
  }
  const counts = compileMatch(match);
  const readers = by.map((name) => ({ name, read: readerOf(name) }));
  const deviceOf = (key: Labels): string => key.device ?? NETWORK;
  const alertIdOf = (key: Labels): string => alertId(id, deviceOf(key), key);

  return {
    id,
    threshold: { alerts: alerts ?? 1, devices: devices ?? 1 },
    within,
    suppress,
    alertIdOf,
    keyOf(alert) {
      if (!counts(alert)) return undefined;
      const values = readers.map(({ name, read }) => [name, read(alert) ?? '']);
      return values.every(([, value]) => value) ? Object.fromEntries(values) : undefined;
    },
    alertOf(key, extent, firstSeen, lastSeen) {
      const values: Record<string, string | number> = { ...key, ...extent, count: extent.alerts };
      const labels = Object.fromEntries(Object.entries(key).filter(([name]) => !isField(name)));
      return {
        id: alertIdOf(key),
        rule: id,
        device: deviceOf(key),
        key,
        status: 'firing',
        severity,
        summary: summary.replace(PLACEHOLDER, (_, name: string) => String(values[name])),
        count: extent.alerts,
        flapping: false,
        firstSeen,
        lastSeen,
        labels: { ...labels, ...settings.labels },
        runbook,
      };
    },
  };
}

function defaultSummary(id: string, by: string[]): string {
  const where = by.includes('device') ? '' : ' on {{devices}} devices';
  return [`${id}: {{alerts}} alerts${where}`, ...by.map((name) => `${name} {{${name}}}`)].join(', ');
}
