import { expect, test } from 'vitest';
import { configure, Network } from './network.ts';

// core1 ── core2 ── edge1 ── edge2, and core3 joined to both cores.
const NAMES = ['core1', 'core2', 'core3', 'edge1', 'edge2'];
const CABLES = ['core1 core2', 'core2 core3', 'core1 core3', 'core2 edge1', 'edge1 edge2'];
const addressOf = (name: string) => `10.0.0.${NAMES.indexOf(name) + 1}`;
const devices = ['address,name', ...NAMES.map((name) => `${addressOf(name)},${name}`)].join('\n');

function end(device: string, other: string) {
  const own = CABLES.filter((cable) => cable.includes(device));
  const cable = own.find((one) => one.includes(other));
  const ifIndex = own.indexOf(cable) + 1;
  const address = `198.51.100.${4 * CABLES.indexOf(cable) + 1 + cable.split(' ').indexOf(device)}`;
  return { ifIndex, name: `swp${ifIndex}`, address };
}

const facts = NAMES.map((name) => ({
  name,
  address: addressOf(name),
  sysName: name,
  routerIds: [addressOf(name)],
  entry: name === 'core1' || undefined,
  interfaces: CABLES.filter((cable) => cable.includes(name)).map((cable) => {
    const other = cable.split(' ').find((one) => one !== name);
    const { address, ...port } = end(name, other);
    const neighbors = [{ protocol: 'lldp', name: other, port: end(other, name).name }];
    return { ...port, addresses: [`${address}/30`], neighbors };
  }),
}));

const loaded = configure({ 'devices.csv': devices });

/** What each of the first devices says of its cable to the second. The link's own trap comes last. */
function tell(network: Network, pairs: string[], state: 'up' | 'down') {
  const ends = pairs.map((pair) => pair.split(' '));
  for (const [device, other] of ends) {
    const { address } = end(other, device);
    network.ospf(device, address, addressOf(other), state).bgp(device, address, state);
  }
  network.wait('3s');
  for (const [device, other] of ends) network.link(device, end(device, other).ifIndex, end(device, other).name, state);
  return network;
}

const CUT = ['core2 core3', 'core3 core2'];

test('a cut cable is one message within 15 s, with its evidence, and its repair one more', () => {
  const network = new Network(loaded, facts);
  const [text, ...more] = tell(network, CUT, 'down').wait('12s').read();
  expect(text).toMatch(/^.*MAJOR: Link core2 swp2 – core3 swp1 is down/);
  expect(text).toMatch(/BGP session[\s\S]*Evidence: /);
  expect(more).toEqual([]);
  expect(network.simulation.incidents()[0].evidence).toContain('both ends of one cable, by LLDP');
  expect(tell(network.wait('1h'), CUT, 'up').wait('1h').headlines()).toEqual([
    'RESOLVED: Link core2 swp2 – core3 swp1 is down',
  ]);
});

test('a router that sends its traps from an interface is known by that address', () => {
  const network = new Network(loaded, facts).link(end('core2', 'core1').address, 2, 'swp2', 'down');
  expect(tell(network, ['core3 core2'], 'down').wait('12s').headlines()).toEqual([
    'MAJOR: Link core2 swp2 – core3 swp1 is down',
  ]);
});

test('a dead device is named with those behind it, and a cut at that moment is its own message', () => {
  const network = new Network(loaded, facts);
  tell(network, ['core2 edge1', 'core1 core3', 'core3 core1'], 'down').wait('4s').reachable(['edge1', 'edge2'], false);
  const [cut, dead, ...more] = network.wait('20s').read();
  expect(cut).toContain('Link core1 swp2 – core3 swp2 is down');
  expect(dead).toMatch(/CRITICAL: edge1 is unreachable.*\nCut off with it: edge2/);
  expect(more).toEqual([]);

  tell(network.wait('10m'), ['core2 edge1'], 'up').wait('5s').reachable(['edge1', 'edge2'], true);
  expect(network.trap('edge1', 'coldStart').wait('1h').headlines()).toEqual([
    expect.stringMatching(/^RESOLVED: edge1 is unreachable/),
  ]);
});

test('a fault soon after a repair, or after a restart, is an incident of its own', () => {
  const network = new Network(loaded, facts);
  const uplink = ['core2 edge1', 'edge1 core2'];
  const cut = 'MAJOR: Link core2 swp3 – edge1 swp1 is down';
  tell(network, ['core2 edge1'], 'down').wait('4s').reachable(['edge1', 'edge2'], false).wait('1m');
  tell(network, ['core2 edge1'], 'up')
    .trap('edge1', 'coldStart')
    .reachable(['edge1', 'edge2'], true)
    .wait('15s')
    .read();
  expect(tell(network, uplink, 'down').wait('15s').headlines()).toEqual([cut]);
  expect(tell(network, uplink, 'up').wait('1h').headlines()).toEqual([cut.replace('MAJOR', 'RESOLVED')]);

  network.trap('core3', 'coldStart').wait('45s').read();
  expect(tell(network, CUT, 'down').wait('15s').headlines()).toEqual(['MAJOR: Link core2 swp2 – core3 swp1 is down']);
});

