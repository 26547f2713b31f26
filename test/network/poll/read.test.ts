import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { HOUR } from '../../../src/core/duration.ts';
import { accessFinder } from '../../../src/network/poll/access.ts';
import { findAccess } from '../../../src/network/poll/find-access.ts';
import { PolledDevice } from '../../../src/network/poll/polled-device.ts';
import { get, MAX_ROWS, TableReader } from '../../../src/network/poll/queries.ts';
import { readDevice, readOutline } from '../../../src/network/poll/read-device.ts';
import { remember } from '../../../src/network/poll/remember.ts';
import { pollEntries, pollSettings } from '../../../src/network/poll/settings.ts';
import { Transport } from '../../../src/network/poll/transport.ts';
import type { DeviceFacts } from '../../../src/network/topology/facts.ts';
import { integer, objectIdentifier, octets } from '../../../src/snmp/ber-writer.ts';
import { snmpd, userLines } from '../../snmp/net-snmp.ts';
import { freePort, userWith } from '../../snmp/support.ts';
import { Agent, switchTable, type Table, text } from '../../support/agent.ts';

const IF_NAME = '1.3.6.1.2.1.31.1.1.1.1';
const DEVICE = { name: 'sw', address: '127.0.0.1', labels: {} };
const entriesOf = (poll: object) => pollEntries(z.object(pollSettings).parse({ poll }));

function polledWith(poll: object) {
  const transport = new Transport(10_000);
  onTestFinished(() => transport.close());
  const [first, ...others] = accessFinder(entriesOf(poll))(DEVICE.address);
  return new PolledDevice(DEVICE, [first, ...others], transport, { ...DEVICE, state: 'pending', since: 0 });
}

async function read({ session }: Pick<PolledDevice, 'session'>) {
  const reader = new TableReader(session);
  return readDevice(reader, DEVICE, await readOutline(reader));
}

async function simulated(table: Table, timeout = '20s') {
  const port = await freePort();
  const agent = await new Agent(DEVICE.address, table).listen(port);
  onTestFinished(() => agent.close());
  return { agent, session: polledWith({ community: 'reading', port, timeout }).session };
}

const ports = (count: number) => Array.from({ length: count }, (_, at) => ({ name: `Gi0/${at + 1}` }));
const namesIn = ({ interfaces }: DeviceFacts) => interfaces.map(({ name }) => name);

describe("Net-SNMP's agent", () => {
  const users = [userWith('sha256', 'aes128'), userWith('md5', 'des'), userWith('sha'), userWith()];
  const CONFIG = [
    'rocommunity reading 127.0.0.0/8',
    'com2sec old 127.0.0.0/8 only-v1',
    'group old v1 old',
    'view all included .1',
    'access old "" any noauth exact all none none',
    ...users.flatMap((user) => [userLines(user), `rouser ${user.name} ${user.priv ? 'priv' : 'noauth'}`]),
    'sysname core-1.example.org',
    `override .${IF_NAME}.3 octet_str "Gi1/0/3"`,
    `override .${IF_NAME}.10104 octet_str "Gi1/0/4"`,
    'override .1.3.6.1.2.1.31.1.1.1.18.3 octet_str "uplink to core"',
  ];

  test('gives the same facts over v1, v2c and each level of v3', async () => {
    const { port } = await snmpd(CONFIG);
    const ways = [{ community: 'reading' }, { community: 'reading', version: 1 }, ...users.map((user) => ({ user }))];
    for (const way of ways) {
      expect(await read(polledWith({ ...way, port, timeout: '20s' })), JSON.stringify(way)).toEqual({
        name: 'sw',
        address: '127.0.0.1',
        sysName: 'core-1.example.org',
        interfaces: [
          { ifIndex: 3, name: 'Gi1/0/3', alias: 'uplink to core' },
          { ifIndex: 10_104, name: 'Gi1/0/4' },
        ],
      });
    }
  });

  test('is told apart from silence when it does not take the credentials', async () => {
    const { port } = await snmpd(CONFIG);
    const [user] = users;
    const wrong = { protocol: 'sha256', passphrase: 'not the passphrase' };
    const outcomes = await Promise.all(
      [
        { community: 'only-v1' },
        { community: 'wrong' },
        { user: { ...user, auth: wrong } },
        { user: { ...user, name: 'stranger' } },
        { community: 'reading', port: await freePort() },
      ].map((way) => findAccess(polledWith({ port, timeout: '500ms', ...way }))),
    );
    expect(outcomes).toMatchObject([
      { session: { access: { version: '1' } } },
      { refusal: expect.stringContaining('check the community') },
      { refusal: expect.stringContaining('wrong auth passphrase') },
      { refusal: expect.stringContaining('does not know this user') },
      undefined,
    ]);
  });

  test('is followed over v3 when it is replaced by one with another engine ID', async () => {
    const first = await snmpd(CONFIG);
    const polled = polledWith({ user: users[0], port: first.port, timeout: '20s' });
    await read(polled);
    await first.stop();
    await snmpd(['engineID replacement', ...CONFIG], first.port);
    expect(namesIn(await read(polled))).toEqual(['Gi1/0/3', 'Gi1/0/4']);
  });
});

