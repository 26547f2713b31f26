import type { Labels } from '../core/model/device.ts';
import { printable } from '../core/printable.ts';
import type { Style } from './style.ts';

let graphemes: Intl.Segmenter | undefined;

/** At most `length` UTF-16 units from the start, ending between two characters as a reader sees them. */
function head(text: string, length: number): string {
  if (text.length <= length) return text;
  graphemes ??= new Intl.Segmenter();
  return text.slice(0, graphemes.segment(text.slice(0, length + 2)).containing(length)?.index);
}

export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${head(text, length - 1)}…`;
}

export function fits(text: string, style: Style): boolean {
  return (style.measure?.(text) ?? text.length) <= style.limit;
}

/** The longest start of `text` that fits, with a note of how much is missing. */
export function cut(text: string, style: Style): string {
  const shortened = (length: number): string => {
    // Half an entity, a tag or an escape would change the meaning of what follows.
    const kept = head(text, length).replace(/&#?\w{0,8}$|<[^<>\n]{0,300}$|\\+$/, '');
    return `${kept}… and ${text.length - kept.length} more characters`;
  };
  if (fits(text, style)) return text;
  let [low, high] = [0, Math.min(text.length, style.limit)];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(shortened(middle), style)) low = middle;
    else high = middle - 1;
  }
  return shortened(low);
}

const FIELD_LENGTH = 255;
const FIELDS = 50;

/** A value for a field that no template writes: one line, of a length that every service takes. */
export function briefly(text: string): string {
  return clip(printable(text), FIELD_LENGTH);
}

export function brieflyEach(values: Labels): Labels {
  const first = Object.entries(values).slice(0, FIELDS);
  return Object.fromEntries(first.map(([name, value]) => [briefly(name), briefly(value)]));
}
