/** In rising order. */
export const SEVERITIES = ['info', 'warning', 'minor', 'major', 'critical'] as const;

export type Severity = (typeof SEVERITIES)[number];

export function severityRank(severity: Severity): number {
  return SEVERITIES.indexOf(severity);
}
