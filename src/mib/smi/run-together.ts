/**
 * Puts line breaks back where a web page or a PDF lost them, so that a comment no longer runs to the end of the module.
 * The breaks are CRs, which leave the file's line numbers as they are.
 */
import type { ReportFlaw } from './model.ts';
import { isGlued, NameClues } from './name-clues.ts';

const NAME = '(?<!\\w-)(?<!\\w)[A-Za-z][\\w]{0,127}(?:-\\w{1,64}){0,8}';
const MACRO =
  '(?:OBJECT-TYPE|OBJECT-IDENTITY|MODULE-IDENTITY|NOTIFICATION-TYPE|TRAP-TYPE|OBJECT-GROUP|NOTIFICATION-GROUP|' +
  'MODULE-COMPLIANCE|AGENT-CAPABILITIES)';
const GAP = ' {0,200}';
const CLAUSES = [
  `(?:DESCRIPTION|REFERENCE|REVISION|ORGANIZATION|CONTACT-INFO|LAST-UPDATED|UNITS|DISPLAY-HINT|PRODUCT-RELEASE)${GAP}(?:["“]|--)`,
  `(?:INDEX|AUGMENTS|OBJECTS|VARIABLES|NOTIFICATIONS|DEFVAL)${GAP}\\{`,
  `(?:MAX-)?ACCESS${GAP}(?:read|write|not|accessible)-`,
  `STATUS${GAP}(?:current|mandatory|deprecated|obsolete|optional)`,
  `SYNTAX ${GAP}[A-Z]`,
  `ENTERPRISE ${GAP}[a-z]`,
  `FROM ${GAP}[A-Z]\\w{0,40}-`,
  `IMPORTS${GAP}(?:--|[\\w-]{1,64}${GAP}(?:,|FROM))`,
].join('|');

/** Inside a comment: the next comment mark, or something that can be where code starts again. */
const LANDMARK = new RegExp(
  [
    '(?<mark>--+)',
    `(?<macro>${NAME}) ${GAP}${MACRO}${GAP}(?=${CLAUSES}|--)`,
    `(?<node>${NAME}) ${GAP}OBJECT ${GAP}IDENTIFIER${GAP}::=`,
    `(?<type>${NAME})${GAP}::=${GAP}(?=TEXTUAL-CONVENTION|SEQUENCE|INTEGER|OCTET|BITS|OBJECT|[A-Z][a-z]{1,20}(?:32|64|String))`,
    `(?<clause>${CLAUSES}|END(?=${GAP}$))`,
    `(?<value>::=${GAP}[{\\d])`,
    `(?<label>${NAME})${GAP}\\(${GAP}-?\\d{1,10}${GAP}\\)(?=${GAP}(?:[,}]|--))`,
    `(?<item>${NAME})(?=${GAP}(?:[,}]|--|FROM ))`,
    '(?<close>\\})',
    '(?<page>\\f)',
  ].join('|'),
  'g',
);
const GLUED_KEYWORD = new RegExp(
  `(?<!-)(?=${CLAUSES})|(?<=IMPORTS|SYNTAX)(?=[A-Za-z])|(?<=::= {0,4}\\d{1,10})(?=[A-Za-z])`,
  'g',
);
const GLUED_IMPORT = /FROM {1,80}[\w-]{1,60}?-(?:MIB|SMI|TC|CONF|121[25])(?=[A-Za-z])/g;
/** The first of a definition's usual clauses has no comment mark right before it. */
const LIVE_CLAUSE =
  /^(?:(?!SYNTAX|STATUS|OBJECTS|ENTERPRISE|LAST-UPDATED).)*(?<!-- *)(?:SYNTAX|STATUS|OBJECTS|ENTERPRISE|LAST-UPDATED)/;
/** Prose that ends like this goes on into the code that it quotes. */
const LEADS_ON = /(?:\w:|\b(?:for|was|as|to|is|be|e\.g\.))\s*$/i;

class Mender {
  readonly #names: NameClues;
  #depth = 0;
  #inImports = false;

  constructor(
    readonly text: string,
    readonly doubt: (message: string) => void,
  ) {
    this.#names = new NameClues(text);
  }

