import { countLines, DASH, isDigitByte, isWordByte, LF, SPACE, standsAt } from './bytes.ts';
import { commentEnd } from './comment.ts';
import type { ReportFlaw } from './model.ts';
import { quoteWidth, scanQuoted } from './quoted.ts';

/** The text of every quoted string's token; its content stays in the source until someone asks. */
export const STRING = '"';
/** The text of the tokens past the last. */
export const NOTHING = '';

const MAX_NESTING = 64;
const PUNCTUATION: (string | undefined)[] = Array.from({ length: 256 }, (_, byte) =>
  '{}(),;[]'.includes(String.fromCharCode(byte)) ? String.fromCharCode(byte) : undefined,
);

const DEFINITION_FOLLOWS =
  /^(?:\s|--.*[\n\r])*[\w-]+\s+(?:(?:OBJECT|NOTIFICATION|TRAP)-TYPE\s|OBJECT IDENTIFIER\s*::=)/;

// A word that was seen lately is not made again. That is most of the lexer's speed, and much of the parser's memory.
const RECENT_WORDS = new Array<string>(1 << 13).fill('');
const RECENT_HASHES = new Int32Array(RECENT_WORDS.length);

function wordAt(bytes: Buffer, start: number, end: number, hash: number): string {
  const slot = (hash ^ (hash >>> 15)) & (RECENT_WORDS.length - 1);
  if (RECENT_HASHES[slot] === hash) {
    const recent = RECENT_WORDS[slot] ?? '';
    if (recent.length === end - start && standsAt(bytes, start, recent)) return recent;
  }
  RECENT_HASHES[slot] = hash;
  const word = bytes.toString('latin1', start, end);
  RECENT_WORDS[slot] = word;
  return word;
}

/** Reads the body of one module, a token at a time, with three more in sight. */
export class Lexer {
  token = NOTHING;
  line = 0;
  start = 0;
  /** The `--#` comments passed so far; the reader empties it. */
  readonly annotations: { start: number; line: number; text: string }[] = [];
  /** Where the module ended: after its END, or where the next module's header stands. */
  position: number;
  lineAtPosition: number;
  ended = false;
  /** It stopped at the limit of nesting. */
  refused = false;

  readonly #texts = [NOTHING, NOTHING, NOTHING, NOTHING];
  readonly #lines = [0, 0, 0, 0];
  readonly #starts = [0, 0, 0, 0];
  #slot = 0;
  #lastLine = 0;
  #lastStart = 0;
  #done = false;
  #depth = 0;

  constructor(
    readonly bytes: Buffer,
    position: number,
    line: number,
    readonly report: ReportFlaw,
  ) {
    this.position = position;
    this.lineAtPosition = line;
    for (let filled = 0; filled < 4; filled++) this.advance();
  }

  /** The token 1 to 3 places after the current one. */
  peek(ahead: number): string {
    return this.#texts[(this.#slot + ahead) & 3] ?? NOTHING;
  }

  /** Moves on, and returns the token that it leaves. */
  advance(): string {
    const left = this.token;
    const free = this.#slot;
    this.#texts[free] = this.#done ? NOTHING : this.#scan();
    this.#lines[free] = this.#lastLine;
    this.#starts[free] = this.#lastStart;
    this.#slot = (free + 1) & 3;
    this.token = this.#texts[this.#slot] ?? NOTHING;
    this.line = this.#lines[this.#slot] ?? 0;
    this.start = this.#starts[this.#slot] ?? 0;
    return left;
  }

