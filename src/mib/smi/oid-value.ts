import type { Lexer } from './lexer.ts';
import { atBoundary, isName, isNumber } from './words.ts';

export const MAX_ARCS = 128;
const MAX_ARC = 0xffff_ffff;

/** The arcs that ASN.1 and the SMI let a module write by name alone, each after the one before it. */
const BARE_ARCS = new Map([
  ['iso org', 3],
  ['org dod', 6],
  ['dod internet', 1],
  ['internet mgmt', 2],
  ['mgmt mib-2', 1],
  ['internet experimental', 3],
  ['internet private', 4],
  ['private enterprises', 1],
]);

export interface OidValue {
  parent: string | undefined;
  arcs: string;
  /** The names given on the way, as in `{ enterprises acme(9) 1 }`, each with its own arcs. */
  named: [name: string, arcs: string][];
}

export function readArc(token: string): string | undefined {
  if (!isNumber(token)) return undefined;
  if (token.length < 10 && token.charCodeAt(0) > 0x30) return token;
  const arc = Number(token);
  return arc >= 0 && arc <= MAX_ARC ? String(arc) : undefined;
}

/** Reads `{ parent 1 2 }`. Returns the cause where the OID is not certain. */
export function readOidValue(lexer: Lexer): OidValue | string {
  if (!lexer.take('{') && !lexer.take('(')) return 'its OID is not in braces';
  const value: OidValue = { parent: undefined, arcs: '', named: [] };
  const firstLine = lexer.line;
  let lastLine = firstLine;
  let previous = '';
  for (let count = 0; !lexer.take('}') && !lexer.take(')'); count++) {
    if (atBoundary(lexer)) {
      // With the brace gone, only the end of the line says that no digit went with it.
      if (value.arcs === '' || lastLine !== firstLine || lexer.line === lastLine || lexer.token === '') {
        return 'its OID has no closing "}"';
      }
      lexer.report('warning', lastLine, 'this OID has no closing "}"');
      break;
    }
    if (count > MAX_ARCS) return `its OID has more than the limit of ${MAX_ARCS} arcs`;
    lastLine = lexer.line;
    const token = lexer.advance();
    if (token === ',') continue;
    let arc: string | undefined;
    if (!isName(token)) {
      arc = readArc(token);
    } else if (lexer.token === '(' && lexer.peek(2) === ')') {
      arc = readArc(lexer.peek(1));
      const closes = lexer.peek(3) === '}';
      for (let passed = 0; passed < 3; passed++) lexer.advance();
      const first = value.parent === undefined && value.arcs === '';
      if (first && Number(arc) > 2) return `its OID starts at ${token}(${arc}), which is no root`;
      if (arc !== undefined && !closes) value.named.push([token, joinArcs(value.arcs, arc)]);
    } else if (value.arcs === '' && (value.parent === undefined || isQualifier(previous))) {
      value.parent = token;
      previous = token;
      continue;
    } else {
      arc = BARE_ARCS.get(`${previous} ${token}`)?.toString();
    }
    if (arc === undefined) return `its OID holds "${token}", which is no number from 0 to ${MAX_ARC}`;
    value.arcs = joinArcs(value.arcs, arc);
    previous = token;
  }
  if (value.parent === undefined && !/^[012](?:\.|$)/.test(value.arcs)) return 'its OID has no parent';
  return value;
}

/** The module in `{ SNMPv2-SMI.enterprises 9 }`, whose dot makes no token. */
function isQualifier(name: string): boolean {
  return /^[A-Z].*-(?:MIB|SMI)$/.test(name);
}

/** `join` makes a flat string; `+` would keep a tree of pieces for each of a library's many OIDs. */
export function joinArcs(first: string, second: string): string {
  return first === '' || second === '' ? first + second : [first, second].join('.');
}
