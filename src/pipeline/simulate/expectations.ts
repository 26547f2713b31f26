import type { ExpectedAlert, ExpectedIncident, ExpectedMessage } from '../../config/test-schema.ts';
import type { Labels } from '../../core/model/device.ts';
import type { Incident } from '../../core/model/incident.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { wildcard } from '../../dispatch/policy/match.ts';
import type { MessageJson } from '../../notify/channel.ts';

const MAX_LISTED = 8;

/** An alert in the terms that a test uses. */
export interface SeenAlert extends Omit<DispatchedAlert, 'suppressedBy'> {
  /** The rule of its cause, or `none`. */
  suppressedBy: string;
  silenced: boolean;
}

/** Each function returns what is wrong, a line for each thing. */
export function checkAlerts(expected: ExpectedAlert[], seen: SeenAlert[], status: 'firing' | 'resolved'): string[] {
  const { missing, extra } = pair(expected, seen, alertDifferences);
  const wrong = missing.map((wanted) => {
    const differences = extra.map((alert) => ({ alert, list: alertDifferences(wanted, alert) }));
    const [nearest] = differences.sort((one, other) => one.list.length - other.list.length);
    if (!nearest)
      return `expected a ${status} alert ${JSON.stringify(wanted)}, but no${seen.length > 0 ? ' other' : 'ne'} is ${status}`;
    extra.splice(extra.indexOf(nearest.alert), 1);
    return `${describe(nearest.alert)} has ${nearest.list.join('; ')}`;
  });
  if (status === 'firing') wrong.push(...extra.map((alert) => `${describe(alert)} is firing, and is not listed`));
  return shortened(wrong);
}

export function checkIncidents(expected: ExpectedIncident[], seen: Incident[]): string[] {
  const { missing, extra } = pair(expected, seen, incidentDifferences);
  const others = extra.map(
    ({ summary, severity, devices, alerts }) => `not listed: ${JSON.stringify({ summary, severity, devices, alerts })}`,
  );
  return shortened([...missing.map((wanted) => `no incident is like ${JSON.stringify(wanted)}`), ...others]);
}

export function checkMessages(expected: number | ExpectedMessage[], seen: MessageJson[]): string[] {
  const { missing, extra } = pair(typeof expected === 'number' ? [] : expected, seen, messageDifferences);
  const others = extra.map(
    ({ channel, text }) => `a message to ${channel} says: ${text.trim().replace(/\s*\n\s*/g, ' / ')}`,
  );
  if (typeof expected === 'number') {
    return seen.length === expected
      ? []
      : shortened([`the number of messages is ${seen.length}, not ${expected}`, ...others]);
  }
  const lacking = missing.map((wanted) => `no message is like ${JSON.stringify(wanted)}`);
  return shortened([...lacking, ...others.map((line) => `not listed: ${line}`)]);
}

function shortened(lines: string[]): string[] {
  return lines.length > MAX_LISTED ? [...lines.slice(0, MAX_LISTED), `and ${lines.length - MAX_LISTED} more`] : lines;
}

/** Gives as many expectations as can be a thing of their own, so that a vague one does not take a precise one's. */
function pair<Wanted, Seen>(
  expected: Wanted[],
  seen: Seen[],
  differences: (wanted: Wanted, item: Seen) => string[],
): { missing: Wanted[]; extra: Seen[] } {
  const takers = new Map<Seen, Wanted>();
  const assign = (wanted: Wanted, tried: Set<Seen>): boolean =>
    seen.some((item) => {
      if (tried.has(item) || differences(wanted, item).length > 0) return false;
      tried.add(item);
      const taker = takers.get(item);
      if (taker !== undefined && !assign(taker, tried)) return false;
      takers.set(item, wanted);
      return true;
    });
  const missing = expected.filter((wanted) => !assign(wanted, new Set()));
  return { missing, extra: seen.filter((item) => !takers.has(item)) };
}

function alertDifferences(wanted: ExpectedAlert, alert: SeenAlert): string[] {
  const found: string[] = [];
  const compare = (name: string, want: unknown, have: unknown, same = want === have): void => {
    if (want !== undefined && !same) found.push(`${name} ${JSON.stringify(have ?? null)}, not ${JSON.stringify(want)}`);
  };
  for (const name of ['rule', 'device', 'severity', 'count', 'flapping', 'suppressedBy', 'silenced'] as const) {
    compare(name, wanted[name], alert[name]);
  }
  compare('routine', wanted.routine, alert.routine === true);
  compare('key', wanted.key, alert.key, includes(alert.key, wanted.key));
  compare('summary', wanted.summary, alert.summary, wildcard(wanted.summary ?? '*')(alert.summary));
  compare('labels', wanted.labels, alert.labels, includes(alert.labels, wanted.labels));
  return found;
}

function incidentDifferences({ summary = '*', severity, devices, alerts }: ExpectedIncident, seen: Incident): string[] {
  const names = (some: readonly string[]): string => some.toSorted().join('\n');
  return [
    !wildcard(summary)(seen.summary) && 'summary',
    severity !== undefined && severity !== seen.severity && 'severity',
    devices !== undefined && names(devices) !== names(seen.devices) && 'devices',
    alerts !== undefined && alerts !== seen.alerts && 'alerts',
  ].filter((name) => name !== false);
}

function messageDifferences({ channel, contains = [], alerts }: ExpectedMessage, message: MessageJson): string[] {
  const found = contains.filter((piece) => !message.text.includes(piece));
  if (channel !== undefined && channel !== message.channel) found.push('channel');
  if (alerts !== undefined && alerts !== new Set(message.alerts.map(({ id }) => id)).size) found.push('alerts');
  return found;
}

function includes(all: Labels, some: Labels = {}): boolean {
  return Object.entries(some).every(([name, value]) => all[name] === value);
}

function describe({ rule, device, key }: SeenAlert): string {
  const parts = Object.entries(key).map(([name, value]) => `${name}=${value}`);
  return `${rule} on ${device}${parts.length > 0 ? ` [${parts.join(', ')}]` : ''}`;
}
