import { DAY, HOUR, MINUTE } from '../../core/duration.ts';
import { instantOf, zoneOffset } from '../../core/local-time.ts';
import { type Silence, WEEKDAYS } from './silence-schema.ts';

/** Whether a silence is in force, and when to ask again: Infinity if the answer will never change. */
export function silenceAt(silence: Silence, now: number): { active: boolean; next: number } {
  const { from = -Infinity, until = Infinity } = silence;
  if (now >= until) return { active: false, next: Infinity };
  if (now < from) return { active: false, next: from };
  if (!silence.days && !silence.hours) return { active: true, next: until };
  const [start, end] = nextWindow(silence, now);
  return { active: start <= now, next: Math.min(until, start <= now ? end : start) };
}

/** The first window that has not ended. It follows the zone's clocks, through their changes in spring and autumn. */
function nextWindow(silence: Silence, now: number): [start: number, end: number] {
  const { days = WEEKDAYS, hours = '00:00-24:00', timeZone = 'UTC' } = silence;
  const [opens = 0, closes = 0] = hours
    .split('-')
    .map((time) => Number(time.slice(0, 2)) * HOUR + Number(time.slice(3)) * MINUTE);
  const today = Math.floor((now + zoneOffset(now, timeZone)) / DAY) * DAY;
  for (let day = today - DAY; day <= today + 7 * DAY; day += DAY) {
    if (!days.includes(WEEKDAYS[new Date(day).getUTCDay()] ?? '')) continue;
    const end = instantOf(day + closes + (closes <= opens ? DAY : 0), timeZone);
    if (end > now) return [instantOf(day + opens, timeZone), end];
  }
  return [Infinity, Infinity];
}