  mend(): string {
    const { text } = this;
    const parts: string[] = [];
    const opener = /--|["“]/g;
    const closer = /["”]/g;
    for (let at = 0; at < text.length; ) {
      opener.lastIndex = at;
      const start = opener.exec(text)?.index ?? text.length;
      parts.push(this.#code(text.slice(at, start)));
      if (text[start] === '-') {
        at = this.#commentEnd(start);
        parts.push(`\r${text.slice(start, at).replace(/--+/g, '\r--')}\r`);
      } else {
        closer.lastIndex = start + 1;
        at = (closer.exec(text)?.index ?? text.length) + 1;
        parts.push(text.slice(start, at));
      }
    }
    return parts.join('');
  }

  #code(code: string): string {
    for (const [mark] of code.matchAll(/[{};]|IMPORTS|::=/g)) {
      if (mark === '{') this.#depth++;
      else this.#depth = mark === '}' ? Math.max(0, this.#depth - 1) : 0;
      this.#inImports = mark === 'IMPORTS';
    }
    if (!this.#names.glued) return code;
    // A clause is known by what follows it, which for the last one is the quote or comment after this piece.
    return `${code}"`.replace(GLUED_IMPORT, '$& ').replace(GLUED_KEYWORD, ' ').slice(0, -1);
  }

  #commentEnd(start: number): number {
    const { text } = this;
    let markEnd = start;
    let ruled = false;
    LANDMARK.lastIndex = start;
    for (let found = LANDMARK.exec(text); found; found = LANDMARK.exec(text)) {
      const { mark, page } = found.groups ?? {};
      if (page !== undefined) return found.index;
      if (mark !== undefined) {
        [markEnd, ruled] = [found.index + mark.length, mark.length > 4];
        continue;
      }
      // What stands right after a comment mark was commented out, unless the mark was a line of its own.
      const before = text.slice(Math.max(markEnd, found.index - 200), found.index);
      const maybeCommented = before.trim() === '' ? !ruled : LEADS_ON.test(before.slice(-8));
      const end = this.#codeStart(found, maybeCommented);
      if (end !== undefined) return end;
    }
    return text.length;
  }

  #codeStart(found: RegExpExecArray, maybeCommented: boolean): number | undefined {
    const { macro, node, type, clause, value, label, item, close } = found.groups ?? {};
    const after = found.index + found[0].length;
    const defined = macro ?? node ?? type;
    if (defined !== undefined) {
      const cut = this.#names.nameStart(defined);
      const name = defined.slice(cut);
      const goesOn = macro !== undefined && LIVE_CLAUSE.test(this.text.slice(after, after + 200));
      const used = type === undefined ? this.#names.isParent(name) : this.#names.isReferredTo(name);
      const live = !maybeCommented || goesOn || used || (cut ?? 0) > 0;
      if (live && cut !== undefined) return found.index + cut;
      if (live) this.doubt(`"${name}" is left out: a comment runs into its name`);
      else this.doubt(`${name} is left out: it cannot be told from a definition that was commented out`);
      return undefined;
    }
    if (clause !== undefined) return maybeCommented && !/^(?:IMPORTS|END)/.test(clause) ? undefined : found.index;
    if (label !== undefined && this.#depth > 0) {
      const cut = this.#names.labelStart(label, this.text[found.index - 1] ?? '');
      if (cut === undefined) this.doubt(`the label in "${label}" is left out: a comment runs into it`);
      return cut === undefined || (maybeCommented && cut === 0) ? undefined : found.index + cut;
    }
    if (maybeCommented) return undefined;
    if (value !== undefined) return this.#isLastValue(after) ? found.index : undefined;
    if (close !== undefined) return this.#depth > 0 ? found.index : undefined;
    // Prose has commas too, but seldom names with a hump.
    const listed = item !== undefined && (this.#depth > 0 || this.#inImports) && /[a-z][A-Z]|[A-Z]-[A-Z]/.test(item);
    const cut = listed && !this.text.startsWith('--', after) ? this.#names.nameStart(item) : undefined;
    return cut === undefined ? undefined : found.index + cut;
  }

  /** An old value that a comment quotes is followed by the real one, with no new definition between them. */
  #isLastValue(after: number): boolean {
    const ahead = this.text.slice(after, after + 400);
    const next = ahead.search(/(?<!-- *)::= *[{\d]/);
    return next < 0 || /OBJECT|-TYPE|-GROUP|MODULE-|::=/.test(ahead.slice(0, next));
  }
}

function isRunTogether(line: string): boolean {
  const first = line.length < 60 ? -1 : line.indexOf('::=');
  if (first < 0 || (!line.includes('--') && !isGlued(line))) return false;
  return line.length > 1000 || (/DEFINITIONS/.test(line.slice(0, first)) && line.includes('::=', first + 1));
}

/** Where the name starts that ends `text`. Prose can be glued to it, as in `DefinitionsMALLOC-MIB`. */
function moduleNameStart(text: string): number {
  const end = text.trimEnd().length;
  const word = /[\w-]*$/.exec(text.slice(Math.max(0, end - 80), end))?.[0] ?? '';
  const glued = /^(?:END|[A-Z]?[a-z]{2,})(?=[A-Z]{2}[A-Zv\d]*-[A-Z])/.exec(word)?.[0] ?? '';
  return end - word.length + glued.length;
}

function mendLine(line: string, doubt: (message: string) => void): string {
  const parts = line.replaceAll('\t', ' ').split(/(?<=DEFINITIONS {0,80}::= {0,80}BEGIN)/);
  const mended = parts.map((part, place) => {
    if (place === parts.length - 1) return new Mender(part, doubt).mend();
    const cut = moduleNameStart(part.slice(0, part.lastIndexOf('DEFINITIONS')));
    const body = part.slice(0, cut);
    return `${place === 0 ? body : new Mender(body, doubt).mend()}\r${part.slice(cut)}`;
  });
  return mended.join('\r');
}

export function withLineBreaks(text: string, report: ReportFlaw): string {
  const lines = text.split('\n').map((line, place) => {
    if (!isRunTogether(line) || line.includes('\r')) return line;
    report(
      'warning',
      place + 1,
      'the line breaks were lost here, so comments run into code; only what is certain is read',
    );
    return mendLine(line, (message) => report('error', place + 1, `${message}, since the line breaks were lost`));
  });
  return lines.join('\n');
}
