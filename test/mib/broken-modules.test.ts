import { describe, expect, test } from 'vitest';
import { ACME, acme, load, mib, object, problems } from './support.ts';

const oidOf = (mibs, name) => mibs.find(name)[0]?.oid;
const AFTER = object('after', 'INTEGER { fine(1) }', 'acme 99');

describe('faults that are mended', () => {
  test.for([
    ['underscores', 'my_node OBJECT IDENTIFIER ::= { acme 1 }', 'my_node', '1'],
    ['an upper-case name', object('Loud', 'INTEGER', 'acme 1'), 'Loud', '1'],
    ['a leading digit', '3com OBJECT IDENTIFIER ::= { acme 1 }\nb OBJECT IDENTIFIER ::= { 3com 2 }', 'b', '1.2'],
    ['a forward reference', 'b OBJECT IDENTIFIER ::= { a 2 }\na OBJECT IDENTIFIER ::= { acme 1 }', 'b', '1.2'],
    ['a parent in another case', 'aB OBJECT IDENTIFIER ::= { acme 1 }\nc OBJECT IDENTIFIER ::= { ab 2 }', 'c', '1.2'],
    ['a name on the way', 'b OBJECT IDENTIFIER ::= { acme a(1) 2 }', 'a', '1'],
    ['a whole path', 'a OBJECT IDENTIFIER ::= { iso org(3) dod internet private enterprises 32473 1 }', 'a', '1'],
    ['dots and commas', 'a OBJECT IDENTIFIER ::= { 1.3.6.1.4.1.32473, 01 }', 'a', '1'],
    ['a qualified parent', 'a OBJECT IDENTIFIER ::= { SNMPv2-SMI.enterprises 32473 1 }', 'a', '1'],
    ['a misspelt macro', 'a OBJECT_IDENTITY STATUS current ::= { acme 1 }', 'a', '1'],
    ['a misspelt type', 'a OBJECT-IDENTIFIER ::= { acme 1 }', 'a', '1'],
    ['a lost colon', 'a OBJECT IDENTIFIER := { acme 1 }', 'a', '1'],
    ['a lost brace', 'a OBJECT IDENTIFIER ::= { acme 1', 'a', '1'],
    ['odd runs of dashes', '-----\n--- a --- b\n-------\na OBJECT IDENTIFIER ::= { acme 1 } ---', 'a', '1'],
    ['dashes and a quote in a comment', '-- one -- two "three\na OBJECT IDENTIFIER ::= { acme 1 }', 'a', '1'],
    ['code after a closed comment', '-- note -- a OBJECT IDENTIFIER ::= { acme -- why -- 1 }', 'a', '1'],
    ['a comment that touches a word', 'a OBJECT IDENTIFIER ::= { acme--x\n 1 }', 'a', '1'],
    ['quotes in a description', 'a OBJECT-IDENTITY DESCRIPTION "a "b" c 19" rack" ::= { acme 1 }', 'a', '1'],
    ['a lost closing quote', 'a OBJECT-IDENTITY DESCRIPTION "open\n ::= { acme 1 }', 'a', '1'],
    ['a lost opening quote', 'a OBJECT-IDENTITY DESCRIPTION shut"\n ::= { acme 1 }', 'a', '1'],
    [
      'a lone quote twice',
      'b OBJECT-IDENTITY DESCRIPTION "\n::= { acme 2 }\na OBJECT-IDENTITY DESCRIPTION "\n::= { acme 1 }',
      'a',
      '1',
    ],
    ['a macro', 'X MACRO ::= BEGIN TYPE NOTATION ::= "SYNTAX" END\na OBJECT IDENTIFIER ::= { acme 1 }', 'a', '1'],
    ['a stray END', 'END\na OBJECT IDENTIFIER ::= { acme 1 }', 'a', '1'],
    ['an enterprise in braces', 'a TRAP-TYPE ENTERPRISE { acme 3 } ::= 1', 'a', '3.0.1'],
    ['a trap number in braces', 'a TRAP-TYPE ENTERPRISE acme ::= { 1 }', 'a', '0.1'],
    ['a notification written like a trap', 'a NOTIFICATION-TYPE ENTERPRISE acme ::= 1', 'a', '0.1'],
  ])('%s', async ([, body, name, arcs]) => {
    const mibs = await load({ a: acme(`${body}\n${AFTER}`) });
    expect(oidOf(mibs, name)).toBe(`${ACME}.${arcs}`);
    expect(oidOf(mibs, 'after')).toBe(`${ACME}.99`);
  });

  test.for(['up(1) Down_1(2)', ', up(1),, Down_1 (2),', 'up(1), -- a -- Down_1(2)\n'])(
    'the labels %j',
    async (labels) => {
      const mibs = await load({ a: acme(object('a', `INTEGER { ${labels} }`, 'acme 1')) });
      expect(Object.fromEntries(mibs.find('a')[0].syntax.labels)).toEqual({ 1: 'up', 2: 'Down_1' });
    },
  );

  test('stray and missing commas in lists, and no semicolon after the imports', async () => {
    const mibs = await load({
      a: `A DEFINITIONS ::= BEGIN IMPORTS enterprises OBJECT-TYPE, FROM SNMPv2-SMI; ifIndex ifType, FROM IF-MIB
        t NOTIFICATION-TYPE OBJECTS { ifIndex ifType, } ::= { enterprises 32473 1 } END`,
    });
    expect(mibs.find('t')[0].objects.map(({ node }) => node.oid)).toEqual([
      '1.3.6.1.2.1.2.2.1.1',
      '1.3.6.1.2.1.2.2.1.3',
    ]);
  });

  test('a name that is defined twice keeps both OIDs, and means the one above', async () => {
    const twice = [1, 2].map((arc) => `a OBJECT IDENTIFIER ::= { acme ${arc} }\nb${arc} OBJECT IDENTIFIER ::= { a 5 }`);
    const mibs = await load({ a: acme(twice.join('\n')) });
    expect(['b1', 'b2'].map((name) => oidOf(mibs, name))).toEqual([`${ACME}.1.5`, `${ACME}.2.5`]);
  });

  test('annotations are kept, wherever they stand', async () => {
    const mibs = await load({
      a: acme(`a TRAP-TYPE ENTERPRISE acme DESCRIPTION "x"
        --#TYPE "Fan"
        --#SUMMARY "Fan %d of "
        --#SUMMARY "%s failed"
        --#ARGUMENTS { 1, 0 }
        --#SEVERITY CRITICAL
        --#CATEGORY "Error Events"
        ::= 1
      b TRAP-TYPE ENTERPRISE acme ::= 2
      --#SEVERITY MINOR
      c TRAP-TYPE ENTERPRISE acme DESCRIPTION "x
        --#SEVERITY MAJOR
        " ::= 3
      d TRAP-TYPE ENTERPRISE acme ::= 4`),
    });
    expect(mibs.notifications('ACME-MIB').map(({ annotations }) => annotations)).toEqual([
      {
        type: 'Fan',
        summary: 'Fan %d of %s failed',
        arguments: [1, 0],
        severity: 'CRITICAL',
        category: 'Error Events',
      },
      { severity: 'MINOR' },
      { severity: 'MAJOR' },
      undefined,
    ]);
  });

  test("RFC 1215's generic traps are at the OIDs that they arrive with", async () => {
    const mibs = await load({ a: mib('A', 'myDown TRAP-TYPE ENTERPRISE snmp ::= 2', 'snmp FROM RFC1213-MIB') });
    expect(mibs.find('myDown').map(({ oid }) => oid)).toEqual(['1.3.6.1.6.3.1.1.5.3', '1.3.6.1.2.1.11.0.2']);
  });
});

