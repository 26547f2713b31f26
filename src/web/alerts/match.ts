import type { Alert, Silence } from '../../api/alerts/responses.ts';

export type Match = Silence['match'];

const FIELDS = ['rule', 'device', 'address', 'severity', 'trap', 'summary', 'id', 'incident'];

/** Covers this alert, each time that it returns, and no other. */
export function matchOf({
  id,
  rule,
  device,
  key,
  labels,
}: Pick<Alert, 'id' | 'rule' | 'device' | 'key' | 'labels'>): Match {
  const parts = Object.entries(key);
  // A key that is not one plain line, or that a field or a label of the same name hides, cannot be a condition.
  const isPlain = parts.every(
    ([name, value]) => !/[\n\r*]|^[\s~]|\s$/.test(value) && !FIELDS.includes(name) && !Object.hasOwn(labels, name),
  );
  const rest = isPlain ? Object.fromEntries(parts.map(([name, value]) => [name, [value]])) : { id: [id] };
  return { device: [device], rule: [rule], ...rest };
}
