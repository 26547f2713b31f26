import type { Episode } from '../../api/history/responses.ts';
import { HOUR } from '../../core/duration.ts';
import { dayName, localInput } from '../format.ts';
import type { Choices } from '../parts/controls.tsx';
import type { Route } from '../route.ts';

// A period is an age such as `30d`, a day in this browser's zone, `all`, or `between` the parameters from and until.

type Bounds = Partial<Record<'from' | 'until', string | undefined>>;

const DEFAULT_PERIOD = '7d';

export function periodChoices(): Choices {
  const days = Array.from({ length: 14 }, (_, back): Choices[number] => {
    const day = new Date();
    day.setDate(day.getDate() - back);
    return [localInput(day.toISOString()).slice(0, 10), ['Today', 'Yesterday'][back] ?? dayName(day)];
  });
  return [
    ['', 'The last 7 days'],
    ['30d', 'The last 30 days'],
    ['all', 'All that is kept'],
    ['between', 'Between two times…'],
    ...days,
  ];
}

export function boundsOf({ period, from, until }: Route['params']): Bounds {
  if (period === 'all') return {};
  if (period === 'between') return (from ?? until) ? { from, until } : { from: DEFAULT_PERIOD };
  const start = new Date(`${period}T00:00`);
  if (!/^\d{4}-\d\d-\d\d$/.test(period ?? '') || Number.isNaN(start.getTime()))
    return { from: period ?? DEFAULT_PERIOD };
  // Not 24 hours later: the clocks may change on that day.
  const end = new Date(start.getFullYear(), start.getMonth(), start.getDate() + 1);
  return { from: start.toISOString(), until: end.toISOString() };
}

export const later = (time: string, by: number): string => new Date(Date.parse(time) + by).toISOString();

/** When things were done about a firing. The last message, and often a note, come a little after its end. */
export function boundsAround({ firedAt, resolvedAt }: Pick<Episode, 'firedAt' | 'resolvedAt'>): Bounds {
  return { from: firedAt, until: resolvedAt ? later(resolvedAt, HOUR) : undefined };
}
