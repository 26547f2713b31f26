export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, h: HOUR, d: DAY, w: 7 * DAY };
const PART = /(\d+(?:\.\d+)?)\s*(ms|s|m|h|d|w)\s*/y;
const LONGEST = 3660 * DAY;

/** Milliseconds in `30s`, `1.5h` or `1h 30m`; null for other text, and past ten years. Only 0 needs no unit. */
export function parseDuration(text: string): number | null {
  const input = text.trim().toLowerCase();
  if (input === '0') return 0;
  let total = 0;
  PART.lastIndex = 0;
  do {
    const part = PART.exec(input);
    if (!part) return null;
    total += Number(part[1]) * (UNITS[part[2] ?? ''] ?? 0);
  } while (PART.lastIndex < input.length);
  return total > LONGEST ? null : Math.round(total);
}

/** The two largest units, as people say them: `45s`, `3m 20s`, `2d 4h`. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds > 0 && milliseconds < SECOND) return `${Math.round(milliseconds)}ms`;
  const total = Math.max(0, milliseconds);
  const parts = [
    `${Math.floor(total / DAY)}d`,
    `${Math.floor((total % DAY) / HOUR)}h`,
    `${Math.floor((total % HOUR) / MINUTE)}m`,
    `${Math.floor((total % MINUTE) / SECOND)}s`,
  ];
  const first = parts.findIndex((part) => !part.startsWith('0'));
  if (first < 0) return '0s';
  return parts
    .slice(first, first + 2)
    .filter((part) => !part.startsWith('0'))
    .join(' ');
}
