import { formatDuration, MINUTE, SECOND } from '../core/duration.ts';

/** How far the receiver's clock is ahead of this browser's. */
let skew = 0;

export function setReceiverTime(now: string): void {
  const measured = Date.parse(now) - Date.now();
  skew = Math.abs(measured) > 5 * SECOND ? measured : 0;
}

export const receiverTime = (): number => Date.now() + skew;

export const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);

export function ageOf(time: string): string {
  const age = receiverTime() - Date.parse(time);
  const unit = age < MINUTE ? SECOND : MINUTE;
  return formatDuration(Math.floor(age / unit) * unit);
}

const two = (number: number): string => String(number).padStart(2, '0');

/** `14:05:09`, in this browser's zone. */
export function clock(time: string): string {
  const date = new Date(time);
  return [date.getHours(), date.getMinutes(), date.getSeconds()].map(two).join(':');
}

/** `2026-03-01 14:05:09` */
export function dateAndClock(time: string): string {
  const date = new Date(time);
  return `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())} ${clock(time)}`;
}

/** With the date only where it is not today's. */
export function moment(time: string): string {
  return new Date(time).toDateString() === new Date().toDateString() ? clock(time) : dateAndClock(time);
}

/** `Tue 22 Dec` */
export const dayName = (time: string | Date): string =>
  new Date(time).toLocaleDateString('en-GB', { weekday: 'short', day: 'numeric', month: 'short' }).replace(',', '');

/** `Tue 22 Dec 14:05`, and with the year where that is another. */
export function dayAndMinute(time: string): string {
  const year = new Date(time).getFullYear();
  return `${dayName(time)}${year === new Date().getFullYear() ? '' : ` ${year}`} ${clock(time).slice(0, 5)}`;
}

/** As a `datetime-local` field takes it; empty for what is no time. */
export function localInput(time = ''): string {
  return /^\d{4}-/.test(time) && !Number.isNaN(Date.parse(time))
    ? dateAndClock(time).slice(0, 16).replace(' ', 'T')
    : '';
}

export const lasted = (from: string, until: string): string => formatDuration(Date.parse(until) - Date.parse(from));
