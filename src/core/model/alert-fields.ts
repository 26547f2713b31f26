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
  trapOid: { at: 30, internal: true },
  wasAutomatic: { at: 31, internal: true },
  inLull: { at: 32, internal: true },
};

const USES = Object.entries(FIELDS) as [AlertField, FieldUse][];

// Each alert is copied, packed and unpacked a dozen times on its way to a channel. A literal does that five times
// as fast as a loop over the names, and gives all alerts one shape, so the literals are compiled from the list.

type Fields = Record<AlertField, unknown>;

function compiled<Made>(literal: string): (from: object) => Made {
  return new Function('from', `return ${literal}`) as (from: object) => Made;
}

function objectOf(read: (name: AlertField, use: FieldUse) => string | undefined): (from: object) => Fields {
  const fields = USES.flatMap(([name, use]) => (read(name, use) ? `${name}: ${read(name, use)}` : []));
  return compiled(`{ ${fields.join(', ')} }`);
}

const BY_INDEX: string[] = [];
for (const [name, { at }] of USES) if (at !== undefined) BY_INDEX[at] = `from.${name}`;

const copy = objectOf((name) => `from.${name}`);

/** The fields that are not internal. */
export const publicFields = objectOf((name, { internal }) => (internal ? undefined : `from.${name}`));

/** The fields that have an index, each at its own. */
export const toIndexes = compiled<unknown[]>(`[${Array.from(BY_INDEX, (field) => field ?? 'undefined').join(', ')}]`);

/** The reverse. Fields with no index are unset. */
export const fromIndexes = objectOf((_, { at }) => (at === undefined ? 'undefined' : `from[${at}] ?? undefined`));

/** A copy with some fields changed. */
export function amended(alert: DispatchedAlert, changes: Partial<DispatchedAlert>): DispatchedAlert {
  return Object.assign(copy(alert), changes) as DispatchedAlert;
}
