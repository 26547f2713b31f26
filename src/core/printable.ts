// Control characters, line and paragraph separators, and the marks that reverse the direction of text.
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu;

/** Outside text on one line, with nothing in it that a terminal or a header would act on. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, ' ');
}
