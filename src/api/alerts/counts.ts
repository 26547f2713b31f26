import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { Severity } from '../../core/model/severity.ts';
import type { AlertCounts } from '../system/responses.ts';

const MAX_LABEL_NAMES = 30;

export const noneBySeverity = (): Record<Severity, number> => ({
  info: 0,
  warning: 0,
  minor: 0,
  major: 0,
  critical: 0,
});

export function noAlerts(): AlertCounts {
  const flags = { acknowledged: 0, silenced: 0, suppressed: 0, routine: 0 };
  return {
    firing: 0,
    active: 0,
    open: noneBySeverity(),
    bySeverity: noneBySeverity(),
    ...flags,
    resolved: 0,
    labels: [],
  };
}

/** Counts an alert in, or out again. The names of its labels stay. */
export function tally(counts: AlertCounts, alert: DispatchedAlert, step: 1 | -1): void {
  const { status, severity, acknowledged, silencedBy, suppressedBy, routine } = alert;
  const { labels } = counts;
  for (const name in alert.labels) if (labels.length < MAX_LABEL_NAMES && !labels.includes(name)) labels.push(name);
  counts[status] += step;
  if (status === 'resolved') return;
  counts.bySeverity[severity] += step;
  if (acknowledged) counts.acknowledged += step;
  if (silencedBy) counts.silenced += step;
  if (suppressedBy) counts.suppressed += step;
  if (routine) counts.routine += step;
  if (silencedBy || suppressedBy || routine) return;
  counts.active += step;
  if (!acknowledged) counts.open[severity] += step;
}
