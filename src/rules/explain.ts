import { formatDuration } from '../core/duration.ts';
import type { TrackedAlert } from './state/tracked-alert.ts';
import { listValues } from './values.ts';

/** Where a key stands, in words. */
export function standing(tracked: TrackedAlert): string {
  const { timing } = tracked;
  if (tracked.flapping) return `flapping, and last ${tracked.raised ? 'raised' : 'cleared'} (count ${tracked.count})`;
  if (tracked.firing) return tracked.count === 1 ? 'firing' : `firing (count ${tracked.count})`;
  if (tracked.raised)
    return `pending, and fires if no clear comes within ${formatDuration(timing.for)} of the first raise`;
  if (tracked.heardAt !== null) return `expected again within ${formatDuration(timing.absent)}`;
  if (tracked.hits.length === 0) return 'not firing';
  return `${tracked.hits.length} of the ${timing.thresholdCount} raises needed within ${formatDuration(timing.thresholdWithin)}`;
}

export function verdict({ open, details: { routine, judgement } }: TrackedAlert): string {
  return open && judgement ? `; ${routine ? 'routine' : 'not routine'}: ${judgement}` : '';
}

export function subject(rule: string, key: Record<string, string>): string {
  const parts = Object.fromEntries(Object.entries(key).map(([name, value]) => [name, value || '(missing)']));
  return Object.keys(parts).length > 0 ? `rule ${rule} [${listValues(parts)}]` : `rule ${rule}`;
}