  /** Passes the current token if it is this one. */
  take(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  #scan(): string {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length) {
      const byte = bytes[at] ?? 0;
      if (byte <= SPACE) {
        if (byte === LF) this.lineAtPosition++;
        at++;
      } else if (isWordByte(byte) || (byte === DASH && isDigitByte(bytes[at + 1] ?? 0))) {
        return this.#word(at);
      } else if (byte === DASH && bytes[at + 1] === DASH) {
        at = this.#comment(at);
      } else if (byte === 0x3a && bytes[at + 1] === 0x3d) {
        this.#depth = 0;
        return this.#found('::=', at, at + 2);
      } else if (byte === 0x3a && standsAt(bytes, at, ':: =')) {
        return this.#found('::=', at, at + 4);
      } else if (byte === 0x2e && bytes[at + 1] === 0x2e) {
        return this.#found('..', at, at + 2);
      } else if (quoteWidth(bytes, at) > 0) {
        return this.#string(at);
      } else {
        const mark = PUNCTUATION[byte];
        if (mark !== undefined) return this.#punctuation(mark, at);
        // Anything else means nothing to a receiver, and is often the frame of a web page.
        at++;
      }
    }
    return this.#finish(at);
  }

  #found(text: string, start: number, end: number): string {
    this.#lastLine = this.lineAtPosition;
    this.#lastStart = start;
    this.position = end;
    return text;
  }

  #finish(position: number): string {
    this.#done = true;
    return this.#found(NOTHING, position, position);
  }

  #punctuation(mark: string, at: number): string {
    if (mark === '}' || mark === ')' || mark === ']') this.#depth--;
    else if (mark !== ',' && mark !== ';' && ++this.#depth > MAX_NESTING) {
      this.report(
        'error',
        this.lineAtPosition,
        `brackets are nested past the limit of ${MAX_NESTING}; the rest of the file is not read`,
      );
      this.refused = true;
      return this.#finish(at);
    }
    return this.#found(mark, at, at + 1);
  }

  #word(start: number): string {
    const { bytes } = this;
    let hash = bytes[start] ?? 0;
    let end = start + 1;
    for (; end < bytes.length; end++) {
      const byte = bytes[end] ?? 0;
      if (!isWordByte(byte) && (byte !== DASH || bytes[end + 1] === DASH)) break;
      hash = (Math.imul(hash, 31) + byte) | 0;
    }
    const word = wordAt(bytes, start, end, hash);
    return end - start > 11 || (bytes[start + 1] ?? 0) > 0x5a
      ? this.#found(word, start, end)
      : this.#keyword(word, start, end);
  }

  #keyword(word: string, start: number, end: number): string {
    const { bytes } = this;
    if (word === 'END' && !/^\s*[(,}]/.test(bytes.toString('latin1', end, end + 8))) {
      this.ended = !DEFINITION_FOLLOWS.test(bytes.toString('latin1', end, end + 400));
      if (this.ended) return this.#finish(end);
      this.report('warning', this.lineAtPosition, 'definitions follow this END; they are read too');
    }
    if (word === 'DEFINITIONS' && /^\s*(?:::=|BEGIN)/.test(bytes.toString('latin1', end, end + 80))) {
      return this.#finish(start);
    }
    if (word === 'MACRO' && /^\s*::=/.test(bytes.toString('latin1', end, end + 80))) return this.#macro(start, end);
    return this.#found(word, start, end);
  }

  /** A macro's body is grammar, which the parser has built in. */
  #macro(start: number, body: number): string {
    const close = this.bytes.indexOf('END', body, 'latin1');
    const token = this.#found('MACRO', start, close < 0 ? this.bytes.length : close + 3);
    this.lineAtPosition += countLines(this.bytes, body, this.position);
    return token;
  }

  #comment(start: number): number {
    const { bytes } = this;
    const end = commentEnd(bytes, start, this.#lastLine === this.lineAtPosition);
    if (bytes[start + 2] === 0x23 || (bytes[start + 2] === SPACE && bytes[start + 3] === 0x23)) {
      this.annotations.push({ start, line: this.lineAtPosition, text: bytes.toString('utf8', start, end) });
    }
    return end;
  }

  #string(start: number): string {
    const { next, lines, closed } = scanQuoted(this.bytes, start);
    if (!closed) this.report('warning', this.lineAtPosition, 'this string has no closing quote');
    const token = this.#found(STRING, start, next);
    this.lineAtPosition += lines;
    return token;
  }
}
