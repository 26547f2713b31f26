import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { Inventory } from '../../../src/network/inventory/inventory.ts';
import { loadInventory } from '../../../src/network/inventory/load.ts';
import { scratch } from '../../support/scratch.ts';

function load(content: string | Buffer, name = 'devices.csv') {
  return loadInventory({ devices: join(scratch({ [name]: content }), name) });
}

const CLEAN = 'address,name,parent,site,rack\n10.0.0.1,core,,Zürich – Süd,007\n10.0.0.2,edge,core,"Lyon, 2e",no\n';
const ENTRIES = [
  { name: 'core', addresses: ['10.0.0.1'], labels: { site: 'Zürich – Süd', rack: '007' } },
  { name: 'edge', addresses: ['10.0.0.2'], parent: 'core', labels: { site: 'Lyon, 2e', rack: 'no' } },
];
const separated = (by: string) => CLEAN.replace(/,(?! )/g, by);
const [HEADER, ...ROWS] = CLEAN.trim().split('\n');

describe('a CSV file as people save it', () => {
  test.each<[string, string | Buffer]>([
    ['clean', CLEAN],
    ['with a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['with CR alone and no last line end', CLEAN.trim().replaceAll('\n', '\r')],
    ['in UTF-16 with tabs', iconv.encode(separated('\t'), 'utf-16le', { addBOM: true })],
    ['in UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
    ['in Windows-1252 with semicolons', iconv.encode(separated(';').replaceAll('"', ''), 'windows-1252')],
    ['with decomposed accents', CLEAN.normalize('NFD')],
    ['with a sep= line', `sep=|\n${separated('|')}`],
    ['under a title', `"Devices; by address, 2026",,,,\n,,,,\n${CLEAN}`],
    [
      'with empty rows, comments and the header again',
      [HEADER, '', ROWS[0], ',,,,', '# lab', HEADER, ROWS[1]].join('\n'),
    ],
    ['with empty columns around it', CLEAN.replace(/^(.+)$/gm, ',$1,,')],
    ['with other headings', CLEAN.replace(HEADER, 'IP Address,Hostname,PARENT, Site ,Rack')],
    ['with a commented header', `# ${CLEAN}`],
    ['with spaces around values', CLEAN.replaceAll(',', ' , ').replace('Lyon ,  ', 'Lyon, ').replace('2e" ', '2e"')],
    [
      'with padded addresses and a prefix length',
      CLEAN.replace('10.0.0.1', '010.000.000.001').replace('.0.2', '.0.2/24'),
    ],
    ['with a number kept as text', CLEAN.replace('007', '"=""007"""')],
    ['with the parent in capitals', CLEAN.replace('edge,core', 'edge,CORE')],
    ['with the parent as an address', CLEAN.replace('edge,core', 'edge,10.0.0.1')],
  ])('reads the same %s', (_, content) => {
    expect(load(content).entries).toEqual(ENTRIES);
  });

  test.each<[string | Buffer, string]>([
    ['', ':1: no header names'],
    [iconv.encode('address,site\n10.0.0.1,Москва', 'windows-1251'), 'devices.csv:2: '],
    ['10.0.0.1,core\n', ':1: no header names an "address" column'],
    ['address,site,Site\n', ':1: two columns are called "site"'],
    ['Title\naddress,name\n\n10.0.0.256,core', ':4: "10.0.0.256" is not an IP address'],
    ['address;name\n192168100200;core', 'a spreadsheet took it for a number'],
    ['address,name\ncore.example.org,core', 'host names are not looked up'],
    ['address,name\n10.0.0.1,a\n10.0.0.1,b', ':3: 10.0.0.1 is already given to a on line 2'],
    ['address,name,rack\n10.0.0.1,a,x\n10.0.0.2,a,y', ':3: a has rack "y" here and "x" on line 2; if they are two'],
    ['address,name,site\n10.0.0.1,a,Lyon, 2e', ':2: "2e" is beyond the last column'],
    ['address,name\n10.0.0.1,a\n10.0.0.2,"b\n10.0.0.3,c\n', ':3: a quote opens here and is never closed'],
    ['address,name,parent\n10.0.0.1,core,\n10.0.0.2,b,cor', ':3: no device is named "cor"; did you mean "core"?'],
    ['address,name,parent\n10.0.0.1,a,b\n10.0.0.2,b,a', ':2: the parents go round in a circle: a → b → a'],
    ['address,time zone\n10.0.0.1,Mars/Base', '"Mars/Base" is not a time zone'],
    ['address,encoding\n10.0.0.1,klingon', '"klingon" is not a known text encoding'],
    [Buffer.from('504b030414000600', 'hex'), 'this is a workbook'],
  ])('refuses %j', (content, message) => {
    expect(() => load(content)).toThrow(message);
  });
});

test.each([
  ['Москва', 'windows-1251'],
  ['北京', 'gbk'],
  ['データ', 'shift_jis'],
])('%s in %s is read where the first line names the code page', (site, encoding) => {
  const csv = `address,site\r\n10.0.0.1,${site}`;
  expect(load(iconv.encode(`# encoding: ${encoding},\r\n${csv}`, encoding)).entries[0].labels).toEqual({ site });
});

test('YAML reads like CSV, as a list or under "devices", and keeps values as typed', () => {
  const list = `- { name: core, address: 10.0.0.1, site: Zürich – Süd, rack: 007 }
- { name: edge, addresses: [10.0.0.2], parent: core, labels: { site: "Lyon, 2e", rack: no } }\n`;
  expect(load(list, 'devices.yaml').entries).toEqual(ENTRIES);
  expect(load(iconv.encode(`devices:\r\n${list}`, 'utf-16'), 'devices.yml').entries).toEqual(ENTRIES);
  expect(() => load(`${list}- { name: x, address: nowhere }`, 'devices.yaml')).toThrow('devices.yaml:3: "nowhere"');
});

describe('the device at an address', () => {
  const csv = `address,name,site,timezone,encoding,__proto__
"10.0.0.1, 2001:DB8:0::1",core,a,europe/paris,gbk,x
10.5.5.5,core,,,,
10.1.0.0/16,,campus,,,
10.1.2.0/24,pair,b,,,
2001:db8:1::/48,,six,,,`;

  test.each([
    ['10.0.0.1', 'core', '10.0.0.1', 'a'],
    ['::ffff:10.5.5.5', 'core', '10.0.0.1', 'a'],
    ['2001:db8::1', 'core', '10.0.0.1', 'a'],
    ['10.1.2.9', 'pair', '10.1.2.0/24', 'b'],
    ['10.1.3.9', '10.1.3.9', '10.1.3.9', 'campus'],
    ['2001:db8:1::9', '2001:db8:1::9', '2001:db8:1::9', 'six'],
    ['10.2.0.1', '10.2.0.1', '10.2.0.1', undefined],
    ['fe80::1%eth0', 'fe80::1%eth0', 'fe80::1%eth0', undefined],
  ])('%s is %s', (sender, name, address, site) => {
    const inventory = new Inventory(structuredClone(load(csv).entries));
    const device = inventory.deviceAt(sender);
    expect([device.name, device.address, device.labels.site]).toEqual([name, address, site]);
    expect(inventory.deviceAt(sender)).toBe(device);
    expect(inventory.deviceAt(device.address).name).toBe(name);
  });

  test('has its zone and encoding, and only single addresses are polled', () => {
    const inventory = load(csv);
    expect(inventory.byName('core')).toMatchObject({ timeZone: 'Europe/Paris', encoding: 'gbk' });
    expect(Object.keys(inventory.byName('core')?.labels ?? {})).toEqual(['site', '__proto__']);
    expect(inventory.polledAddresses()).toEqual(['10.0.0.1', '2001:db8::1', '10.5.5.5']);
  });
});
