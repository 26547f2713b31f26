import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../../src/network/inventory/load.ts';
import { trapline } from '../../support/cli.ts';
import { hasShared, SHARED, scratch } from '../../support/scratch.ts';

function read(devices: string, inventory = {}) {
  const { entries, notes } = loadInventory({ devices, inventory });
  return {
    devices: entries.map(({ name, addresses, parent }) =>
      [name, ...addresses, parent && `<${parent}`].filter(Boolean).join(' '),
    ),
    labels: entries.map(({ labels }) => labels),
    warnings: notes.warnings.map(({ line, message }) => `${line}: ${message}`),
    columns: notes.columns.join('\n'),
  };
}

function load(content: string | Buffer, name = 'devices.csv', inventory = {}) {
  return read(join(scratch({ [name]: content }), name), inventory);
}

describe('columns', () => {
  test.each([
    ['Device Name', 'Mgmt IP', 'Uplink'],
    ['Switch', 'IP (mgmt)', 'Parent Device'],
    ['Router Name', 'Management IP Address', 'Upstream switch'],
    ['Nom', 'Adresse IP', 'Connected To'],
    ['Caption', 'IP_Address', 'dependency_parent_hostname'],
    ['Node', 'Reached at', 'Parent'],
    ['sysName', 'Loopback0', 'Depends on'],
  ])('%s, %s and %s are the name, the address and the parent', (...headings) => {
    const { devices, warnings } = load(`IP addresses\n${headings}\ncore,10.0.0.1,-\nedge,10.0.0.2,Core.example.org`);
    expect([devices, warnings]).toEqual([['core 10.0.0.1', 'edge 10.0.0.2 <core'], []]);
  });

  test('a heading counts only where its cells bear it out', () => {
    const { devices, labels } = load(
      'Name,Address,IP,Gateway IP,Uplink,Switch\nap,1 High St,10.0.0.1,10.0.0.254,Gi0/1,sw9',
    );
    expect(devices).toEqual(['ap 10.0.0.1']);
    expect(labels).toEqual([{ address: '1 High St', gateway_ip: '10.0.0.254', uplink: 'Gi0/1', switch: 'sw9' }]);
  });

  test('a choice of address columns is refused, until a setting makes it', () => {
    const csv = 'Name,Old,New,Notes\ncore,10.0.0.1,10.9.0.1,x';
    expect(() => load(csv)).toThrow(/:1: .* is it "Old" or "New"\?/);
    expect(load(csv, 'a.csv', { columns: { new: 'address', Notes: 'ignore', Nots: 'label' } })).toMatchObject({
      devices: ['core 10.9.0.1'],
      labels: [{ old: '10.0.0.1' }],
      warnings: [expect.stringContaining('no column "Nots"')],
    });
    expect(() => load('Name,Gateway\ncore,10.0.0.254')).toThrow('is it "Gateway"?');
  });

  test('a second table with its columns in another order is refused', () => {
    expect(() => load('Name,IP\na,10.0.0.1\nIP,Name\n10.0.0.2,b')).toThrow(':3: a second header');
  });

  test('a fault in a column that only may hold parents is a warning', () => {
    const { devices, warnings } = load('Name,IP,Uplink\na,10.0.0.1,b\nb,10.0.0.2,a\nc,10.0.0.3,ISP\nd,10.0.0.4,a');
    expect(devices).toEqual(['a 10.0.0.1', 'b 10.0.0.2', 'c 10.0.0.3', 'd 10.0.0.4 <a']);
    expect(warnings).toHaveLength(3);
  });
});

