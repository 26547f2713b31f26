import { countLines } from './bytes.ts';
import { readDefinition, readType } from './definition.ts';
import { Lexer, NOTHING } from './lexer.ts';
import type { Flaw, ParsedModule, ReportFlaw } from './model.ts';
import { cleanSource } from './saved-text.ts';
import { atBoundary, atTypeHead, atValueHead, isName, isWord } from './words.ts';

/** Past this many flaws in a file, the rest are only more of the same. */
const MAX_FLAWS = 1000;
const HEADER_REACH = 2000;
const FILLER = '(?:[\\s|]|--.*[\\n\\r])*';
const AFTER_DEFINITIONS = new RegExp(`^DEFINITIONS${FILLER}(?:[A-Z]+ TAGS\\s*)?(?::*=${FILLER}BEGIN|::=|BEGIN\\b)`);

export interface ParsedFile {
  /** The text that positions refer to. */
  bytes: Buffer;
  modules: ParsedModule[];
  flaws: Flaw[];
}

/** The name in `NAME DEFINITIONS` or `NAME { oid } DEFINITIONS`, unless the header is commented out. */
function nameBefore(text: string): string | undefined {
  const lines = text.split(/[\n\r]/);
  if (lines.at(-1)?.includes('--')) return undefined;
  let code = lines.map((line) => line.split('--', 1)[0]).join(' ');
  if (code.trimEnd().endsWith('}')) code = code.slice(0, code.lastIndexOf('{'));
  return code.split(/[^\w-]+/).findLast(isWord);
}

function findHeader(bytes: Buffer, from: number): { name: string; start: number; body: number } | undefined {
  let previous = Math.max(0, from - HEADER_REACH);
  for (let start = bytes.indexOf('DEFINITIONS', from); start >= 0; start = bytes.indexOf('DEFINITIONS', start + 1)) {
    const next = bytes.indexOf('DEFINITIONS', start + 1);
    const reach = Math.min(start + HEADER_REACH, next < 0 ? bytes.length : next);
    const header = AFTER_DEFINITIONS.exec(bytes.toString('latin1', start, reach));
    const name = header && nameBefore(bytes.toString('latin1', Math.max(previous, start - HEADER_REACH), start));
    // A copy, or the name would keep all the text around it in memory.
    if (header && name) return { name: Buffer.from(name).toString(), start, body: start + header[0].length };
    previous = start;
  }
  return undefined;
}

function readImports(lexer: Lexer, module: ParsedModule): void {
  let symbols: string[] = [];
  // The macros' own names are imported too, so `a OBJECT-TYPE` with a lost comma is no definition here.
  const atDefinition = (): boolean => atBoundary(lexer) && lexer.peek(2) !== ',' && lexer.peek(2) !== 'FROM';
  while (lexer.token !== NOTHING && !atDefinition()) {
    const token = lexer.advance();
    if (token === 'FROM' && isWord(lexer.token)) {
      const source = { line: lexer.line, module: lexer.advance() };
      for (const symbol of symbols) if (!module.imports.has(symbol)) module.imports.set(symbol, source);
      symbols = [];
    } else if (isName(token)) {
      symbols.push(token);
    } else if (token === ';' && lexer.peek(1) !== ',' && lexer.peek(1) !== 'FROM' && lexer.token !== 'FROM') {
      return;
    }
  }
}

function readBody(lexer: Lexer, module: ParsedModule): void {
  while (lexer.token !== NOTHING) {
    if (atValueHead(lexer)) readDefinition(lexer, module);
    else if (atTypeHead(lexer) || (lexer.peek(1) === 'TEXTUAL-CONVENTION' && isName(lexer.token)))
      readType(lexer, module);
    else if (lexer.take('IMPORTS')) readImports(lexer, module);
    else if (atMisspeltNode(lexer)) readDefinition(lexer, module);
    else if (lexer.token === '::=') {
      module.damaged = true;
      lexer.report('error', lexer.line, 'this "::=" ends a definition whose start cannot be read; it is left out');
      lexer.advance();
    } else lexer.advance();
  }
}

/** `name OBJECT-IDENTIFIER ::=`, in any letter case. */
function atMisspeltNode(lexer: Lexer): boolean {
  if (lexer.peek(2) === '::=') return /^OBJECT[-_]?IDENTIFIER$/i.test(lexer.peek(1)) && isName(lexer.token);
  return lexer.peek(3) === '::=' && /^OBJECT$/i.test(lexer.peek(1)) && isName(lexer.token);
}

/** Every module in UTF-8 text, whatever stands around them. */
export function parseText(bytes: Buffer, report: ReportFlaw): ParsedModule[] {
  const modules: ParsedModule[] = [];
  let position = 0;
  let line = 1;
  for (let header = findHeader(bytes, 0); header; header = findHeader(bytes, position)) {
    line += countLines(bytes, position, header.start);
    const module: ParsedModule = {
      name: header.name,
      line,
      updated: 0,
      damaged: false,
      imports: new Map(),
      types: new Map(),
      definitions: [],
    };
    const lexer = new Lexer(bytes, header.body, line + countLines(bytes, header.start, header.body), report);
    readBody(lexer, module);
    if (!lexer.ended && !lexer.refused)
      report('warning', lexer.lineAtPosition, `${module.name} has no END: the file may be cut short`);
    module.damaged ||= !lexer.ended;
    modules.push(module);
    if (lexer.refused) break;
    position = lexer.position;
    line = lexer.lineAtPosition;
  }
  return modules;
}

/** Every module in a file as it was saved. It never throws, and takes time linear in the input. */
export function parseModules(saved: Buffer): ParsedFile {
  const flaws: Flaw[] = [];
  const report: ReportFlaw = (level, line, message) => {
    if (flaws.length < MAX_FLAWS) flaws.push({ level, line, message });
  };
  const bytes = cleanSource(saved, report);
  return { bytes, modules: parseText(bytes, report), flaws };
}
