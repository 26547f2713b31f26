import { z } from 'zod';
import { flag, listOf, oneOf, parsed, severity } from '../../core/input/fields.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { severityRank } from '../../core/model/severity.ts';
import { compileMatch } from '../../dispatch/policy/match.ts';
import { asAlertsHaveIt } from '../../dispatch/policy/match-devices.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import { searchWords, shortText } from '../fields.ts';

const pair = parsed('NAME=VALUE, such as site=lab', (written): [string, string] | null => {
  const [, name, value] = /^([^=]{1,200})=(.{0,1000})$/s.exec(written) ?? [];
  return name === undefined || value === undefined ? null : [name, value];
});

export const alertFilterFields = {
  status: oneOf(['firing', 'resolved', 'all']).optional().describe('All if left out'),
  rule: listOf(shortText).optional().describe('Any of these rules; * stands for any text'),
  device: listOf(shortText).optional().describe('Any of these devices; * stands for any text'),
  severity: listOf(severity).optional().describe('Any of these severities'),
  minSeverity: severity.optional().describe('This severity or a higher one'),
  match: listOf(pair).optional().describe('NAME=VALUE, as in a silence: a label, a part of the key or a varbind'),
  group: listOf(pair).optional().describe('NAME=VALUE: exactly the alerts of that group in /alert-groups'),
  text: shortText.optional().describe('Words that must all be in its summary, rule, device, address, id or labels'),
  acknowledged: flag.optional(),
  silenced: flag.optional(),
  suppressed: flag.optional(),
  routine: flag.optional(),
  incident: shortText.optional().describe('The id of the incident that they are part of'),
  suppressedBy: shortText.optional().describe('The id of the alert that explains them'),
  silencedBy: shortText.optional().describe('The id of the silence that covers them'),
};

export const alertFilterSchema = z.strictObject(alertFilterFields);

export type AlertFilter = z.output<typeof alertFilterSchema>;

/** A shorter word, such as a port's number, would be found in ids by chance. */
const SHORTEST_ID = 6;

type Test = (alert: DispatchedAlert) => boolean;

/** What an alert is grouped under: one of its own fields, else a label; empty where it has none. */
export function groupValue(alert: DispatchedAlert, name: string): string {
  if (name === 'rule' || name === 'device' || name === 'severity' || name === 'trap') return alert[name] ?? '';
  return (Object.hasOwn(alert.labels, name) && alert.labels[name]) || '';
}

function searchable({ summary, rule, device, address, labels }: DispatchedAlert): string {
  return `${summary} ${rule} ${device} ${address ?? ''} ${Object.values(labels).join(' ')}`.toLowerCase();
}

export function compileAlertFilter(filter: AlertFilter, inventory: Inventory): Test {
  const { status, rule, device, minSeverity, acknowledged, silenced, suppressed, suppressedBy, silencedBy } = filter;
  const words = searchWords(filter.text);
  const tests: Test[] = [];
  if (status && status !== 'all') tests.push((alert) => alert.status === status);
  if (filter.severity) tests.push((alert) => filter.severity?.includes(alert.severity) === true);
  if (minSeverity) tests.push((alert) => severityRank(alert.severity) >= severityRank(minSeverity));
  if (acknowledged !== undefined) tests.push((alert) => (alert.acknowledged !== undefined) === acknowledged);
  if (silenced !== undefined) tests.push((alert) => (alert.silencedBy !== undefined) === silenced);
  if (suppressed !== undefined) tests.push((alert) => (alert.suppressedBy !== undefined) === suppressed);
  if (filter.routine !== undefined) tests.push((alert) => (alert.routine === true) === filter.routine);
  if (filter.incident) tests.push((alert) => alert.incident === filter.incident);
  if (suppressedBy) tests.push((alert) => alert.suppressedBy === suppressedBy);
  if (silencedBy) tests.push((alert) => alert.silencedBy === silencedBy);
  if (rule) tests.push(compileMatch({ rule }));
  if (device) tests.push(compileMatch({ device: [...device, ...asAlertsHaveIt('device', device, inventory)] }));
  for (const [name, value] of filter.group ?? []) tests.push((alert) => groupValue(alert, name) === value);
  for (const name of new Set(filter.match?.map(([name]) => name))) {
    const values = filter.match?.flatMap((given) => (given[0] === name ? [given[1]] : [])) ?? [];
    tests.push(compileMatch({ [name]: [...values, ...asAlertsHaveIt(name, values, inventory)] }));
  }
  if (words.length > 0) {
    tests.push((alert) => {
      const all = searchable(alert);
      return words.every((word) => all.includes(word) || (word.length >= SHORTEST_ID && alert.id.startsWith(word)));
    });
  }
  return (alert) => tests.every((test) => test(alert));
}