describe('secrets', () => {
  test.each(
    'community,SNMP Community (RO),snmp_ro,RW,SNMP,SNMP string,Read Community,authpass,cryptopass,Password,Enable,enable secret,SNMPv3 Auth,privKey,API token,TACACS key,PSK,Mot de passe,Passwort,ansible_ssh_pass,cf_snmp_community'.split(
      ',',
    ),
  )('the column %s is never a label', (heading) => {
    const csv = load(`name,ip,${heading}\na,10.0.0.1,hunter2`, 'a.csv', { columns: { [heading]: 'label' } });
    const yaml = load(`- { address: 10.0.0.1, "${heading}": hunter2, labels: { "${heading}": hunter2 } }`, 'a.yaml');
    const json = load(
      JSON.stringify({ count: 1, results: [{ ip: '10.0.0.1', custom_fields: { [heading]: 'hunter2' } }] }),
      'a.json',
    );
    expect([csv.labels, yaml.labels, json.labels]).toEqual([[{}], [{}], [{}]]);
    expect(JSON.stringify([csv, yaml, json])).not.toContain('hunter2');
  });

  test.each(['snmpver', 'SNMP version', 'Bypass', 'Key contact', 'Secretary', 'Row'])('%s is a label', (heading) => {
    expect(Object.values(load(`ip,${heading}\n10.0.0.1,x`).labels[0])).toEqual(['x']);
  });

  test('nor is one in a note, nor does an error quote one', () => {
    const found = load('ip,notes,console\n10.0.0.1,Password: hunter2,ssh://admin:hunter2@host');
    expect(found.labels).toEqual([{}]);
    expect(JSON.stringify(found)).not.toContain('hunter2');
    expect(() => load('ip,site,community\n10.0.0.1,Lyon, 2e,hunter2')).toThrow(':2: a value is beyond');
  });
});

describe('addresses', () => {
  test.each([
    ['10.0.0.12/31', '10.0.0.12'],
    ['2001:db8::/127', '2001:db8::'],
    ['10.0.0.12/30', '10.0.0.12/30'],
    ['10.0.0.5 255.255.255.0', '10.0.0.5'],
    ['10.0.0.5/255.255.255.0', '10.0.0.5'],
    ['10.0.0.5 / 24', '10.0.0.5'],
    ['10.0.0.5 / 10.0.0.6', '10.0.0.5 10.0.0.6'],
    ['10.0.0.5:161', '10.0.0.5'],
  ])('%s is %s', (cell, addresses) => {
    expect(load(`name,ip\na,${cell}`).devices).toEqual([`a ${addresses}`]);
  });

  test.each(['DHCP', 'n/a', '-', '#N/A', 'to be decided', 'sw.example.org', '0.0.0.0', ''])(
    '"%s" is none, with a warning',
    (cell) => {
      const { devices, warnings } = load(`ip,name\n10.0.0.1,a\n${cell},b\n${cell},c`);
      expect(devices).toEqual(['a 10.0.0.1', 'b', 'c']);
      expect(warnings).toEqual([expect.stringMatching(/^3: b has no address/), expect.stringMatching(/^4: c has/)]);
    },
  );

  test('further columns add addresses, but none that devices share', () => {
    const { devices, warnings } = load(
      'Name,IP Address,IPv4 Address,OOB IP\na,2001:db8::1/64,10.0.0.1/24,10.9.9.9\nb,10.0.0.2/24,10.0.0.2/24,10.9.9.9',
    );
    expect(devices).toEqual(['a 2001:db8::1 10.0.0.1', 'b 10.0.0.2']);
    expect(warnings[0]).toMatch(/^2: 10.9.9.9 is given on line 3 too/);
  });

  test('a host name that is an address is the address, and sysName the name', () => {
    const csv =
      'device_id,hostname,sysName,ip\n1,10.0.0.1,core,\n2,edge.example.org,edge,10.0.0.2\n3,10.0.0.3,,\n4,10.0.0.4,core,';
    expect(load(csv).devices).toEqual([
      'core@1 10.0.0.1',
      'edge.example.org 10.0.0.2',
      '10.0.0.3 10.0.0.3',
      'core@4 10.0.0.4',
    ]);
  });

  test("an address manager's rows are joined by the device that holds them", () => {
    const { devices, labels } = load(`Address,Role,Tenant,DNS name,Interface,Parent
10.0.0.1/32,Loopback,IT,lo.core,Lo0,core
10.0.1.0/31,,IT,,Gi1,core
10.0.2.1/24,VRRP,IT,,Vlan2,core
10.0.2.1/24,VRRP,IT,,Vlan2,edge
10.0.1.1/31,,IT,,Gi1,edge
10.0.3.3/24,,,ups.example.org,,`);
    expect(devices).toEqual(['core 10.0.0.1 10.0.1.0', 'edge 10.0.1.1', 'ups.example.org 10.0.3.3']);
    expect(labels[0]).toEqual({ tenant: 'IT' });
  });
});

