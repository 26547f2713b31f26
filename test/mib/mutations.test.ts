import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Linker } from '../../src/mib/link/linker.ts';
import { parseModules, parseText } from '../../src/mib/smi/parser.ts';
import { SAMPLE } from './support.ts';

const SEED = 162;
const PIECES = [
  '"',
  '“',
  '--',
  '---',
  '{',
  '}',
  '(',
  ')',
  ',',
  ';',
  '::=',
  '\n',
  '\r',
  ' ',
  'END',
  'BEGIN',
  'MACRO ::=',
].concat([
  'DEFINITIONS ::= BEGIN',
  'IMPORTS',
  'FROM',
  'OBJECT-TYPE',
  'DESCRIPTION',
  'SYNTAX',
  '--#TYPE',
  '[Page 1]',
  '\0',
]);

const edit = fc.record({ at: fc.nat(SAMPLE.length), cut: fc.nat(60), put: fc.constantFrom('', ...PIECES) });
const mutated = fc
  .tuple(fc.array(edit, { minLength: 1, maxLength: 12 }), fc.constantFrom('\n', '\n', ' ', ''))
  .map(([edits, lineEnd]) =>
    edits
      .reduce((text, { at, cut, put }) => text.slice(0, at) + put + text.slice(at + cut), SAMPLE)
      .replaceAll('\n', lineEnd),
  );

/** How many bytes the parser looks at. It is the same on every machine, which a time is not. */
function work(text: string) {
  const bytes = Buffer.from(text);
  let looked = 0;
  const searching =
    (method) =>
    (value, from = method === 'lastIndexOf' ? bytes.length : 0) => {
      const found = bytes[method](value, from);
      looked += found < 0 ? (method === 'lastIndexOf' ? from : bytes.length - from) : Math.abs(found - from);
      return found;
    };
  const methods = {
    indexOf: searching('indexOf'),
    lastIndexOf: searching('lastIndexOf'),
    toString(encoding, start, end) {
      const part = bytes.toString(encoding, start, end);
      looked += part.length;
      return part;
    },
  };
  const counting = new Proxy(bytes, {
    get(target, key) {
      if (Object.hasOwn(methods, key)) return methods[key];
      looked++;
      return typeof target[key] === 'function' ? target[key].bind(target) : target[key];
    },
  });
  parseText(counting, () => {});
  return looked;
}

test('any mutated module is parsed and linked, to well-formed OIDs', () => {
  const property = fc.property(mutated, (text) => {
    const { modules, flaws } = parseModules(Buffer.from(text));
    const linking = new Linker(
      modules.map((module) => ({ ...module, file: 'a', path: 'a', folders: [], origin: 'user' })),
      () => {},
    ).link();
    let step = linking.next();
    while (!step.done) step = linking.next();
    expect(step.value.oids.bytes.toString()).toMatch(/^[\d.]*$/);
    for (const { line } of flaws) expect(line).toBeLessThanOrEqual(text.split(/[\n\r]/).length);
  });
  fc.assert(property, { seed: SEED, numRuns: 1500 });
});

test('a mutation inside one definition leaves every other as it was', () => {
  const start = SAMPLE.indexOf('    SYNTAX INTEGER {');
  const end = SAMPLE.indexOf('\n\n-- The reading follows');
  const others = (text) =>
    parseModules(Buffer.from(text))
      .modules[0].definitions.filter(({ name }) => name !== 'sensorState' && SAMPLE.includes(`\n${name} `))
      .map(({ name, parent, arcs, syntax, clauses }) => ({ name, parent, arcs, syntax, clauses }));
  const marks = fc.constantFrom('', '"', '--', '{', '}', '(', ')', ',', ';', '::=', 'SYNTAX', '[', '\n');
  const property = fc.property(fc.integer({ min: start, max: end }), fc.nat(80), marks, (at, cut, put) => {
    expect(others(SAMPLE.slice(0, at) + put + SAMPLE.slice(Math.min(end, at + cut)))).toEqual(others(SAMPLE));
  });
  fc.assert(property, { seed: SEED, numRuns: 3000 });
});

test('the work on a mutated module grows no faster than its length, whichever part is repeated', () => {
  const property = fc.property(mutated, fc.nat(SAMPLE.length), fc.integer({ min: 1, max: 150 }), (text, at, length) => {
    const part = text.slice(at, at + length) || '"';
    const grown = (size) => text.slice(0, at) + part.repeat(Math.ceil(size / part.length)) + text.slice(at);
    const [small, medium, large] = [3000, 6000, 12_000].map((size) => work(grown(size)));
    // Linear work doubles from one step to the next, and quadratic work quadruples.
    expect(large - medium).toBeLessThanOrEqual(2.6 * (medium - small) + 2000);
  });
  fc.assert(property, { seed: SEED, numRuns: 120 });
});
