import type { About } from '../../core/model/about.ts';

// What correlators and the poller tell each other. It travels in jobs, so these shapes only grow.

/** What to ask a device about a firing alert. */
export interface Question {
  oid: string;
  /** Of the object. */
  name: string;
  /** The values that end the alert, each with its label. */
  clear: Record<string, string>;
}

/** An alert of a polled device that can be checked, or that casts doubt on a neighbour. */
export interface WatchedAlert {
  id: string;
  address: string;
  /** `dismissed` is by a person, who does not want it raised again. */
  status: 'firing' | 'ended' | 'dismissed';
  lastSeen: number;
  about?: About | undefined;
  questions: Question[];
}

/** A trap that is a reason to poll. `heard` is any trap. */
export interface Sign {
  address: string;
  kind: 'heard' | 'restart' | 'neighbors' | 'unknown-port' | 'link-down' | 'link-up';
  at: number;
  ifIndex?: number | undefined;
}

/** What a device has said twice running. A trap that came after `since` outranks it. */
export type Finding = { address: string; since: number; reason: string } & (
  | { kind: 'recovered'; alert: string }
  | { kind: 'link-down'; ifIndex: number }
);
