// One fault that many devices, or many neighbours of one, tell of.
import { describe, expect, test } from 'vitest';
import { configure, Network } from './network.ts';

const NAMES = ['core', 'ups', ...Array.from({ length: 8 }, (_, at) => `s${at + 1}`), 'far'];
const addressOf = (name: string) => `10.0.0.${NAMES.indexOf(name) + 1}`;
const rows = NAMES.map((name) => `${addressOf(name)},${name},${name === 'far' ? 'branch' : 'hq'}`);
const loaded = configure({ 'devices.csv': ['address,name,site', ...rows].join('\n') });

/** A device's port is named after the device that it leads to. */
function cabled(cables: string[]) {
  const ends = cables.flatMap((cable) => [cable.split(' '), cable.split(' ').reverse()]);
  return NAMES.map((name) => ({
    name,
    address: addressOf(name),
    interfaces: ends
      .filter(([near]) => near === name)
      .map(([, far]) => ({
        ifIndex: NAMES.indexOf(far) + 1,
        name: `to-${far}`,
        neighbors: [{ protocol: 'lldp', name: far, port: `to-${name}`, address: addressOf(far) }],
      })),
  }));
}

const link = (network: Network, near: string, far: string, state) =>
  network.link(near, NAMES.indexOf(far) + 1, `to-${far}`, state);

describe('a router that loses many neighbours', () => {
  function peers(network: Network, count: number, state, gap = '10ms') {
    for (let host = 1; host <= count; host++) network.bgp('core', `203.0.113.${host}`, state).wait(gap);
    return network.wait('10m').headlines();
  }

  test('says so once, or names the link that fell with them', () => {
    const network = new Network(loaded);
    expect(peers(network, 40, 'down')).toEqual(['MAJOR: core lost 40 neighbours together']);
    expect(peers(network, 40, 'up', '1s')).toEqual(['RESOLVED: core lost 40 neighbours together']);
    expect(peers(network.link('core', 4, 'xe-0/0/4', 'down'), 40, 'down')).toEqual(['MAJOR: xe-0/0/4 on core is down']);
  });

  test('says how it grows, where their hold timers run out one by one', () => {
    expect(peers(new Network(loaded), 40, 'down', '1500ms')).toEqual([
      'MAJOR: BGP session of core with 203.0.113.1 is down: idle',
      'MAJOR: core lost 5 neighbours together',
      'MAJOR: core lost 21 neighbours together',
    ]);
  });

  test('but a few at once, or many over minutes, are a fault each', () => {
    expect(peers(new Network(loaded), 4, 'down')).toHaveLength(4);
    expect(peers(new Network(loaded), 6, 'down', '30s')).toHaveLength(6);
  });
});

describe('a site', () => {
  const supply = (network: Network, name: string) =>
    network.trap(name, 'jnxPowerSupplyFailure', { 'jnxContentsDescr.2.1.0.0': 'PEM 0' });
  const heat = (network: Network, name: string) =>
    network.trap(name, 'jnxOverTemperature', { 'jnxContentsDescr.7.1.0.0': 'FPC 0' });

  test.each([
    [supply, 'MAJOR: 3 devices at hq lost a power supply together; check the feed'],
    [heat, 'CRITICAL: 3 devices at hq are too hot; check the cooling'],
  ])('has one fault where its devices have the same, and another site has its own', (fail, summary) => {
    const network = new Network(loaded);
    for (const name of ['s1', 's2', 'far', 's3']) fail(network, name);
    expect(network.wait('1m').headlines().sort()).toEqual([summary, expect.stringContaining(' on far ')]);
  });

  test('whose power returns is resolved at once, though its devices then say that they restarted', () => {
    const switches = ['s1', 's2', 's3', 's4'];
    const network = new Network(loaded, cabled(switches.map((name) => `core ${name}`)));
    network.trap('ups', 'PowerNet-MIB::upsOnBattery').wait('1m').read();
    for (const name of switches) link(network, 'core', name, 'down');
    const summary = 'UPS ups runs on battery; s1, s2 and 2 more are unreachable';
    expect(network.wait('6s').reachable(switches, false).wait('1h').headlines()).toEqual([`CRITICAL: ${summary}`]);

    network.trap('ups', 'PowerNet-MIB::powerRestored').wait('100s');
    for (const name of switches)
      link(network, 'core', name, 'up').wait('3s').trap(name, 'coldStart').reachable([name], true);
    expect(network.wait('5s').headlines()).toEqual([`RESOLVED: ${summary}`]);
    expect(network.wait('1h').read()).toEqual([]);
  });
});

test('a ring that opens around a dead switch is that switch', () => {
  const network = new Network(loaded, cabled(['s1 s2', 's2 s3', 's3 s4', 's4 s1']));
  for (const name of ['s2', 's4']) link(network, name, 's3', 'down');
  for (const name of ['s1', 's2', 's4'])
    network.trap(name, 'alaErpRingStateChanged', { alaErpRingId: 7, alaErpRingState: 'protection' });
  expect(network.wait('6s').reachable(['s3'], false).wait('1m').headlines()).toEqual([
    'CRITICAL: s3 is unreachable: 2 links are down',
  ]);
});
