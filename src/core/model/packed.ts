import type { AlertChange } from './alert.ts';
import { fromIndexes, toIndexes } from './alert-fields.ts';
import type { DispatchedAlert, Notice } from './notice.ts';
import { shareValues } from './shared-values.ts';

// Alerts as jobs and records hold them. A change is written and read several times on its way to a channel, and JSON
// takes a third of the time for an array that it takes for an object. Later releases may add items at the end.

/** `alert-fields.ts` gives the index of each field. JSON writes an absent item as null. */
export type PackedAlert = [id: string, ...fields: unknown[]];

// The indexes of what is not stored as it is. Times are stored as the milliseconds after `firstSeen`.
const FLAGS = 4;
const LAST_SEEN = 9;
const RESOLVED_AT = 15;

const FIRING = 1;
const FLAPPING = 2;

export function packAlert(alert: DispatchedAlert): PackedAlert {
  const { firstSeen, resolvedAt } = alert;
  const packed = toIndexes(alert);
  packed[FLAGS] = (alert.status === 'firing' ? FIRING : 0) | (alert.flapping ? FLAPPING : 0);
  packed[LAST_SEEN] = alert.lastSeen - firstSeen;
  packed[RESOLVED_AT] = resolvedAt === undefined ? undefined : resolvedAt - firstSeen;
  return trimmed(packed) as PackedAlert;
}

export function unpackAlert(packed: PackedAlert): DispatchedAlert {
  const alert = fromIndexes(packed);
  const firstSeen = Number(alert.firstSeen);
  const flags = Number(packed[FLAGS]);
  alert.status = flags & FIRING ? 'firing' : 'resolved';
  alert.flapping = (flags & FLAPPING) !== 0;
  alert.lastSeen = firstSeen + Number(packed[LAST_SEEN]);
  if (packed[RESOLVED_AT] != null) alert.resolvedAt = firstSeen + Number(packed[RESOLVED_AT]);
  return alert as DispatchedAlert;
}

/** For an alert that stays in memory. */
export function unpackToKeep(packed: PackedAlert): DispatchedAlert {
  return shareValues(unpackAlert(packed));
}

/** In a list, an alert after the first has only what differs from the one before: an index, its value, and so on. */
export type ListedAlert = PackedAlert | unknown[];

/** Packs the alerts of one list, in order. Those of a storm differ in a few fields. */
function listPacker(): (alert: DispatchedAlert) => ListedAlert {
  const differences: unknown[] = [];
  let last: PackedAlert | undefined;
  return (alert) => {
    const before = last;
    const packed = packAlert(alert);
    last = packed;
    if (!before) return packed;
    let length = 0;
    for (let at = 0; at < packed.length || at < before.length; at++) {
      if (packed[at] === before[at]) continue;
      differences[length++] = at;
      differences[length++] = packed[at];
    }
    return differences.slice(0, length);
  };
}

function listReader(): (listed: ListedAlert) => PackedAlert {
  let last: unknown[] = [];
  return (listed) => {
    if (typeof listed[0] === 'string') last = [...listed];
    else for (let at = 0; at < listed.length; at += 2) last[listed[at] as number] = listed[at + 1];
    return last as PackedAlert;
  };
}

export const packAlerts = (alerts: readonly DispatchedAlert[]): ListedAlert[] => alerts.map(listPacker());

export function unpackAlerts(list: readonly ListedAlert[]): DispatchedAlert[] {
  const read = listReader();
  return list.map((listed) => unpackAlert(read(listed)));
}

export type PackedChange = [at: number, alert: ListedAlert];

export function packChanges(changes: readonly AlertChange[]): PackedChange[] {
  const pack = listPacker();
  return changes.map(({ at, alert }) => [at, pack(alert)]);
}

export function unpackChanges(list: readonly PackedChange[]): AlertChange[] {
  const read = listReader();
  return list.map((change) => ({ at: change[0], alert: unpackToKeep(read(change[1])) }));
}

export type PackedNotice = Omit<Notice, 'alerts'> & { alerts: ListedAlert[] };

/** Fields that a notice has gained since, such as a digest's, stay with it. */
export const packNotice = (notice: Notice): PackedNotice => ({ ...notice, alerts: packAlerts(notice.alerts) });

export const unpackNotice = (packed: PackedNotice): Notice => ({ ...packed, alerts: unpackAlerts(packed.alerts) });

/** Without the absent items at its end. */
export function trimmed<Tuple extends unknown[]>(tuple: Tuple): Tuple {
  while (tuple.at(-1) === undefined && tuple.length > 0) tuple.pop();
  return tuple;
}
