// Faults that are over within seconds, and those that come again and again.
import { describe, expect, test } from 'vitest';
import { Rig } from '../rig.ts';
import { configure, Network } from './network.ts';

const devices = { 'devices.csv': 'address,name\n10.0.0.1,a\n10.0.0.2,b' };
const loaded = configure(devices);
const facts = [1, 2].map((host) => ({
  name: 'ab'[host - 1],
  address: `10.0.0.${host}`,
  interfaces: [{ ifIndex: host, name: `e${host}`, addresses: [`198.51.100.${host}/30`] }],
}));
const KNOWLEDGE = [
  ['traps alone', []],
  ['polling', facts],
];
const CABLE = 'Link a e1 – b e2';

const sessions = (network: Network, state) =>
  network
    .ospf('a', '198.51.100.2', '10.0.0.2', state)
    .ospf('b', '198.51.100.1', '10.0.0.1', state)
    .bgp('a', '198.51.100.2', state)
    .bgp('b', '198.51.100.1', state);
const links = (network: Network, state) => network.link('a', 1, 'e1', state).link('b', 2, 'e2', state);
const cable = (network: Network, state) => links(sessions(network, state), state);
const fan = (network: Network, state) =>
  network.trap('a', 'ciscoEnvMonFanStatusChangeNotif', {
    'ciscoEnvMonFanStatusDescr.2': 'Fan 2',
    'ciscoEnvMonFanState.2': state === 'up' ? 'normal' : 'warning',
  });

function repeat(network: Network, fault, times: number, down = '20s', up = '7m') {
  for (let at = 0; at < times; at++) fault(fault(network, 'down').wait(down), 'up').wait(up);
  return network;
}

describe.each(KNOWLEDGE)('a cable, with %s', (_, known) => {
  test('that is out for a second is one message', () => {
    expect(repeat(new Network(loaded, known), cable, 1, '1s').headlines()).toEqual([`RESOLVED: ${CABLE} is down`]);
  });

  test('is named as the cause where its sessions return later', () => {
    const network = links(cable(new Network(loaded, known), 'down').wait('1s'), 'up').wait('40s');
    expect(network.read()).toEqual([
      expect.stringMatching(/^MAJOR: Link a e1 – b e2 went down and is back\n[\s\S]*• BGP session/),
    ]);
    expect(sessions(network, 'up').wait('1h').headlines()).toEqual([`RESOLVED: ${CABLE} is down`]);
  });

  test.each([
    ['1s', '4m'],
    ['1s', '7m'],
    ['20s', '4m'],
    ['20s', '14m'],
  ])('that drops for %s every %s is two messages from the fifth time on', (down, up) => {
    const network = repeat(new Network(loaded, known), cable, 4, down, up);
    network.read();
    expect(repeat(network, cable, 30, down, up).headlines()).toEqual([`MAJOR: ${CABLE} keeps going down`]);
    expect(network.wait('1h').read()).toEqual([
      expect.stringMatching(/^RESOLVED: Link a e1 – b e2 keeps going down\n.*\nIt came 34 times in a row/),
    ]);
    expect(network.firing()).toEqual([]);
  });

  test.each([4, 9])('that stays down after %i drops is told within 3 minutes, and its repair at once', (drops) => {
    const network = repeat(new Network(loaded, known), cable, drops);
    network.read();
    expect(cable(network, 'down').wait('185s').read().at(-1)).toMatch(
      /^MAJOR: Link a e1 – b e2 is down\n.*\nIt came \d+ times in a row, and has now stayed since/,
    );
    expect(cable(network, 'up').wait('10s').headlines()).toEqual([`RESOLVED: ${CABLE} is down`]);
  });

  test('that flaps fast has no message for its sessions, which calm down later', () => {
    const network = repeat(new Network(loaded, known), cable, 10, '20s', '1m').wait('1h');
    expect(network.headlines().filter((line) => !line.includes(CABLE))).toEqual([]);
  });
});

test('a fault with no link recurs too, and a graver state is told at once', () => {
  const network = repeat(new Network(loaded), fan, 4);
  network.read();
  expect(repeat(network, fan, 6).headlines()).toEqual([expect.stringMatching(/Fan 2 .* \(it keeps coming back\)$/)]);
  network.trap('a', 'ciscoEnvMonFanStatusChangeNotif', { 'ciscoEnvMonFanState.2': 'critical' });
  expect(network.wait('15s').headlines()).toEqual([expect.stringMatching(/^CRITICAL: Fan 2/)]);
});

test('a device that dies behind a recurring link is told at once', () => {
  const network = repeat(new Network(loaded, facts), cable, 6);
  network.read();
  network.link('a', 1, 'e1', 'down').wait('8s').reachable(['b'], false);
  expect(network.wait('5s').headlines()).toEqual([expect.stringMatching(/^CRITICAL: b is unreachable/)]);
});

test.each([
  ['far apart', '20s', '16m'],
  ['that each last', '4m', '7m'],
])('faults %s are each told', (_, down, up) => {
  expect(repeat(new Network(loaded), cable, 8, down, up).headlines()).toHaveLength(16);
});

test('with incidents switched off, each fall is told', () => {
  expect(repeat(new Network(configure(devices, 'incidents: false')), fan, 8).headlines()).toHaveLength(16);
});

test.each([false, true])('a tracker gets each fall and a pager one page, with restarts: %s', (restarts) => {
  const rig = new Rig({ channels: ['chat', 'hook', 'hookByIncident'] }, restarts);
  const fall = () => rig.fire('link sw1 1', { clearable: true }).wait('20s').clear('link sw1 1').wait('5m');
  for (let at = 0; at < 4; at++) fall();
  rig.told();
  for (let at = 0; at < 10; at++) fall();
  const told = rig.wait('1h').told();
  const signsOn = (channel) => told.flatMap((line) => line.match(` ${channel}: ([+-])`)?.[1] ?? []).join('');
  expect(['chat', 'hook', 'hookByIncident'].map(signsOn)).toEqual(['+-', '+-'.repeat(10), '+-']);
});