test('the device that Trapline enters the network by is named first when all fall silent', () => {
  const network = new Network(loaded, facts).reachable(NAMES, false);
  expect(network.wait('15s').read()).toEqual([expect.stringMatching(/core1 is unreachable\nCut off with it: core2, /)]);
});

test('a device that gets a last trap out as it is cut off is still one message', () => {
  const network = new Network(loaded, facts).bgp('edge1', end('core2', 'edge1').address, 'down');
  tell(network, ['core2 edge1'], 'down').wait('5s').reachable(['edge1', 'edge2'], false);
  expect(network.wait('1h').headlines()).toEqual([expect.stringMatching(/^CRITICAL: edge1 is unreachable/)]);
});

test('a session that flaps does not hold back the news of a repair, and is told if it stays down', () => {
  const network = new Network(loaded, facts);
  const peer = end('core3', 'core2').address;
  for (const state of ['down', 'up', 'down', 'up'] as const) network.bgp('core2', peer, state).wait('70s');
  tell(network, CUT, 'down').wait('20s').read();
  expect(tell(network, CUT, 'up').wait('15s').headlines()).toEqual(['RESOLVED: Link core2 swp2 – core3 swp1 is down']);
  expect(network.bgp('core2', peer, 'down').wait('20m').headlines()).toEqual([expect.stringMatching(/^MAJOR: BGP/)]);
});

test('a device that is found dead only after its link was told is one more message', () => {
  const network = new Network(loaded, facts);
  tell(network, ['core2 edge1'], 'down').wait('20s').reachable(['edge1', 'edge2'], false);
  expect(network.wait('1h').headlines()).toEqual([
    'MAJOR: Link core2 swp3 – edge1 swp1 is down',
    expect.stringMatching(/^CRITICAL: edge1 is unreachable/),
  ]);
});

test('PagerDuty by incident gets one trigger, one acknowledgement and one resolve', () => {
  const config =
    'channels: { pager: { type: pagerduty, routingKey: k, pageBy: incident }, log: { type: file, path: x } }';
  const network = new Network(configure({ 'devices.csv': devices }, config), facts);
  tell(network, CUT, 'down').wait('1m');
  const [{ id }] = network.simulation.incidents();
  const alerts = network.firing().map((alert) => alert.id);
  network.dispatch((dispatcher, now) => dispatcher.command({ type: 'acknowledge', alerts, by: 'noc' }, now)).wait('1m');
  tell(network, CUT, 'up').wait('1h');
  const sent = (name: string) =>
    network.messages.filter(({ channel }) => channel === name).flatMap((one) => one.alerts);
  expect(sent('pager').map((alert) => [alert.id, alert.status, Boolean(alert.acknowledged)])).toEqual([
    [id, 'firing', false],
    [id, 'firing', true],
    [id, 'resolved', expect.anything()],
  ]);
  expect(sent('pager')[0].summary).toBe('Link core2 swp2 – core3 swp1 is down');
  // Any other tracker still gets each alert.
  expect(new Set(sent('log').map((alert) => alert.id))).toEqual(new Set(alerts));
});

test('a silence of the incident holds for the alerts that join it later', () => {
  const network = new Network(loaded, facts).link('core2', 2, 'swp2', 'down').wait('1m');
  const silence = { id: 'work', match: { incident: [network.simulation.incidents()[0].id] } };
  network.dispatch((dispatcher, now) => dispatcher.command({ type: 'silence', silence }, now)).read();
  expect(tell(network, CUT, 'down').wait('10m').read()).toEqual([]);
  expect(network.firing().map(({ silencedBy }) => silencedBy)).toEqual(Array(6).fill('work'));
});

test('a site of many devices that fall silent together is one message, whichever is found first', () => {
  const access = Array.from({ length: 30 }, (_, at) => `acc${at + 1}`);
  const all = ['core', 'dist', ...access];
  const port = (ifIndex: number, name: string, far: number) => ({
    ifIndex,
    name: `p${ifIndex}`,
    neighbors: [{ protocol: 'lldp', name, port: `p${far}` }],
  });
  const ports = {
    core: [port(1, 'dist', 99)],
    dist: [port(99, 'core', 1), ...access.map((name, at) => port(at + 1, name, 1))],
  };
  const site = all.map((name, at) => ({
    name,
    address: `10.1.0.${at + 1}`,
    sysName: name,
    interfaces: ports[name] ?? [port(1, 'dist', at - 1)],
  }));
  const inventory = ['address,name', ...site.map(({ address, name }) => `${address},${name}`)].join('\n');
  const network = new Network(configure({ 'devices.csv': inventory }), site).link('core', 1, 'p1', 'down').wait('7s');
  expect(
    network
      .reachable([...access, 'dist'], false)
      .wait('1h')
      .headlines(),
  ).toEqual([expect.stringMatching(/^CRITICAL: dist is unreachable/)]);
});
