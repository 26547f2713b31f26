import { isIP } from 'node:net';
import { RE2JS } from 're2js';
import { LeftOut } from '../conversion.ts';
import { REFERENCES } from './format.ts';

/** One MATCH line. */
export interface Test {
  reference: string;
  /** For `where`, where that can say it. */
  condition?: unknown;
  /** For `when`, where that can say it. An AND of two tests on one reference needs it. */
  expression?: string;
}

export interface Filter {
  where?: Record<string, unknown>;
  when?: string;
}

const NUMBER = String.raw`-?\d+(?:\.\d+)?`;
const NUMBERS = new RegExp(`^${NUMBER}(,${NUMBER})*$`);
const BOUND = new RegExp(`^([<>])(${NUMBER})$`);

/** Throws LeftOut. */
export function readTest(line: string): Test {
  const [, variable = '', not, written = ''] = /^(\$\w+)\s*:\s*(!?)\s*(.*)$/.exec(line) ?? [];
  if (written === '') throw new LeftOut('expected a variable, a colon and a test, such as $1: > 5');
  const reference = /^\$[1-9]\d*$/.test(variable) ? variable : REFERENCES.get(variable);
  if (reference === undefined) throw new LeftOut(`rules cannot test ${variable}`);

  const { condition, expression } = written.startsWith('(')
    ? patternTest(reference, written)
    : valueTest(reference, written.replace(/\s/g, ''));
  if (!not) return { reference, condition, expression };
  // To SNMPTT, a test of a missing varbind is false, negated or not.
  return {
    reference,
    condition: condition && { present: true, not: condition },
    expression: expression && `!(${expression})`,
  };
}

/** The filter that holds where all of the tests do. Throws LeftOut. */
export function allOf(tests: Test[]): Filter {
  const where = new Map<string, unknown>();
  const expressions: string[] = [];
  for (const { reference, condition, expression } of tests) {
    if (condition !== undefined && !where.has(reference)) where.set(reference, condition);
    else if (expression !== undefined) expressions.push(expression);
    else throw new LeftOut('a rule can hold a value against only one list of addresses');
  }
  return {
    ...(where.size > 0 && { where: Object.fromEntries(where) }),
    ...(expressions.length > 0 && { when: expressions.join(' && ') }),
  };
}

/** An address, a subnet or a range of addresses. */
export function isAddressSet(written: string): boolean {
  const [, address = '', bits = '0', last = address] = /^([^/-]+)(?:\/(\d{1,3})|-(.+))?$/.exec(written) ?? [];
  const family = isIP(address);
  return family !== 0 && isIP(last) === family && Number(bits) <= (family === 4 ? 32 : 128);
}

function patternTest(reference: string, written: string): Omit<Test, 'reference'> {
  const [, pattern, ignoreCase] = /^\((.+)\)\s*(i?)$/.exec(written) ?? [];
  if (pattern === undefined)
    throw new LeftOut('expected a regular expression in parentheses, and at most an i after it');
  const matches = ignoreCase ? `(?i)${pattern}` : pattern;
  try {
    RE2JS.compile(matches);
  } catch {
    throw new LeftOut('this is no RE2 expression; RE2 has neither look-around nor back-references');
  }
  return { condition: { matches }, expression: `text("${reference}").matches(${JSON.stringify(matches)})` };
}

function valueTest(reference: string, written: string): Omit<Test, 'reference'> {
  if (isAddressSet(written)) return { condition: written };
  const value = `value("${reference}")`;
  if (NUMBERS.test(written)) {
    const numbers = written.split(',').map((number) => number.replace(/^(-?)0+(?=\d)/, '$1'));
    return { condition: numbers, expression: `(${numbers.map((number) => `${value} == ${number}`).join(' || ')})` };
  }
  const [, sign, bound] = BOUND.exec(written) ?? [];
  if (bound !== undefined) {
    return { condition: { [sign === '>' ? 'gt' : 'lt']: bound }, expression: `${value} ${sign} ${bound}` };
  }
  const [, gte, lte] = /^(\d+)-(\d+)$/.exec(written) ?? [];
  if (gte !== undefined) return { condition: { gte, lte }, expression: `${value} >= ${gte} && ${value} <= ${lte}` };
  const [, mask] = /^&([1-9]\d{0,17})$/.exec(written) ?? [];
  if (mask === undefined) throw new LeftOut('expected numbers, a range, an address or a (regular expression)');
  // CEL has no bitwise operators.
  const bits = [...BigInt(mask).toString(2)].reverse().flatMap((bit, at) => (bit === '1' ? [2n ** BigInt(at)] : []));
  return { expression: `(${bits.map((bit) => `${value} / ${bit} % 2 == 1`).join(' || ')})` };
}
