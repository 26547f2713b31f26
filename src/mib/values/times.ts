const TICKS: [unit: string, ticks: number, perNext: number][] = [
  ['d', 8_640_000, Number.POSITIVE_INFINITY],
  ['h', 360_000, 24],
  ['m', 6000, 60],
];

/** Hundredths of a second, in full: `2d 3h 4m 5.67s`. */
export function ticksText(ticks: number): string {
  const parts = TICKS.filter(([, size]) => ticks >= size).map(
    ([unit, size, perNext]) => `${Math.floor(ticks / size) % perNext}${unit}`,
  );
  return [...parts, `${(ticks % 6000) / 100}s`].join(' ');
}

/** RFC 2579's DateAndTime as `2026-01-05 10:00:00.5 +01:00`; undefined where the bytes are not one. */
export function dateAndTimeText(bytes: Buffer): string | undefined {
  if (bytes.length !== 8 && bytes.length !== 11) return undefined;
  const [, , month = 0, day = 0, hour = 0, minute = 0, second = 0, tenths = 0, sign, zoneHours = 0, zoneMinutes = 0] =
    bytes;
  if (month > 12 || day > 31 || hour > 23 || minute > 59 || second > 60) return undefined;
  const two = (value: number): string => String(value).padStart(2, '0');
  // Some agents send the year with its bytes swapped.
  const year =
    bytes.readUInt16BE() > 9999 || (bytes[1] === 7 && bytes[0] !== 7) ? bytes.readUInt16LE() : bytes.readUInt16BE();
  const date = `${String(year).padStart(4, '0')}-${two(month)}-${two(day)}`;
  const time = `${two(hour)}:${two(minute)}:${two(second)}${tenths > 0 && tenths < 10 ? `.${tenths}` : ''}`;
  const hasZone = sign === 0x2b || sign === 0x2d;
  return `${date} ${time}${hasZone ? ` ${String.fromCharCode(sign)}${two(zoneHours)}:${two(zoneMinutes)}` : ''}`;
}
