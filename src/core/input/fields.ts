import { z } from 'zod';
import { parseDuration } from '../duration.ts';
import { SEVERITIES } from '../model/severity.ts';

// YamlFile hands over every scalar as the text that was typed, so `no`, `010` and `1.10` stay what they look like.
// These fields give the text its type. They also take real numbers and booleans, for JSON and for tests.

export const text = z.union([z.string(), z.number(), z.boolean()], { error: 'expected text' }).transform(String);

/** A field that `read` makes from text, or refuses with null. */
export function parsed<T>(expected: string, read: (value: string) => T | null): z.ZodType<T> {
  return z
    .union([z.string(), z.number(), z.boolean()], { error: `expected ${expected}` })
    .transform((value, context) => {
      const result = read(String(value).trim());
      if (result !== null) return result;
      context.addIssue({ code: 'custom', message: `expected ${expected}, not "${value}"` });
      return z.NEVER;
    });
}

/** Milliseconds. */
export const duration = parsed('a duration with a unit, such as 30s, 5m or 1h', parseDuration);

export const flag = parsed('true or false', (value) => {
  if (/^(true|yes|on)$/i.test(value)) return true;
  return /^(false|no|off)$/i.test(value) ? false : null;
});

export const decimal = parsed('a number', (value) => (/^[+-]?\d+(\.\d+)?$/.test(value) ? Number(value) : null));

export function whole(min: number, max: number): z.ZodType<number> {
  return parsed(`a whole number from ${min} to ${max}`, (value) => {
    const number = /^-?\d[\d_]*$/.test(value) ? Number(value.replaceAll('_', '')) : Number.NaN;
    return number >= min && number <= max ? number : null;
  });
}

/** One of these words, in any letter case. */
export function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  const spelled = (value: unknown): unknown =>
    words.find((word) => word.toLowerCase() === String(value).trim().toLowerCase()) ?? value;
  return z.preprocess(spelled, z.enum(words));
}

export const severity = oneOf(SEVERITIES);

/** The lists that `listOf` made, so that the JSON Schema can allow their single items too. */
export const lists: WeakSet<object> = new WeakSet();

/** A list, or its only item with no brackets. */
export function listOf<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  const list = z.array(item);
  lists.add(list);
  return z.preprocess((value) => (Array.isArray(value) || value === undefined ? value : [value]), list);
}

export const timeZone = parsed('a time zone such as Europe/Paris or UTC', (value) => {
  try {
    return new Intl.DateTimeFormat('en', { timeZone: value }).resolvedOptions().timeZone;
  } catch {
    return null;
  }
});
