import { hash } from 'node:crypto';
import type { About } from './about.ts';
import type { Labels } from './device.ts';
import type { Severity } from './severity.ts';

export type Resolution = 'cleared' | 'expired' | 'manual' | 'rule-removed';

/** A problem on one device. Times are milliseconds since 1970. Alerts are values: a change makes a new object. */
export interface Alert {
  /** From `alertId`: the same each time this problem returns. */
  readonly id: string;
  readonly rule: string;
  readonly device: string;
  readonly key: Labels;
  readonly status: 'firing' | 'resolved';
  readonly severity: Severity;
  readonly summary: string;
  /** Raises seen since `firstSeen`. Both start afresh when a resolved alert fires again. */
  readonly count: number;
  readonly flapping: boolean;
  /** It is flapping, and its last trap was a clear. */
  readonly inLull?: true;
  readonly firstSeen: number;
  readonly lastSeen: number;
  /** The device's labels, then the rule's. */
  readonly labels: Labels;
  readonly address?: string;
  readonly runbook?: string;
  /** The name, else the OID, of the trap that raised it. */
  readonly trap?: string;
  /** That trap's OID, where only the catalogue gives it a name, or nothing does. */
  readonly trapOid?: string;
  /** Without the catalogue and the shipped rules it would be an automatic alert, and matches for that one take it. */
  readonly wasAutomatic?: true;
  /** That trap's readable values, by name, else by OID. */
  readonly varbinds?: Labels;
  readonly resolvedAt?: number;
  readonly resolution?: Resolution;
  /** The trap that ended it, for history. */
  readonly clearedBy?: readonly [trap: string, varbinds: Labels];
  readonly about?: About;
  /** Kept, shown and counted, and not worth a message to people. */
  readonly routine?: true;
  /** Why it is routine, or why not, where that was judged: "a desk port: it has come and gone on 4 days". */
  readonly judgement?: string;
  /**
   * Why it fired, changed or ended, where no plain trap says so: "the device reports it up; the recovery trap was
   * lost". A change to a firing alert that has one is news, and is sent.
   */
  readonly reason?: string;
  /** A trap can clear it, so an expiry means that its end is unknown, and people are told of that. */
  readonly clearable?: true;
}

/** An alert fired or resolved, or its severity or flapping changed. */
export interface AlertChange {
  at: number;
  alert: Alert;
}

/** An alert that waits out its rule's `for` until then; with 0, it no longer does. */
export interface PendingAlert {
  alert: Alert;
  until: number;
}

/** More raises on an alert that is otherwise unchanged. */
export type AlertCount = [id: string, count: number, lastSeen: number];

export function alertId(rule: string, device: string, key: Labels): string {
  const identity = JSON.stringify([rule, device, Object.entries(key).sort()]);
  // One long slice of the digest would keep all of it in memory.
  const digest = hash('sha256', identity);
  return [digest.slice(0, 8), digest.slice(8, 16)].join('');
}

/** The device of the alerts that Trapline raises about itself. */
export const OWN_DEVICE = 'trapline';
/** How the rule of an alert that no written rule raised begins. */
export const AUTOMATIC = 'auto:';

export function ownAlert(about: Pick<Alert, 'rule' | 'key' | 'severity' | 'summary'>, now: number): Alert {
  return {
    ...about,
    id: alertId(about.rule, OWN_DEVICE, about.key),
    device: OWN_DEVICE,
    status: 'firing',
    count: 1,
    flapping: false,
    firstSeen: now,
    lastSeen: now,
    labels: {},
  };
}

export function resolved<Kind extends Alert>(alert: Kind, resolution: Resolution, now: number): Kind {
  return { ...alert, status: 'resolved', flapping: false, resolution, resolvedAt: now };
}
