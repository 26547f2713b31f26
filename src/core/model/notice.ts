import type { Alert } from './alert.ts';
import type { Labels } from './device.ts';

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
  readonly covers?: readonly { rule: string; alerts: number; devices: number; examples: readonly string[] }[];
}

/** What dispatch needs to know about a channel. */
export interface ChannelTraits {
  name: string;
  /** People read digests. A tracker (webhook, file, PagerDuty, Alertmanager) must learn of every change. */
  audience: 'people' | 'tracker';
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
}
