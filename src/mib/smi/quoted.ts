import { isWordByte, LF, QUOTE, SPACE, standsAt } from './bytes.ts';

/** What can follow a string, the most usual first. */
const FOLLOWERS = (
  '::= REFERENCE DEFVAL INDEX MAX-ACCESS DESCRIPTION SYNTAX STATUS REVISION OBJECT GROUP MODULE AUGMENTS ORGANIZATION ' +
  'CONTACT-INFO ACCESS VARIATION SUPPORTS VARIABLES OBJECTS NOTIFICATIONS UNITS DISPLAY-HINT ENTERPRISE LAST-UPDATED INCLUDES END'
).split(' ');
const TAKES_STRING = /(?:DESCRIPTION|REFERENCE|UNITS|DISPLAY-HINT|REVISION|ORGANIZATION|CONTACT-INFO)\s*$/;
const CODE_LINE =
  /[\n\r][ \t]*(?:::=|[\w-]{1,128}[ \t]{1,80}(?:OBJECT|NOTIFICATION|TRAP)-TYPE\s{0,80}[\n\r]|(?:INDEX|AUGMENTS|DEFVAL|OBJECTS|VARIABLES)\s{0,40}\{|(?:SYNTAX|MAX-ACCESS|STATUS)[ \t]+\w|(?:DESCRIPTION|REFERENCE|REVISION|ORGANIZATION|CONTACT-INFO)\s{0,200}$)|::=[ \t]{0,40}\{/;
const ASSIGNMENT = /[\n\r][ \t]*::=|::=[ \t]{0,40}\{/;

/** How many bytes the quotation mark at this place has: 1 if straight, 3 if curly, 0 if there is none. */
export function quoteWidth(bytes: Buffer, at: number): number {
  if (bytes[at] === QUOTE) return 1;
  return bytes[at] === 0xe2 && bytes[at + 1] === 0x80 && ((bytes[at + 2] ?? 0) & 0xfc) === 0x9c ? 3 : 0;
}

/** White space, or the bar of a web page's table. */
function isFiller(byte = 0): boolean {
  return byte <= SPACE || byte === 0x7c;
}

function codeFollows(bytes: Buffer, start: number, onNewLineOnly: boolean): boolean {
  let at = start;
  let newLine = false;
  for (; at < bytes.length && isFiller(bytes[at]); at++) newLine ||= bytes[at] === LF;
  if (onNewLineOnly && !newLine) return false;
  for (const word of FOLLOWERS) {
    if (standsAt(bytes, at, word) && (word === '::=' || !isWordByte(bytes[at + word.length] ?? 0))) return true;
  }
  return !onNewLineOnly && (at === bytes.length || standsAt(bytes, at, '--') || standsAt(bytes, at, '}'));
}

/** The usual sign that a quote opens the next string, and so cannot close this one. */
function followsDescription(bytes: Buffer, quote: number): boolean {
  let at = quote;
  while (at > 0 && isFiller(bytes[at - 1])) at--;
  return at >= 11 && standsAt(bytes, at - 11, 'DESCRIPTION');
}

export interface Quoted {
  /** Where the text ends. */
  end: number;
  /** Where the code goes on. */
  next: number;
  lines: number;
  closed: boolean;
}

/**
 * Finds the end of the string that opens at `open`. One stray or missing quote would turn all later code into text, so
 * a quote closes the string only where code follows it, and a string that runs into code ends there.
 */
export function scanQuoted(bytes: Buffer, open: number): Quoted {
  const straight = bytes[open] === QUOTE;
  let stretch = open + quoteWidth(bytes, open);
  let lines = 0;
  for (let at = stretch; ; at++) {
    for (const end = bytes.length; at < end; at++) {
      const byte = bytes[at];
      if (byte === LF) lines++;
      else if (byte === QUOTE || (byte === 0xe2 && quoteWidth(bytes, at) > 0)) break;
    }
    const next = at + quoteWidth(bytes, at);
    const mismatched = straight && next > at + 1;
    const closes = at < bytes.length && codeFollows(bytes, next, mismatched);
    if (closes && !followsDescription(bytes, at)) return { end: at, next, lines, closed: true };
    if (mismatched && !closes) continue;

    const text = bytes.toString('latin1', stretch, at);
    const overran = ASSIGNMENT.test(text) || (!closes && (at >= bytes.length || TAKES_STRING.test(text.slice(-200))));
    const cut = overran ? text.search(CODE_LINE) : -1;
    if (cut >= 0) {
      const end = stretch + cut;
      return { end, next: end, lines: lines - text.slice(cut).split('\n').length + 1, closed: false };
    }
    if (closes || at >= bytes.length) return { end: at, next, lines, closed: closes };
    stretch = next;
  }
}

export function quotedText(bytes: Buffer, open: number): string {
  return bytes.toString('utf8', open + quoteWidth(bytes, open), scanQuoted(bytes, open).end);
}
