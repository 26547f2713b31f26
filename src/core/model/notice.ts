import type { Alert } from './alert.ts';
import type { Labels } from './device.ts';
import type { Incident } from './incident.ts';
import type { Severity } from './severity.ts';

/** An alert with what dispatch knows about it. */
export interface DispatchedAlert extends Alert {
  /** The id of the alert that explains this one. */
  readonly suppressedBy?: string;
  /** The id of the incident that it is part of. Only a routine alert can be in none. */
  readonly incident?: string;
  /** The id of the silence that covers it. */
  readonly silencedBy?: string;
  readonly acknowledged?: { at: number; by?: string; comment?: string };
  /** What this alert explains or stands above, by rule, with a few summaries of each. */
  readonly covers?: readonly Covered[];
  /** What its rule said, where a tuning has changed that. */
  readonly untuned?: Pick<Alert, 'severity' | 'routine' | 'judgement'>;
  /** A tuning keeps it from trackers too. */
  readonly ignored?: true;
}

/** The alerts of one rule under a cause, an aggregate or an incident. */
export interface Covered {
  rule: string;
  alerts: number;
  devices: number;
  examples: readonly string[];
  /** Their highest, where that is above the severity of what covers them. */
  severity?: Severity;
}

/** An incident with what a message says of it. */
export interface IncidentReport extends Incident, Pick<DispatchedAlert, 'acknowledged' | 'runbook' | 'reason'> {
  /** The firing alerts that its summary does not name. */
  readonly covers: readonly Covered[];
  /** Its earlier summary, where part of it has recovered. */
  readonly earlier?: string;
  /** How often it has come, where it keeps coming back. */
  readonly times?: number;
  /** When the last of those times began, if that one has lasted. */
  readonly stayedSince?: number;
  /** The devices that restarted in it. */
  readonly restarted: readonly string[];
}

/** What dispatch needs to know about a channel. */
export interface ChannelTraits {
  name: string;
  /** People read digests. A tracker (webhook, file, PagerDuty, Alertmanager) must learn of every change. */
  audience: 'people' | 'tracker';
  /** It can add to a message's thread without calling for anyone's attention. */
  threads?: boolean;
  /** A tracker that gets one alert-shaped value for each incident, in place of the incident's alerts. */
  byIncident?: boolean;
}

/** The most changes in one message to a tracker. */
export const PAGE_SIZE = 500;

/** A message before it is rendered. Rendering waits for delivery, so that a backlog can still become a digest. */
export interface Notice {
  /** Becomes the message's id. Letters, digits and `-`. */
  id: string;
  channel: string;
  at: number;
  /** `first` opens a group's thread; `backlog` is the digest that delivery makes after an outage. */
  kind: 'first' | 'update' | 'reminder' | 'escalation' | 'backlog';
  group: {
    /** The same from a group's first notice until it closes, and new when it opens again. */
    id: string;
    /** The values of `groupBy`. */
    labels: Labels;
    /** How many of the group's alerts are firing now, those not listed in this notice too. */
    firing: number;
    /** No later notice will carry this id. */
    closed: boolean;
  };
  /**
   * What changed since the group's last notice (for a reminder or an escalation, what is still firing). For people,
   * the latest state of each alert. For a tracker, every change in order, a page at a time.
   */
  alerts: DispatchedAlert[];
  /** For people: the incidents of these alerts, where those say more than the alerts do. The gravest come first. */
  incidents?: IncidentReport[];
  /** It is no news, and belongs only in the thread. */
  quiet?: boolean;
}