test('one name at two sites is two devices, and a parent is the one at the same site', () => {
  const csv = 'name,site,ip,parent\nsw,Paris,10.0.0.1,\nsw,Lyon,10.1.0.1,\nap,Lyon,10.1.0.2,sw\n';
  expect(load(csv).devices).toEqual(['sw@Paris 10.0.0.1', 'sw@Lyon 10.1.0.1', 'ap 10.1.0.2 <sw@Lyon']);
  expect(() => load(`${csv}x,Nice,10.2.0.1,sw`)).toThrow(
    ':5: several devices are named "sw": write sw@Paris or sw@Lyon',
  );
});

describe('JSON', () => {
  test("NetBox's answer, with a warning where it is one page of several", () => {
    const device = {
      id: 1,
      url: 'https://nb/1',
      name: 'a',
      site: { id: 2, name: 'Paris' },
      status: { value: 'active', label: 'Active' },
    };
    const addresses = { primary_ip: { address: '2001:db8::1/64' }, primary_ip4: { address: '10.0.0.1/24' } };
    const results = [
      { ...device, ...addresses, tags: [{ name: 'x' }, { name: 'y' }], interface_count: 5 },
      { id: 2, name: null, primary_ip: null },
    ];
    const found = load(JSON.stringify({ count: 70, next: 'https://nb/?offset=50', results }, null, 1), 'a.json');
    expect(found.devices).toEqual(['a 2001:db8::1 10.0.0.1']);
    expect(found.labels[0]).toEqual({
      id: '1',
      site: 'Paris',
      status: 'Active',
      tags: 'x, y',
      primary_ip4: '10.0.0.1/24',
    });
    expect(found.warnings).toEqual([
      expect.stringContaining('2 of 70'),
      expect.stringMatching(/^33: this row has neither/),
    ]);
  });

  test('as people edit and paste it', () => {
    const text =
      '```json\n// export\n{"count": NaN, "results": [{"name": "\\u001b[32ma\\u001b[0m\\u0000", "ip": "10.0.0.1",},]}\n```';
    expect(load(text, 'a.json').devices).toEqual(['a 10.0.0.1']);
    expect(load('', 'a.json').warnings).toEqual([expect.stringContaining('lists no devices')]);
  });

  test("Zabbix's answer", () => {
    const answer = { jsonrpc: '2.0', result: [{ hostid: '1', host: 'a', interfaces: [{ ip: '10.0.0.1' }] }], id: 1 };
    expect(load(JSON.stringify(answer), 'hosts').devices).toEqual(['a 10.0.0.1']);
  });

  test('a list of our own keeps numbers as typed, and its faults have lines', () => {
    expect(load('[{"address": ["10.0.0.1"], "os": 17.10, "labels": {"a": "{1}"}}]', 'a.json').labels).toEqual([
      { os: '17.10', a: '{1}' },
    ]);
    expect(() => load('[{"address": "10.0.0.1"},\n{"address": "nowhere"}]', 'a.json')).toThrow('a.json:2: "nowhere"');
    expect(() => load('{"detail": "Invalid token"}', 'a.json')).toThrow('expected a list of devices');
  });
});

