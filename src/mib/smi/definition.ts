import { readAnnotations } from './annotations.ts';
import { type Lexer, STRING } from './lexer.ts';
import type { Clauses, Definition, ParsedModule } from './model.ts';
import { joinArcs, type OidValue, readArc, readOidValue } from './oid-value.ts';
import { quotedText } from './quoted.ts';
import { readTypeUse } from './type-use.ts';
import { atBoundary, atListEnd, isName, MACROS } from './words.ts';

function newDefinition(name: string, line: number, macro: Definition['macro']): Definition {
  return { name, line, macro, parent: undefined, arcs: '', syntax: undefined, descriptionAt: -1, clauses: undefined };
}

function clausesOf(definition: Definition): Clauses {
  definition.clauses ??= {};
  return definition.clauses;
}

function readString(lexer: Lexer): string | undefined {
  return lexer.token === STRING ? quotedText(lexer.bytes, lexer.start).replace(/\s+/g, ' ').trim() : undefined;
}

/** Commas are not trusted to be there, or to be single. */
function readNames(lexer: Lexer): string[] {
  const names: string[] = [];
  lexer.take('{');
  while (!atListEnd(lexer)) {
    const token = lexer.advance();
    if (token === 'OCTET' || token === 'OBJECT') names.push(`${token} ${lexer.advance()}`);
    else if (isName(token) && token !== 'SIZE') names.push(token);
  }
  if (!lexer.take('}')) lexer.report('warning', lexer.line, 'a "}" is missing before this line');
  return names;
}

/** `YYMMDDHHMMZ` is in the 1900s, says RFC 2578; authors went on using it after 1999. */
function readDate(lexer: Lexer): number {
  const digits = /^\d{6,14}/.exec(readString(lexer) ?? '')?.[0];
  if (digits === undefined) return 0;
  const hasCentury = digits.length >= 12 || (digits.length !== 10 && /^(?:19|20)/.test(digits));
  const century = hasCentury ? '' : digits >= '70' ? '19' : '20';
  return Number((century + digits).padEnd(12, '0').slice(0, 12));
}

/** Reads up to the `::=`, if that is this definition's. Returns a TRAP-TYPE's enterprise, or why it has none. */
function readClauses(lexer: Lexer, definition: Definition, module: ParsedModule): OidValue | string {
  let enterprise: OidValue | string = 'it has no ENTERPRISE';
  let restarted = false;
  while (lexer.token !== '::=' && !atBoundary(lexer)) {
    // Clauses that start all over again are those of a next definition, whose head could not be read.
    if (definition.descriptionAt >= 0 && definition.macro !== 'node') {
      if (lexer.token === 'STATUS' || lexer.token === 'ENTERPRISE') restarted = true;
      else if (restarted && lexer.token === 'DESCRIPTION') break;
    }
    switch (lexer.advance()) {
      case 'SYNTAX':
        if (definition.macro === 'object') definition.syntax ??= readTypeUse(lexer);
        break;
      case 'DESCRIPTION':
        if (definition.descriptionAt < 0 && lexer.token === STRING) definition.descriptionAt = lexer.start;
        break;
      case 'UNITS':
        clausesOf(definition).units = readString(lexer) || undefined;
        break;
      case 'INDEX': {
        const names = readNames(lexer);
        clausesOf(definition).index = names.filter((name) => name !== 'IMPLIED');
        clausesOf(definition).lastIndexImplied = names.at(-2) === 'IMPLIED';
        break;
      }
      case 'AUGMENTS':
        clausesOf(definition).augments = readNames(lexer)[0];
        break;
      case 'OBJECTS':
      case 'VARIABLES':
        if (definition.macro !== 'node') clausesOf(definition).objects = readNames(lexer);
        break;
      case 'ENTERPRISE':
        if (lexer.token === '{') enterprise = readOidValue(lexer);
        else if (isName(lexer.token)) enterprise = readBareEnterprise(lexer);
        break;
      case 'LAST-UPDATED':
      case 'REVISION':
        module.updated = Math.max(module.updated, readDate(lexer));
        break;
    }
  }
  return enterprise;
}

/** `ENTERPRISE acme`, or `ENTERPRISE acme.1`. */
function readBareEnterprise(lexer: Lexer): OidValue {
  const value: OidValue = { parent: lexer.advance(), arcs: '', named: [] };
  while (lexer.bytes[lexer.start - 1] === 0x2e && readArc(lexer.token) !== undefined) {
    value.arcs = joinArcs(value.arcs, String(Number(lexer.advance())));
  }
  return value;
}

