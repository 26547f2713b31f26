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
