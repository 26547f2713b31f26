import { isDigitByte, isWordByte } from './bytes.ts';
import type { Lexer } from './lexer.ts';
import type { Definition } from './model.ts';

const PROPER_MACROS: [string, Definition['macro']][] = [
  ['OBJECT-TYPE', 'object'],
  ['NOTIFICATION-TYPE', 'notification'],
  ['TRAP-TYPE', 'trap'],
  ['MODULE-IDENTITY', 'node'],
  ['OBJECT-IDENTITY', 'node'],
  ['OBJECT-GROUP', 'node'],
  ['NOTIFICATION-GROUP', 'node'],
  ['MODULE-COMPLIANCE', 'node'],
  ['AGENT-CAPABILITIES', 'node'],
];

export const MACROS = new Map(
  PROPER_MACROS.flatMap(([name, macro]) => [name, name.replace('-', '_')].map((spelt) => [spelt, macro] as const)),
);

const RESERVED = new Set([
  ...MACROS.keys(),
  ...(
    'SYNTAX WRITE-SYNTAX ACCESS MAX-ACCESS MIN-ACCESS STATUS DESCRIPTION REFERENCE UNITS INDEX AUGMENTS DEFVAL OBJECTS ' +
    'VARIABLES ENTERPRISE IMPORTS EXPORTS FROM OBJECT IDENTIFIER OF MACRO TEXTUAL-CONVENTION DISPLAY-HINT'
  ).split(' '),
]);

export function isNumber(token: string): boolean {
  if (token === '') return false;
  for (let at = token.charCodeAt(0) === 0x2d ? 1 : 0; at < token.length; at++) {
    if (!isDigitByte(token.charCodeAt(at))) return false;
  }
  return true;
}

export function isWord(token: string): boolean {
  return token !== '' && isWordByte(token.charCodeAt(0));
}

/** Every keyword starts with two capitals, and few names do, which saves looking most words up. */
function mayBeKeyword(token: string): boolean {
  if (token.length < 2) return false;
  const first = token.charCodeAt(0);
  const second = token.charCodeAt(1);
  return first >= 0x41 && first <= 0x5a && second >= 0x41 && second <= 0x5a;
}

function isReserved(token: string): boolean {
  return mayBeKeyword(token) && RESERVED.has(token);
}

/** Vendors' names start with capitals and digits, and hold underscores. */
export function isName(token: string): boolean {
  return isWord(token) && !isNumber(token) && !isReserved(token);
}

/** Whether a definition of an OID starts at the current token. */
export function atValueHead(lexer: Lexer): boolean {
  const second = lexer.peek(1);
  if (!mayBeKeyword(second)) return false;
  if (second === 'OBJECT') return lexer.peek(2) === 'IDENTIFIER' && lexer.peek(3) === '::=' && isName(lexer.token);
  return second.length >= 9 && MACROS.has(second) && isName(lexer.token);
}

/** Whether a definition of a type starts at the current token. */
export function atTypeHead(lexer: Lexer): boolean {
  if (lexer.peek(1) !== '::=') return false;
  const body = lexer.peek(2);
  return (body === '[' || (body >= 'A' && body < '[')) && isName(lexer.token);
}

/** Every reader stops here, so that a broken definition never takes the next one with it. */
export function atBoundary(lexer: Lexer): boolean {
  return lexer.token === '' || atValueHead(lexer) || atTypeHead(lexer);
}

/** Whether a list in braces ends here, closed or not. */
export function atListEnd(lexer: Lexer): boolean {
  const { token } = lexer;
  return (
    token === '}' ||
    token === '::=' ||
    (isReserved(token) && token !== 'OBJECT' && token !== 'IDENTIFIER' && lexer.peek(1) !== '(') ||
    atBoundary(lexer)
  );
}