test('a device gets only the credentials of the narrowest subnet that holds it', () => {
  const accessesAt = accessFinder(
    entriesOf([
      { community: 'others', version: '2c' },
      { community: 'wide', version: '2c', sources: '10.0.0.0/8' },
      { user: userWith('sha'), sources: ['10.1.0.0/16', '2001:db8::/32'] },
    ]),
  );
  const at = (address: string) => accessesAt(address).map(({ settings }) => settings.community ?? 'v3');
  expect(['192.0.2.1', '10.2.0.1', '10.1.0.1', '2001:db8::1'].map(at)).toEqual([['others'], ['wide'], ['v3'], ['v3']]);
  expect(() => entriesOf({ port: 161 })).toThrow(/either/);
});

test('addresses, LAGs, and LLDP and CDP neighbours are put on their ports', async () => {
  const v6 = '2.16.32.1.13.184.0.0.0.0.0.0.0.0.0.0.0.1';
  const { session } = await simulated({
    ...switchTable('sw', [...ports(4), { name: 'Po1', address: '198.51.100.1' }]),
    '1.3.6.1.2.1.31.1.2.1.3.5.1': integer(1),
    '1.2.840.10006.300.43.1.2.1.1.13.2': integer(5),
    [`1.3.6.1.2.1.4.34.1.3.${v6}`]: integer(5),
    [`1.3.6.1.2.1.4.34.1.5.${v6}`]: objectIdentifier(`1.3.6.1.2.1.4.32.1.5.5.${v6}.127`),
    // LLDP's port 71 goes by its long name, and its port 72 by the bridge's number.
    '1.0.8802.1.1.2.1.3.7.1.4.71': text('GigabitEthernet0/1'),
    '1.0.8802.1.1.2.1.4.1.1.5.900.71.1': octets('0200000000aa'),
    '1.0.8802.1.1.2.1.4.1.1.6.900.71.1': integer(3),
    '1.0.8802.1.1.2.1.4.1.1.7.900.71.1': octets('0200000000ab'),
    '1.0.8802.1.1.2.1.4.1.1.8.900.71.1': text('eth7'),
    '1.0.8802.1.1.2.1.4.1.1.9.900.71.1': text('core'),
    '1.0.8802.1.1.2.1.4.2.1.3.900.71.1.1.4.192.0.2.9': integer(2),
    '1.3.6.1.2.1.17.1.4.1.2.72': integer(3),
    '1.0.8802.1.1.2.1.4.1.1.5.5.72.2': octets('0200000000cc'),
    '1.0.8802.1.1.2.1.4.1.1.12.5.72.2': octets('24'),
    '1.3.6.1.4.1.9.9.23.1.2.1.1.4.4.1': octets('c0000208'),
    '1.3.6.1.4.1.9.9.23.1.2.1.1.6.4.1': text('dist.example.org'),
    '1.3.6.1.4.1.9.9.23.1.2.1.1.7.4.1': text('Te1/1'),
    '1.3.6.1.4.1.9.9.23.1.2.1.1.9.4.1': octets('00000029'),
  });
  const core = { protocol: 'lldp', name: 'core', port: 'eth7', address: '192.0.2.9', chassisId: '0200000000aa' };
  const dist = { protocol: 'cdp', name: 'dist.example.org', port: 'Te1/1', address: '192.0.2.8' };
  expect((await read({ session })).interfaces.map(({ ifIndex, type, ...rest }) => rest)).toEqual([
    { name: 'Gi0/1', lag: 5, neighbors: [core] },
    { name: 'Gi0/2', lag: 5 },
    { name: 'Gi0/3', neighbors: [{ protocol: 'lldp', chassisId: '0200000000cc', endStation: true }] },
    { name: 'Gi0/4', neighbors: [dist] },
    { name: 'Po1', addresses: ['198.51.100.1/30', '2001:db8::1/127'] },
  ]);
});

