import type { Lexer } from './lexer.ts';
import type { TypeUse } from './model.ts';
import { atBoundary, atListEnd, isName, isNumber, isWord } from './words.ts';

const SECOND_WORDS = new Map([
  ['OCTET', 'STRING'],
  ['OBJECT', 'IDENTIFIER'],
  ['BIT', 'STRING'],
  ['SEQUENCE', 'OF'],
]);

/** `[APPLICATION n]`, as RFC 2578 numbers them. */
const TAGGED = ['IpAddress', 'Counter32', 'Gauge32', 'TimeTicks', 'Opaque', undefined, 'Counter64'];

/** Most objects name a type and add nothing to it, so they share one `TypeUse`. */
const plainUses = new Map<string, TypeUse>();
const MAX_PLAIN_USES = 4096;

function plainUse(name: string): TypeUse {
  let use = plainUses.get(name);
  if (!use) {
    if (plainUses.size >= MAX_PLAIN_USES) plainUses.clear();
    use = { name, labels: undefined, fixedSize: undefined, hint: undefined };
    plainUses.set(name, use);
  }
  return use;
}

function readLabels(lexer: Lexer): string | undefined {
  const labels: string[] = [];
  while (!atListEnd(lexer)) {
    const label = lexer.advance();
    if (!isWord(label) || !lexer.take('(')) continue;
    if (isNumber(lexer.token)) labels.push(`${label}(${lexer.advance()})`);
    lexer.take(')');
  }
  if (!lexer.take('}')) lexer.report('warning', lexer.line, 'a "}" is missing before this line');
  return labels.join(', ') || undefined;
}

/** Passes a constraint in parentheses, and returns the size if it allows just one. */
function readFixedSize(lexer: Lexer): number | undefined {
  let isSize = false;
  let size: string | undefined;
  let several = false;
  let depth = 0;
  do {
    const token = lexer.advance();
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (token === 'SIZE') isSize = true;
    else if (token !== '..') {
      several ||= size !== undefined && size !== token;
      size = token;
    }
  } while (depth > 0 && !atListEnd(lexer));
  return isSize && !several && size !== undefined && isNumber(size) ? Number(size) : undefined;
}

function readTag(lexer: Lexer): string | undefined {
  if (!lexer.take('[')) return undefined;
  const application = lexer.take('APPLICATION');
  const number = Number(lexer.advance());
  lexer.take(']');
  lexer.take('IMPLICIT');
  return application ? TAGGED[number] : undefined;
}

export function readTypeUse(lexer: Lexer): TypeUse | undefined {
  const tagged = readTag(lexer);
  if ((lexer.token !== 'OBJECT' && !isName(lexer.token)) || atBoundary(lexer)) return undefined;
  let name = lexer.advance();
  const second = SECOND_WORDS.get(name);
  if (second !== undefined && lexer.take(second)) name = `${name} ${second}`;
  // The dot of `MODULE.Type` makes no token.
  else if (lexer.bytes[lexer.start - 1] === 0x2e && isName(lexer.token)) name = lexer.advance();

  if (name === 'SEQUENCE' || name === 'CHOICE') {
    // A row's members say nothing that its columns do not.
    while (!atBoundary(lexer) && lexer.advance() !== '}');
    return plainUse(name);
  }
  const fixedSize = lexer.token === '(' ? readFixedSize(lexer) : undefined;
  const labels = lexer.take('{') ? readLabels(lexer) : undefined;
  if (fixedSize === undefined && labels === undefined) return plainUse(tagged ?? name);
  return { name: tagged ?? name, labels, fixedSize, hint: undefined };
}
