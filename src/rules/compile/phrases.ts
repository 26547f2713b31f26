import { type Found, textOf } from '../values.ts';

// Helpers of summaries that keep a sentence whole, whichever values a device leaves out.

type Values = (Found | undefined)[];

/**
 * A label in plain words: `notFunctioning` is "not functioning". So is a name that has the given start, less that start.
 * A device's own text stays as it is.
 */
export function words([found, start]: Values): string {
  const isName = start !== undefined && textOf(found).startsWith(textOf(start));
  const text = textOf(found).slice(isName ? textOf(start).length : 0);
  const isLabel = typeof found === 'object' && found.node?.syntax?.labels !== undefined;
  if (!isLabel && !isName) return text;
  if (/^-?\d+$/.test(text)) return `unknown (${text})`;
  return text
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4')
    .replace(/\b[A-Z][a-z]/g, (letters) => letters.toLowerCase());
}

/** A noun and the first of its names: "Fan 2", whether the device says `2` or `Fan 2`. */
export function named([noun, ...names]: Values): string {
  const name = names.map((one) => textOf(one).trim()).find(Boolean) ?? '';
  const letters = (text: string): string => text.toLowerCase().replaceAll(' ', '');
  return letters(name).includes(letters(textOf(noun))) ? name : `${textOf(noun)} ${name}`.trim();
}

/** The parts as one text, or nothing where one of them is missing. */
export function all(parts: Values): string {
  const texts = parts.map(textOf);
  return texts.includes('') ? '' : texts.join('');
}
