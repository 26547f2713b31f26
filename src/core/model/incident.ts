import type { Alert } from './alert.ts';
import type { IncidentLink } from './cable.ts';
import type { Severity } from './severity.ts';

/** The alerts of one fault, with its likeliest cause. An alert that nothing joins is an incident by itself. */
export interface Incident {
  readonly id: string;
  readonly status: 'firing' | 'resolved';
  /** The highest of its alerts. */
  readonly severity: Severity;
  /** Names the cause: "Link core2 swp2 – core3 swp1 is down". */
  readonly summary: string;
  /** The id of the alert that stands for the cause. */
  readonly cause: string;
  /** Those with an alert in it, and the far ends of its links; the first 100. */
  readonly devices: readonly string[];
  /** How many alerts it has had. */
  readonly alerts: number;
  readonly firstSeen: number;
  readonly resolvedAt?: number;
  /** Why its alerts are taken for one fault: "both ends of one cable, by LLDP". */
  readonly evidence: readonly string[];
  /** The links that it took down. */
  readonly links: readonly IncidentLink[];
  /** The devices that do not answer, apart from those that the summary names. */
  readonly cutOff: readonly string[];
}

const STEM = 12;

/** The id of the incident that begins with this firing of the alert. */
export function incidentIdOf({ id, firstSeen }: Pick<Alert, 'id' | 'firstSeen'>): string {
  return id.slice(0, STEM) + Math.round(firstSeen).toString(36);
}

/** The start of the id of the alert that an incident began with. */
export function stemOf(id: string): string | undefined {
  return id.length > STEM ? id.slice(0, STEM) : undefined;
}

/** The incident of an alert that nothing has joined. */
export function loneIncident(alert: Alert & { incident?: string }): Incident {
  const { status, severity, summary, firstSeen, resolvedAt } = alert;
  const id = alert.incident ?? incidentIdOf(alert);
  const rest = { cause: alert.id, devices: [alert.device], alerts: 1, evidence: [], links: [], cutOff: [] };
  return { id, status, severity, summary, firstSeen, resolvedAt, ...rest };
}