describe('a definition that cannot be mended costs only itself and what is under it', () => {
  test.for([
    ['bad OBJECT-TYPE SYNTAX INTEGER { a(1', 'it has no "::=" and so no OID'],
    ['bad OBJECT IDENTIFIER ::= { acme xx }', 'its OID holds "xx"'],
    ['bad OBJECT IDENTIFIER ::= { acme 4294967296 }', 'its OID holds "4294967296"'],
    ['bad OBJECT IDENTIFIER ::= { acme -1 }', 'its OID holds "-1"'],
    ['bad OBJECT IDENTIFIER ::= { 7 }', 'its OID has no parent'],
    ['bad OBJECT IDENTIFIER ::= { 1 }', 'its OID has no parent'],
    ['bad OBJECT-TYPE SYNTAX INTEGER ::= { acme }', 'its OID has no number'],
    ['bad OBJECT IDENTIFIER ::= { nowhere 1 }', 'its parent nowhere is neither defined nor imported'],
    ['bad OBJECT IDENTIFIER ::= { bad 1 }', 'cycle'],
    ['bad OBJECT IDENTIFIER ::= { below 1 }', 'cycle'],
    [`bad OBJECT IDENTIFIER ::= { acme ${'1 '.repeat(125)}}`, 'limit of 128 arcs'],
    ['bad TRAP-TYPE VARIABLES { a } ::= 1', 'it has no ENTERPRISE'],
    ['bad TRAP-TYPE ENTERPRISE acme ::=', 'its trap number'],
  ])('%s', async ([body, cause]) => {
    const files = { a: acme(`${body}\nbelow OBJECT IDENTIFIER ::= { bad 1 }\n${AFTER}`) };
    expect((await load(files)).subtree(ACME).map(({ node }) => node.name)).toEqual(['acme', 'after']);
    const errors = (await problems(files)).filter((line) => line.includes(' error: '));
    expect(errors).toEqual([expect.stringMatching(/^a:[45] error: (bad|below) is left out/)]);
    expect(errors[0]).toContain(cause);
  });

  test('a file that is cut inside an OID gives no shorter one', async () => {
    const mibs = await load({ a: acme('cut OBJECT IDENTIFIER ::= { acme 123 }').split('3 }\nEND')[0] });
    expect(mibs.find('cut')).toEqual([]);
  });

  test('an object with no OID does not take that of the next one, whose head is broken', async () => {
    const body =
      object('a', 'INTEGER', 'acme 1').replace(/::=.*/, '') + object('b', 'INTEGER', 'acme 2').replace('-TYPE', '-TYP');
    expect((await load({ a: acme(body) })).find('a')).toEqual([]);
  });

  test('types in a cycle leave the object its OID', async () => {
    const mibs = await load({ a: acme(`A ::= B\nB ::= A\n${object('a', 'A', 'acme 1')}`) });
    expect(mibs.find('a')).toMatchObject([{ oid: `${ACME}.1`, syntax: undefined }]);
  });

  test('a chain of parents longer than the call stack ends at the limit of arcs', async () => {
    const chain = Array.from({ length: 30_000 }, (_, at) => `n${at + 1} OBJECT IDENTIFIER ::= { n${at} 1 }`);
    const mibs = await load({ a: acme(`${chain.reverse().join('\n')}\nn0 OBJECT IDENTIFIER ::= { acme 1 }`) });
    expect(mibs.subtree(ACME).at(-1).node.oid.split('.')).toHaveLength(128);
  });

  test('what is commented out defines nothing', async () => {
    const old = 'old OBJECT IDENTIFIER ::= { acme 1 }';
    const mibs = await load({ a: `-- OLD DEFINITIONS ::= BEGIN\n${acme(`-- ${old}\n-- -- ${old}\n---- ${old}`)}` });
    expect(mibs.find('old')).toEqual([]);
    expect(mibs.modules()).not.toContain('OLD');
  });
});
