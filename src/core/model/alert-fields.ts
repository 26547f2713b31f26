import type { DispatchedAlert } from './notice.ts';

export type AlertField = keyof DispatchedAlert;

interface FieldUse {
  /** Its index in a `PackedAlert`, where it is stored as it is. A released index never changes its meaning. */
  at?: number;
  /** Left out of the public JSON. */
  internal?: true;
}

/** Every field of an alert, in the order of its JSON. Copying, storing and the public JSON all follow this list. */
const FIELDS: Record<AlertField, FieldUse> = {
  id: { at: 0 },
  rule: { at: 1 },
  device: { at: 2 },
  key: { at: 3 },
  status: {},
  severity: { at: 5 },
  summary: { at: 6 },
  count: { at: 7 },
  flapping: {},
  firstSeen: { at: 8 },
  lastSeen: {},
  labels: { at: 10 },
  address: { at: 11 },
  runbook: { at: 14 },
  trap: { at: 12 },
  varbinds: { at: 13 },
  resolvedAt: {},
  resolution: { at: 16 },
  suppressedBy: { at: 17 },
  silencedBy: { at: 18 },
  acknowledged: { at: 19 },
  covers: { at: 20 },
  incident: { at: 21 },
  about: { at: 22, internal: true },
  routine: { at: 23 },
  judgement: { at: 24 },
  reason: { at: 25 },
  clearable: { at: 26, internal: true },
  untuned: { at: 27, internal: true },
  ignored: { at: 28, internal: true },
  clearedBy: { at: 29, internal: true },
};

const USES = Object.entries(FIELDS) as [AlertField, FieldUse][];

export const PUBLIC_FIELDS: readonly AlertField[] = USES.filter(([, { internal }]) => !internal).map(([name]) => name);

export const STORED_FIELDS: readonly { name: AlertField; at: number }[] = USES.flatMap(([name, { at }]) =>
  at === undefined ? [] : [{ name, at }],
);

// Parsed JSON keeps all its fields inside the object, which makes copies of it the cheapest.
const BLANK: Record<AlertField, unknown> = JSON.parse(JSON.stringify(FIELDS));
for (const [name] of USES) BLANK[name] = undefined;

/** Every field, unset. Alerts that start from this share one shape, which V8 reads fastest. */
export function blankAlert(): Record<AlertField, unknown> {
  return { ...BLANK };
}

/** A copy with some fields changed. */
export function amended(alert: DispatchedAlert, changes: Partial<DispatchedAlert>): DispatchedAlert {
  return Object.assign(blankAlert(), alert, changes);
}
