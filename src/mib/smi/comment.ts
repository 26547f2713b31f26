import { CR, DASH, LF } from './bytes.ts';

const DEFINITION =
  /^\s*[A-Za-z][\w-]*\s+(?:OBJECT-TYPE|NOTIFICATION-TYPE|TRAP-TYPE|OBJECT-IDENTITY|OBJECT IDENTIFIER\s*::=)/;
const CLAUSE = /^\s*(?:::=|(?:SYNTAX|(?:MAX-)?ACCESS|STATUS|FROM)\s+[\w-]+\s*(?:$|[{(;]|--|[A-Z]{4})|DESCRIPTION\s*")/;
const LIST_ITEM = /^\s*(?:[{},;]|[A-Za-z][\w-]*\s*\(\s*-?\d+\s*\)\s*(?:$|[,}]|--))/;
const SHORT_CODE = /^\s*(?:\d+|[a-z][\w-]*)(?:\s+\d+)?\s*(?:\}|,\s*(?:$|[\w-]+\s*[,}]))/;
const LOOK_AHEAD = 160;

function codeFollows(bytes: Buffer, start: number, afterCode: boolean): boolean {
  const [rest = ''] = bytes.toString('latin1', start, start + LOOK_AHEAD).split(/[\r\n]/, 1);
  return DEFINITION.test(rest) || CLAUSE.test(rest) || LIST_ITEM.test(rest) || (afterCode && SHORT_CODE.test(rest));
}

/**
 * Where the comment that opens at `start` ends. ASN.1 ends it at the next `--`, but authors rule lines with any number
 * of dashes and put dashes in prose, so here it goes on to the end of the line unless plain code follows a `--`.
 */
export function commentEnd(bytes: Buffer, start: number, afterCode: boolean): number {
  let at = start;
  while (bytes[at] === DASH) at++;
  // Code that was commented out twice has only blanks between the marks, or code that had a comment of its own.
  let mayClose = true;
  let hasText = afterCode;
  for (; at < bytes.length; at++) {
    const byte = bytes[at] ?? LF;
    if (byte > DASH) {
      hasText = true;
    } else if (byte === LF || byte === CR) {
      break;
    } else if (mayClose && byte === DASH && bytes[at + 1] === DASH) {
      while (bytes[at + 1] === DASH) at++;
      if (hasText && bytes[at + 1] !== LF && codeFollows(bytes, at + 1, afterCode)) return at + 1;
      mayClose = false;
    }
  }
  return at;
}