function readTrapNumber(lexer: Lexer, enterprise: OidValue | string): OidValue | string {
  if (typeof enterprise === 'string') return enterprise;
  const braced = lexer.take('{');
  const number = readArc(lexer.token);
  if (number === undefined) return `its trap number is "${lexer.token}"`;
  lexer.advance();
  if (braced && !lexer.take('}')) return 'its trap number is not one number';
  return { ...enterprise, arcs: joinArcs(enterprise.arcs, `0.${number}`) };
}

/** `{ parent }` and `{ 1 }` are good ASN.1, and are more often what is left of `{ parent 1 }`. */
function doubtAbout({ parent, arcs }: OidValue, { name, macro }: Definition): string | undefined {
  if (arcs === '' && macro !== 'node') return 'its OID has no number';
  const isRoot = macro === 'node' && (arcs === '0' || /iso/i.test(name));
  return parent === undefined && arcs.length === 1 && !isRoot ? 'its OID has no parent' : undefined;
}

/** The annotations inside the definition or its description, else those right under its last line. */
function takeAnnotations(
  lexer: Lexer,
  definition: Definition,
  span: { start: number; end: number; line: number },
): void {
  const later = lexer.annotations.findIndex(({ start }) => start > lexer.start);
  const passed = lexer.annotations.splice(0, later < 0 ? lexer.annotations.length : later);
  const inside = passed.filter(({ start }) => start > span.start && start < span.end);
  const under = passed.filter(({ start }) => start > span.end);
  const comments = inside.length === 0 && (under[0]?.line ?? 0) <= span.line + 1 ? under : inside;
  const description = definition.descriptionAt < 0 ? '' : quotedText(lexer.bytes, definition.descriptionAt);
  const described = description.includes('--#') ? description.split('\n') : [];
  const annotations = readAnnotations([...described, ...comments.map(({ text }) => text)]);
  if (annotations) clausesOf(definition).annotations = annotations;
}

/** Reads `name MACRO … ::= value`, or `name OBJECT IDENTIFIER ::= value`. */
export function readDefinition(lexer: Lexer, module: ParsedModule): void {
  const { start } = lexer;
  const definition = newDefinition(lexer.token, lexer.line, MACROS.get(lexer.peek(1)) ?? 'node');
  lexer.advance();
  lexer.advance();
  const enterprise = readClauses(lexer, definition, module);
  const { start: end, line } = lexer;
  let value: OidValue | string;
  if (!lexer.take('::=')) value = 'it has no "::=" and so no OID';
  else if (lexer.token === '{' && isName(lexer.peek(1))) value = readOidValue(lexer);
  else if (definition.macro === 'trap' || (definition.macro === 'notification' && typeof enterprise !== 'string')) {
    value = readTrapNumber(lexer, enterprise);
  } else value = readOidValue(lexer);

  if (typeof value !== 'string') value = doubtAbout(value, definition) ?? value;
  if (typeof value === 'string') {
    lexer.report('error', definition.line, `${definition.name} is left out: ${value}`);
    module.damaged = true;
    // It keeps its name, so that what stands under it is not hung under a namesake from elsewhere.
    module.definitions.push(definition);
    return;
  }
  for (const [name, arcs] of value.named) {
    module.definitions.push({ ...newDefinition(name, definition.line, 'node'), parent: value.parent, arcs });
  }
  definition.parent = value.parent;
  definition.arcs = value.arcs;
  if (definition.macro === 'trap' || definition.macro === 'notification')
    takeAnnotations(lexer, definition, { start, end, line });
  module.definitions.push(definition);
}

/** Reads `Name ::= type` or `Name ::= TEXTUAL-CONVENTION … SYNTAX type`. */
export function readType(lexer: Lexer, module: ParsedModule): void {
  const { line } = lexer;
  const name = lexer.advance();
  lexer.take('::=');
  let hint: string | undefined;
  if (lexer.take('TEXTUAL-CONVENTION')) {
    while (!atBoundary(lexer) && !lexer.take('SYNTAX')) {
      if (lexer.advance() === 'DISPLAY-HINT') hint = readString(lexer);
    }
  }
  const use = readTypeUse(lexer);
  if (use === undefined) lexer.report('error', line, `the type ${name} is left out: it has no SYNTAX`);
  else if (!module.types.has(name)) module.types.set(name, { ...use, hint });
}
