import type { AlertChange, Resolution } from './alert.ts';
import type { Labels } from './device.ts';
import type { DispatchedAlert, Notice } from './notice.ts';
import type { Severity } from './severity.ts';

// Alerts as jobs and records hold them. A change is written and read several times on its way to a channel, and JSON
// takes a third of the time for an array that it takes for an object. Later releases may add items at the end.

/** JSON writes an absent item as null. */
type Maybe<Value> = Value | null | undefined;

export type PackedAlert = [
  id: string,
  rule: string,
  device: string,
  key: Labels,
  flags: number,
  severity: Severity,
  summary: string,
  count: number,
  firstSeen: number,
  lastSeenLater: number,
  labels: Labels,
  address?: Maybe<string>,
  trap?: Maybe<string>,
  varbinds?: Maybe<Labels>,
  runbook?: Maybe<string>,
  resolvedLater?: Maybe<number>,
  resolution?: Maybe<Resolution>,
  suppressedBy?: Maybe<string>,
  silencedBy?: Maybe<string>,
  acknowledged?: Maybe<DispatchedAlert['acknowledged']>,
  covers?: Maybe<DispatchedAlert['covers']>,
];

const FIRING = 1;
const FLAPPING = 2;

export function packAlert(alert: DispatchedAlert): PackedAlert {
  const { firstSeen, resolvedAt } = alert;
  return trimmed([
    alert.id,
    alert.rule,
    alert.device,
    alert.key,
    (alert.status === 'firing' ? FIRING : 0) | (alert.flapping ? FLAPPING : 0),
    alert.severity,
    alert.summary,
    alert.count,
    firstSeen,
    alert.lastSeen - firstSeen,
    alert.labels,
    alert.address,
    alert.trap,
    alert.varbinds,
    alert.runbook,
    resolvedAt === undefined ? undefined : resolvedAt - firstSeen,
    alert.resolution,
    alert.suppressedBy,
    alert.silencedBy,
    alert.acknowledged,
    alert.covers,
  ]);
}

/** It has the shape that `amended` gives. */
export function unpackAlert(packed: PackedAlert): DispatchedAlert {
  const firstSeen = packed[8];
  const resolvedLater = packed[15] ?? undefined;
  return {
    id: packed[0],
    rule: packed[1],
    device: packed[2],
    key: packed[3],
    status: packed[4] & FIRING ? 'firing' : 'resolved',
    severity: packed[5],
    summary: packed[6],
    count: packed[7],
    flapping: (packed[4] & FLAPPING) !== 0,
    firstSeen,
    lastSeen: firstSeen + packed[9],
    labels: packed[10],
    address: packed[11] ?? undefined,
    runbook: packed[14] ?? undefined,
    trap: packed[12] ?? undefined,
    varbinds: packed[13] ?? undefined,
    resolvedAt: resolvedLater === undefined ? undefined : firstSeen + resolvedLater,
    resolution: packed[16] ?? undefined,
    suppressedBy: packed[17] ?? undefined,
    silencedBy: packed[18] ?? undefined,
    acknowledged: packed[19] ?? undefined,
    covers: packed[20] ?? undefined,
  } satisfies DispatchedAlert & Record<keyof DispatchedAlert, unknown>;
}

export type PackedChange = [at: number, alert: PackedAlert];

export const packChange = ({ at, alert }: AlertChange): PackedChange => [at, packAlert(alert)];

export const unpackChange = (packed: PackedChange): AlertChange => ({ at: packed[0], alert: unpackAlert(packed[1]) });

export type PackedNotice = Omit<Notice, 'alerts'> & { alerts: PackedAlert[] };

/** Fields that a notice has gained since, such as a digest's, stay with it. */
export const packNotice = (notice: Notice): PackedNotice => ({ ...notice, alerts: notice.alerts.map(packAlert) });

export const unpackNotice = (packed: PackedNotice): Notice => ({ ...packed, alerts: packed.alerts.map(unpackAlert) });

/** Without the absent items at its end. */
export function trimmed<Tuple extends unknown[]>(tuple: Tuple): Tuple {
  while (tuple.at(-1) === undefined && tuple.length > 0) tuple.pop();
  return tuple;
}
