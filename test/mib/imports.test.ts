import { describe, expect, test } from 'vitest';
import { loadMibs } from '../../src/mib/load.ts';
import { scratch } from '../support/scratch.ts';
import { ACME, acme, load, mib, object, problems, resolve } from './support.ts';

const root = (module, name, arc) => mib(module, `${name} OBJECT IDENTIFIER ::= { enterprises 32473 ${arc} }`);
const trap = (module, parent, imports) => mib(module, `alarm NOTIFICATION-TYPE ::= { ${parent} 1 }`, imports);
const alarms = (mibs) => mibs.find('alarm').flatMap(({ oid, kind }) => (kind === 'notification' ? [oid] : []));
const revision = (date, label) =>
  acme(
    `m MODULE-IDENTITY LAST-UPDATED "${date}" ::= { acme 9 }\n${object('state', `INTEGER { ${label}(1) }`, 'acme 1')}`,
  );
const stateText = (mibs, trapOid = '0.0') =>
  resolve(mibs, trapOid, [{ oid: `${ACME}.1.0`, type: 'Integer', raw: 1 }]).varbinds[0].text;

describe('modules of one name', () => {
  test('each is imported by its nearest neighbours', async () => {
    const mibs = await load({
      'one/base': root('BASE', 'products', 1),
      'one/traps/t': trap('T', 'products', 'products FROM BASE'),
      'two/base': root('BASE', 'products', 2),
      'two/t': trap('T', 'products', 'products FROM BASE'),
    });
    expect(alarms(mibs)).toEqual([`${ACME}.1.1`, `${ACME}.2.1`]);
  });

  test('a trap reads an object as the module that it imports does', async () => {
    const carrier = (arc) =>
      mib(`T${arc}`, `t NOTIFICATION-TYPE OBJECTS { state } ::= { acme 0 ${arc} }`, 'acme, state FROM ACME-MIB');
    const mibs = await load({
      'one/a': revision('200001010000Z', 'first'),
      'one/t': carrier(1),
      'two/a': revision('200001010000Z', 'second'),
      'two/t': carrier(2),
    });
    expect([1, 2, 1].map((arc) => stateText(mibs, `${ACME}.0.${arc}`))).toEqual(['first', 'second', 'first']);
  });

  test.for([
    ['9912310000Z', '200101010000Z'],
    ['9912310000Z', '0101010000Z'],
    ['201001010000Z', '201001020000Z'],
  ])('of the revisions %s and %s the newer wins, in either order', async ([older, newer]) => {
    expect(stateText(await load({ a: revision(older, 'old'), b: revision(newer, 'new') }))).toBe('new');
    expect(stateText(await load({ b: revision(older, 'old'), a: revision(newer, 'new') }))).toBe('new');
  });

  test("the user's wins over the system's, however old", async () => {
    const paths = [scratch({ a: revision('199501010000Z', 'mine') })];
    const systemPaths = [scratch({ a: revision('202001010000Z', 'theirs') }), '/no/such/folder'];
    expect(stateText(await loadMibs({ paths, systemPaths }))).toBe('mine');
    expect(stateText(await loadMibs({ systemPaths }))).toBe('theirs');
  });

  test("the user's wins over the shipped one, even in a shipped notification", async () => {
    const mibs = await load({ a: mib('IF-MIB', object('ifOperStatus', 'INTEGER { dark(2) }', 'mib-2 2 2 1 8')) });
    const event = resolve(mibs, '1.3.6.1.6.3.1.1.5.3', [{ oid: '1.3.6.1.2.1.2.2.1.8.3', type: 'Integer', raw: 2 }]);
    expect([event.trap, event.varbinds[0].text]).toEqual(['linkDown', 'dark']);
  });

  test("a shipped extract hides nothing in the user's whole module", async () => {
    const mibs = await load({
      'far/away/if': mib('IF-MIB', 'ifRare OBJECT IDENTIFIER ::= { mib-2 31 9 }'),
      t: trap('T', 'ifRare', 'ifRare FROM IF-MIB'),
    });
    expect(alarms(mibs)).toEqual(['1.3.6.1.2.1.31.9.1']);
  });

  test("a user's module cannot move a shipped OID", async () => {
    const mibs = await load({ a: root('SNMPv2-MIB', 'snmpTraps', 1) });
    expect(mibs.find('linkDown').map(({ oid }) => oid)).toEqual(['1.3.6.1.6.3.1.1.5.3']);
  });
});

describe('wrong imports', () => {
  test.for([
    ['no import', trap('T', 'acmeRoot', '')],
    ['the wrong module', trap('T', 'acmeRoot', 'acmeRoot FROM SNMPv2-TC')],
    ['a module that is not there', trap('T', 'acmeRoot', 'acmeRoot FROM NOWHERE')],
    ['a module name in another spelling', trap('T', 'acmeRoot', 'acmeRoot FROM Acme_Smi-MIB')],
    ["the file's name", trap('T', 'acmeRoot', 'acmeRoot FROM roots')],
  ])('%s is mended where the name has one meaning', async ([, text]) => {
    expect(alarms(await load({ 'roots.my': root('ACME-SMI', 'acmeRoot', 1), t: text }))).toEqual([`${ACME}.1.1`]);
  });

  test('a name is followed through a module that only imports it', async () => {
    const between = mib('BETWEEN', '', 'products FROM BASE');
    const files = { base: root('BASE', 'products', 1), between, t: trap('T', 'products', 'products FROM BETWEEN') };
    expect(alarms(await load(files))).toEqual([`${ACME}.1.1`]);
  });

  test.for([
    ['two meanings', { a: root('A', 'acmeRoot', 1), b: root('B', 'acmeRoot', 2), t: trap('T', 'acmeRoot', '') }],
    [
      "another vendor's common word",
      { a: root('A-SMI', 'products', 1), t: trap('Z-T', 'products', 'products FROM Z-SMI') },
    ],
    ["the standard's word", { t: trap('Z-T', 'experimental', 'experimental FROM Z-SMI') }],
    [
      'a broken parent with a namesake',
      { t: acme('system OBJECT IDENTIFIER ::= { acme x }\nalarm NOTIFICATION-TYPE ::= { system 1 }') },
    ],
  ])('no OID is made from %s', async ([, files]) => {
    expect(alarms(await load(files))).toEqual([]);
  });

  test('a missing module is listed once, with all that it blocks', async () => {
    const found = await problems({
      a: mib('A', 'aRoot OBJECT IDENTIFIER ::= { goneRoot 1 }', 'goneRoot FROM GONE-MIB'),
      b: trap('B', 'aRoot', 'aRoot FROM A'),
      c: acme(object('c', 'GoneType', 'acme 1'), 'GoneType FROM GONE-MIB unused FROM IDLE-MIB'),
    });
    expect(found).toEqual([
      'a:2 error: missing module GONE-MIB, imported by A, ACME-MIB: it blocks 2 definitions, with 1 notification (alarm, aRoot); without it GoneType cannot be read',
      'c:2 warning: missing module IDLE-MIB, imported by ACME-MIB: it blocks nothing',
    ]);
  });
});
