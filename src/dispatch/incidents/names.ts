import type { Subject } from '../state/alert-state.ts';

/** A summary names this many devices or ports, and counts more. */
export const NAMED = 3;

/** A shorter name first puts sw2 before sw10. */
export const byName = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : Number(a > b));

export const namesOf = (subjects: Subject[]): string[] =>
  [...new Set(subjects.map(({ device }) => device))].sort(byName);

export function listed(names: string[]): string {
  const items = names.length > NAMED ? [...names.slice(0, NAMED - 1), `${names.length - NAMED + 1} more`] : names;
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}
