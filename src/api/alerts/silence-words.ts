import type { Silence } from './responses.ts';

// How the command line and the console write and read silences. The browser runs this too.

type Match = Silence['match'];

export const CONDITION_FORMS = 'NAME=VALUE, NAME!=VALUE or NAME=~REGEX, and not "=" beside another form for one name';

const CONDITION = /^\s*([^=!\s][^=!]*?)\s*(=~|!=|=)\s*(.*?)\s*$/s;

/** From `NAME=VALUE`, `NAME!=VALUE` and `NAME=~REGEX`. Null where one is none of those, or two cannot be joined. */
export function matchFrom(conditions: string[]): Match | null {
  const match = new Map<string, Match[string]>();
  for (const condition of conditions) {
    const [, name, operator, value = ''] = CONDITION.exec(condition) ?? [];
    if (name === undefined) return null;
    const earlier = match.get(name) ?? (operator === '=' ? [] : {});
    if (Array.isArray(earlier) !== (operator === '=')) return null;
    if (Array.isArray(earlier)) match.set(name, [...earlier, value]);
    else if (operator === '!=') match.set(name, { ...earlier, not: [...(earlier.not ?? []), value] });
    else
      match.set(name, { ...earlier, matches: earlier.matches === undefined ? value : `${earlier.matches}|${value}` });
  }
  return Object.fromEntries(match);
}

export function describeMatch(match: Match): string[] {
  return Object.entries(match).flatMap(([name, condition]) => {
    if (Array.isArray(condition)) return condition.map((value) => `${name}=${value}`);
    const excluded = (condition.not ?? []).map((value) => `${name}!=${value}`);
    return condition.matches === undefined ? excluded : [...excluded, `${name}=~${condition.matches}`];
  });
}

export function describeTimes(
  { from, until, days, hours, timeZone }: Silence,
  time = (iso: string): string => iso.replace(/\.\d+Z$/, 'Z'),
): string {
  const recurring = (days ?? hours) && [days?.join(',') ?? 'daily', hours, timeZone].filter(Boolean).join(' ');
  const parts = [recurring, from && `from ${time(from)}`, until && `until ${time(until)}`];
  return parts.filter(Boolean).join(' ') || 'with no end';
}
