const PAGE_NUMBER = /\[Page \d{1,4}\]/g;
const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\\.?,? {1,4}\\d{4}';
const HEADER = new RegExp(`^\\s{0,200}(?:RFC ?\\d{3,5}|Internet[ -]Draft|Draft)\\b[^\\n]{0,120}?${MONTH}`, 'i');
const FOOTER_REACH = 100;

function sharedEnd(first: string, second: string): string {
  let length = 0;
  while (length < first.length && first.at(-1 - length) === second.at(-1 - length)) length++;
  return first.slice(first.length - length);
}

/** Where a footer has no line of its own, it is the text that every page ends with, from a capital letter on. */
function runTogetherFooter(pages: string[]): string {
  const ends = pages.map((page) => page.slice(-FOOTER_REACH).trimEnd());
  const shared = ends.length > 1 ? ends.reduce(sharedEnd) : (ends[0] ?? '');
  const footer =
    /[A-Z][a-z]+(?:,? (?:& |et\.? al\.?,? ?)?[A-Z]?[a-z]*){0,3}? +(?:Standards Track|Informational|Experimental)$/;
  return footer.exec(shared)?.[0] ?? (ends.length > 2 ? (/[A-Z][a-z][\w .,&]*$/.exec(shared)?.[0] ?? '') : '');
}

/** Blanks the footers and headers of an RFC's pages, which fall anywhere, even inside a definition. */
export function withoutPageBreaks(text: string): string {
  const pages = text.split(PAGE_NUMBER);
  const footer = runTogetherFooter(pages.slice(0, -1));
  return pages
    .map((page, place) => {
      const body = place === 0 ? page : page.replace(HEADER, (header) => header.replace(/[^\n]+/g, ' '));
      if (place === pages.length - 1) return body;
      const lineStart = body.lastIndexOf('\n') + 1;
      const onOwnLine =
        lineStart > 0 && body.length - lineStart <= FOOTER_REACH && !/["{}]/.test(body.slice(lineStart));
      if (onOwnLine) return body.slice(0, lineStart);
      const trimmed = body.trimEnd();
      return trimmed.endsWith(footer) ? trimmed.slice(0, trimmed.length - footer.length) : body;
    })
    .join('\f');
}
