import type { Severity } from './severity.ts';

/** A cable, or what is known of one. */
export interface IncidentLink {
  readonly from: string;
  readonly fromPort?: string;
  readonly to: string;
  readonly toPort?: string;
}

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
