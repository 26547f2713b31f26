import type { DispatchedAlert } from './notice.ts';

let last = { time: 0, text: new Date(0).toISOString() };

/** Alerts of a storm share their times, and writing one out costs as much as the rest of `alertJson`. */
export function iso(time: number): string {
  if (time !== last.time) last = { time, text: new Date(time).toISOString() };
  return last.text;
}

export type AlertJson = Omit<DispatchedAlert, 'firstSeen' | 'lastSeen' | 'resolvedAt' | 'acknowledged'> & {
  firstSeen: string;
  lastSeen: string;
  resolvedAt?: string;
  acknowledged?: { at: string; by?: string; comment?: string };
};

/** The public form of an alert. Fields are listed, so that no internal one becomes a promise by accident. */
export function alertJson(alert: DispatchedAlert): AlertJson {
  return {
    id: alert.id,
    rule: alert.rule,
    device: alert.device,
    key: alert.key,
    status: alert.status,
    severity: alert.severity,
    summary: alert.summary,
    count: alert.count,
    flapping: alert.flapping,
    firstSeen: iso(alert.firstSeen),
    lastSeen: iso(alert.lastSeen),
    labels: alert.labels,
    address: alert.address,
    runbook: alert.runbook,
    trap: alert.trap,
    varbinds: alert.varbinds,
    resolvedAt: alert.resolvedAt === undefined ? undefined : iso(alert.resolvedAt),
    resolution: alert.resolution,
    suppressedBy: alert.suppressedBy,
    silencedBy: alert.silencedBy,
    acknowledged: alert.acknowledged && { ...alert.acknowledged, at: iso(alert.acknowledged.at) },
    covers: alert.covers,
  };
}