test('a neighbour is remembered while its link is down, by the name of the port, and for an hour once it is up', () => {
  const neighbors = [{ protocol: 'lldp' as const, name: 'core' }];
  const facts = { ...DEVICE, interfaces: [{ ifIndex: 1, name: 'Gi0/1', neighbors }] };
  const after = (now: number, state?: 'down', unheard = {}) => {
    const fresh: DeviceFacts = { ...DEVICE, interfaces: [{ ifIndex: 7, name: 'Gi0/1', state }] };
    const since = remember(fresh, true, { facts, unheard, leadsToOutage: () => false }, now);
    return [fresh.interfaces[0].neighbors, since];
  };
  expect(after(99 * HOUR, 'down', { 'Gi0/1': 5 })).toEqual([neighbors, {}]);
  expect(after(5)).toEqual([neighbors, { 'Gi0/1': 5 }]);
  expect(after(5 + HOUR, undefined, { 'Gi0/1': 5 })).toEqual([undefined, {}]);
});

test.each([5, 6, 7, 9])(
  'a neighbour that goes after LLDP column %i was read is left out, not half read',
  async (column) => {
    const { agent, session } = await simulated(switchTable('sw', [{ name: 'Te1', to: ['dist', 'Te1'] }]));
    agent.bend = (reply, { oids }) => {
      if (oids[0] === `1.0.8802.1.1.2.1.4.1.1.${column}`)
        agent.values = switchTable('sw', [{ name: 'Te1', down: true }]);
      return reply;
    };
    expect((await read({ session })).interfaces.map(({ neighbors }) => neighbors)).toEqual([undefined]);
  },
);

describe('a broken agent', () => {
  test('that fails on one row loses only that row', async () => {
    const { agent, session } = await simulated(switchTable('sw', ports(60)));
    agent.bend = (reply) => {
      const index = reply.varbinds.findIndex(([oid]) => oid === `${IF_NAME}.40`) + 1;
      return index > 0 ? { ...reply, error: 5, index } : reply;
    };
    const rows = Array.from({ length: 60 }, (_, at) => `${at + 1}`).filter((row) => row !== '40');
    expect([...(await new TableReader(session).walk(IF_NAME, 60)).keys()]).toEqual(rows);
    const values = await get(session, [`${IF_NAME}.39`, `${IF_NAME}.40`, `${IF_NAME}.41`]);
    expect([...values.keys()]).toEqual([`${IF_NAME}.39`, `${IF_NAME}.41`]);
  });

  test.each([
    ['says tooBig', { varbinds: [], error: 1 }],
    ['drops large answers', undefined],
  ])('that %s is read in smaller pieces', async (_, refusal) => {
    const { agent, session } = await simulated(switchTable('sw', ports(30)), '300ms');
    agent.bend = (reply) => (reply.varbinds.length > 10 ? refusal : reply);
    expect(namesIn(await read({ session }))).toEqual(ports(30).map(({ name }) => name));
  });

  test('that stalls for a moment is still read in bulk', async () => {
    const { agent, session } = await simulated(switchTable('sw', ports(200)), '300ms');
    agent.bend = (reply) => (agent.requests <= 2 ? undefined : reply);
    expect((await new TableReader(session).walk(IF_NAME)).size).toBe(200);
    expect(agent.requests).toBeLessThan(20);
  });

  test('that loops, or never ends, is cut off', async () => {
    const { agent, session } = await simulated({});
    const row = (index: number): [string, string] => [`${IF_NAME}.${index}`, text('x')];
    agent.bend = () => ({ varbinds: [row(2), row(1)] });
    expect((await new TableReader(session).walk(IF_NAME)).size).toBe(2);
    let index = 0;
    agent.bend = (_, { repetitions }) => ({ varbinds: Array.from({ length: repetitions }, () => row(++index)) });
    expect((await new TableReader(session).walk(IF_NAME)).size).toBe(MAX_ROWS);
  });

  test('that sends the wrong types still gives a device, and nonsense counts as silence', async () => {
    const { agent, session } = await simulated(switchTable('sw', [{ name: 'a', to: ['b', 'c'] }]), '300ms');
    agent.bend = ({ varbinds }) => ({ varbinds: varbinds.map(([oid]) => [oid, integer(-7)]) });
    expect(namesIn(await read({ session }))).toEqual(['ifIndex 1']);
    agent.bend = () => Buffer.from('nonsense');
    await expect(read({ session })).rejects.toThrow('no answer');
  });
});
