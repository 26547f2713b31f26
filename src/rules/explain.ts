import { formatDuration } from '../core/duration.ts';
import type { Entry } from './state/entry.ts';
import { listValues } from './values.ts';

/** Where a key stands, in words. */
export function standing(entry: Entry): string {
  const { timing } = entry;
  if (entry.flapping) return `flapping, and last ${entry.raised ? 'raised' : 'cleared'} (count ${entry.count})`;
  if (entry.firing) return entry.count === 1 ? 'firing' : `firing (count ${entry.count})`;
  if (entry.raised)
    return `pending, and fires if no clear comes within ${formatDuration(timing.for)} of the first raise`;
  if (entry.heardAt !== null) return `expected again within ${formatDuration(timing.absent)}`;
  if (entry.hits.length === 0) return 'not firing';
  return `${entry.hits.length} of the ${timing.thresholdCount} raises needed within ${formatDuration(timing.thresholdWithin)}`;
}

export function subject(rule: string, key: Record<string, string>): string {
  const parts = Object.fromEntries(Object.entries(key).map(([name, value]) => [name, value || '(missing)']));
  return Object.keys(parts).length > 0 ? `rule ${rule} [${listValues(parts)}]` : `rule ${rule}`;
}
