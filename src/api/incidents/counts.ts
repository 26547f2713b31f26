import { noneBySeverity } from '../alerts/counts.ts';
import { isAll } from './json.ts';
import type { Listed } from './list.ts';
import type { IncidentCounts } from './responses.ts';

/** Every open console asks, and a list stays the same object until something changes. */
const counted = new WeakMap<Listed[], IncidentCounts>();

export function countsOf(all: Listed[]): IncidentCounts {
  const known = counted.get(all);
  if (known) return known;
  const counts = { active: 0, open: noneBySeverity(), silenced: 0, resolved: 0 };
  for (const listed of all) {
    const { status, severity } = listed.incident;
    const state = status === 'resolved' ? status : isAll(listed, 'silencedBy') ? 'silenced' : 'active';
    counts[state]++;
    if (state === 'active' && !isAll(listed, 'acknowledged')) counts.open[severity]++;
  }
  counted.set(all, counts);
  return counts;
}
