const ENTITIES = new Map(
  Object.entries({
    quot: '"',
    amp: '&',
    lt: '<',
    gt: '>',
    apos: "'",
    nbsp: ' ',
    ldquo: '“',
    rdquo: '”',
    ndash: '–',
    mdash: '—',
    lbrace: '{',
    rbrace: '}',
  }),
);

function entityText(whole: string, name: string): string {
  if (!name.startsWith('#')) return ENTITIES.get(name.toLowerCase()) ?? whole;
  const code = Number(`0${name.slice(1)}`);
  return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
}

/** A break that the markup makes becomes a CR, which ends a comment and leaves the file's line numbers as they are. */
export function withoutHtml(text: string): string {
  return text
    .replace(/<\/?[a-z][^<>]*>/gi, (tag) => {
      const breaks = /^<(?:br|\/(?:p|div|tr|td|li|pre|h\d))\b/i.test(tag) ? '\r' : '';
      return breaks + tag.replace(/[^\n]+/g, '');
    })
    .replace(/&(#\d{1,7}|#x[\da-f]{1,6}|[a-z]{2,6});/gi, entityText);
}

/** What WordPad and TextEdit save unless they are told otherwise. */
export function withoutRtf(text: string): string {
  const words = new Map(Object.entries({ par: '\r', line: '\r', tab: ' ', ldblquote: '“', rdblquote: '”' }));
  return text.replace(/\\([\\{}\n])|\\'([\da-f]{2})|\\([a-z]+)-?\d* ?|[{}]/g, (_, escaped, hex, word) => {
    if (hex !== undefined) return hex === '93' || hex === '94' ? '"' : ' ';
    return escaped ?? words.get(word) ?? '';
  });
}

export function withoutMarkdownEscapes(text: string): string {
  return /^[ \t]{0,80}\\-\\?-/m.test(text) ? text.replace(/\\([-_*#[\]{}().=])/g, '$1') : text;
}

/** Takes off line numbers, whether they stand before each line or on lines of their own. */
function withoutLineNumbers(lines: string[], header: number): string[] {
  const gutter = /^[\s|]{0,20}(\d{1,7})(?:[:.|]|(?=\s|$))/;
  const numberOf = (line: string | undefined): number => Number(gutter.exec(line ?? '')?.[1]);
  const first = lines.findLastIndex((line, place) => place <= header && place >= header - 3 && gutter.test(line));
  const sample = lines
    .slice(first, first + 20)
    .map(numberOf)
    .filter(Number.isFinite)
    .slice(0, 3);
  const [start = 0] = sample;
  if (first < 0 || sample.length < 3 || sample.some((number, step) => number !== start + step)) return lines;
  let expected = start;
  return lines.map((line, place) => {
    const number = place < first ? Number.NaN : numberOf(line);
    // The numbers start again with each file of a page.
    if (number !== expected && number !== 1) return line;
    expected = number + 1;
    return line.replace(gutter, '');
  });
}

/** Takes off what stands before every line: line numbers, the marks of a diff, or those of a quoted mail. */
export function withoutGutter(text: string): string {
  const lines = text.split('\n');
  const header = lines.findIndex((line) => line.includes('DEFINITIONS') && line.includes('::='));
  const mark = /^(?:\+|-(?!-)|>)/.exec(lines[header] ?? '')?.[0];
  if (mark === undefined) return withoutLineNumbers(lines, header).join('\n');
  const unmarked = (line: string): string => {
    if (mark === '>') return line.replace(/^[> ]+/, '');
    if (line.startsWith('@@') || line.startsWith(mark === '+' ? '-' : '+')) return '';
    return line.startsWith(mark) ? line.slice(1) : line;
  };
  return lines.map(unmarked).join('\n');
}
