import type { DispatchedAlert } from './notice.ts';

/** A copy with some fields changed. All copies have one shape, where those of a spread would slow all that reads them. */
export function amended(alert: DispatchedAlert, changes: Partial<DispatchedAlert>): DispatchedAlert {
  const copy = {
    id: alert.id,
    rule: alert.rule,
    device: alert.device,
    key: alert.key,
    status: alert.status,
    severity: alert.severity,
    summary: alert.summary,
    count: alert.count,
    flapping: alert.flapping,
    firstSeen: alert.firstSeen,
    lastSeen: alert.lastSeen,
    labels: alert.labels,
    address: alert.address,
    runbook: alert.runbook,
    trap: alert.trap,
    varbinds: alert.varbinds,
    resolvedAt: alert.resolvedAt,
    resolution: alert.resolution,
    suppressedBy: alert.suppressedBy,
    silencedBy: alert.silencedBy,
    acknowledged: alert.acknowledged,
    covers: alert.covers,
  } satisfies Record<keyof DispatchedAlert, unknown>;
  return Object.assign(copy, changes);
}