describe('a workbook', () => {
  type Sheet = { name: string; rows: (string | number)[][]; state?: string; merged?: string };
  function workbook(sheets: Sheet[], more = {}) {
    const cell = (value: string | number, ref: string) =>
      typeof value === 'number'
        ? `<c r="${ref}"><v>${value}</v></c>`
        : `<c r="${ref}" t="inlineStr"><is><t>${value}</t></is></c>`;
    const row = (cells: Sheet['rows'][0], at: number) =>
      cells.length > 0
        ? `<row r="${at + 1}">${cells.map((value, column) => cell(value, `${'ABCD'[column]}${at + 1}`)).join('')}</row>`
        : '';
    const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
    const parts = {
      'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${sheets.map(({ name, state = 'visible' }, at) => `<sheet name="${name}" sheetId="${at + 1}" state="${state}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
      'xl/_rels/workbook.xml.rels': `<Relationships>${sheets.map((_, at) => `<Relationship Id="r${at}" Type="${type}/worksheet" Target="worksheets/sheet${at}.xml"/>`).join('')}</Relationships>`,
      ...Object.fromEntries(
        sheets.map(({ rows, merged }, at) => [
          `xl/worksheets/sheet${at}.xml`,
          `<worksheet><sheetData>${rows.map(row).join('')}</sheetData>${merged ? `<mergeCells><mergeCell ref="${merged}"/></mergeCells>` : ''}</worksheet>`,
        ]),
      ),
      ...more,
    };
    return Buffer.from(
      zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])), { level: 1 }),
    );
  }
  const sheets: Sheet[] = [
    {
      name: 'Read me',
      rows: [
        ['Name', 'Phone'],
        ['NOC', 5550100],
      ],
    },
    {
      name: 'Paris',
      rows: [
        [],
        ['Switches'],
        ['Site', 'Name', 'IP', 'Rack'],
        ['Paris', 'a', '10.0.0.1', 7],
        ['', 'b', '10.0.0.2'],
        ['', 'c', 'DHCP'],
      ],
      merged: 'A4:A5',
    },
    {
      name: 'Old',
      state: 'hidden',
      rows: [
        ['Name', 'IP'],
        ['gone', '10.0.0.1'],
      ],
    },
    {
      name: 'Lyon',
      rows: [
        ['IP', 'Switch', 'Uplink'],
        ['10.1.0.1', 'd', 'a'],
      ],
    },
  ];

  test('gives the devices of each visible sheet, with merged cells filled in', () => {
    const found = load(workbook(sheets), 'a.xlsx');
    expect(found.devices).toEqual(['a 10.0.0.1', 'b 10.0.0.2', 'c', 'd 10.1.0.1 <a']);
    expect(found.labels.slice(0, 3)).toEqual([{ site: 'Paris', rack: '7' }, { site: 'Paris' }, {}]);
    expect(found.warnings).toEqual([expect.stringMatching(/^6: c has no address/)]);
    expect(found.columns).toMatch(/\[Read me\]: not read.*\[Old\]: not read, since it is hidden/s);
    expect(load(workbook(sheets), 'a.xlsx', { sheets: ['old'] }).devices).toEqual(['gone 10.0.0.1']);
  });

  test('is refused past its limits, or where it is no .xlsx file', () => {
    expect(() => load(workbook(sheets, { 'xl/big.xml': ' '.repeat(65 * 2 ** 20) }), 'a.xlsx')).toThrow(
      'limit of 64 MiB',
    );
    expect(() => load(Buffer.from(zipSync({ 'content.xml': strToU8('<a/>') })), 'a.ods')).toThrow('not an .xlsx file');
    expect(() => load(Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'a.xls')).toThrow('old .xls format');
  });
});

test('check says which column it took for what', async () => {
  const cwd = scratch({
    'trapline.yaml': 'devices: d.csv',
    'd.csv': 'Switch;Mgmt IP;Site Name;Community\ncore;10.0.0.1;Paris;hunter2\nspare;DHCP;;',
  });
  const { code, stderr } = await trapline(['check', '-c', 'trapline.yaml'], { cwd });
  expect(code).toBe(0);
  expect(stderr).toContain(
    'address: "Mgmt IP"\n  name: "Switch"\n  labels: switch, site_name, site\n  left out as secret: "Community"',
  );
  expect(stderr).toMatch(/warning: .*d\.csv:3: spare has no address/);
});

const [CORE, ACCESS] = ['core-1 127.0.5.1', 'access-12 127.0.5.12'];
test.skipIf(!hasShared).each(
  Object.entries({
    'excel-dhcp.csv': [CORE, 'access-12', 'spare'],
    'excel-mgmt-ip.csv': [CORE, `${ACCESS} <core-1`],
    'excel-parent-device.csv': [CORE, `${ACCESS} <core-1`],
    'excel-street-address.csv': [CORE],
    'excel-switch-heading.csv': [CORE, ACCESS],
    'excel.xlsx': [CORE],
    'librenms-api.json': [CORE],
    'librenms-export.csv': ['core-1.example.net 127.0.5.1', '127.0.5.12 127.0.5.12'],
    'librenms-table.csv': [CORE, ACCESS],
    'netbox-alldata.csv': [CORE, 'access-12 2001:db8::12 127.0.5.12'],
    'netbox-api.json': [CORE],
    'netbox-ipam.csv': [CORE, ACCESS],
    'netbox-p2p-31.csv': [ACCESS],
    'netbox-same-name-two-sites.csv': ['sw1@Paris 127.0.5.12', 'sw1@Lyon 127.0.5.31'],
  }),
)('the shared sample %s (skipped where absent)', (name, devices) => {
  const found = read(join(SHARED, 'cases/inventory', name));
  expect(found.devices).toEqual(devices);
  expect(JSON.stringify(found)).not.toContain('made-up-community');
});
