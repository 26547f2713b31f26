import { describe, expect, test } from 'vitest';
import { configure, Network } from './network.ts';

const bare = configure();
const [A, B, C, D] = ['10.0.0.1', '10.0.0.2', '10.0.0.3', '10.0.0.4'];

/** Two routers on the /30 that starts at `net`. */
function cable(network: Network, [a, b]: string[], net: number, [near, far]: string[], state: 'up' | 'down') {
  const [ofA, ofB] = [net + 1, net + 2].map((host) => `198.51.100.${host}`);
  return {
    ospf: () => network.ospf(a, ofB, b, state).ospf(b, ofA, a, state),
    bgp: () => network.bgp(a, ofB, state).bgp(b, ofA, state),
    links: () => network.link(a, net + 3, near, state).link(b, net + 4, far, state),
  };
}

describe('a cut between two routers', () => {
  test.each([
    [['ospf', 'bgp', '4s', 'links']],
    [['links', 'ospf', 'bgp']],
    [['bgp', '1s', 'links', '1s', 'ospf']],
    [['links', '1s', 'ospf', '170s', 'bgp']],
  ])('is one message and its repair one, in the order %j', (order) => {
    const network = new Network(bare);
    const play = (state, steps) => {
      const parts = cable(network, [A, B], 4, ['swp2', 'swp1'], state);
      for (const step of steps) (parts[step] ?? (() => network.wait(step)))();
      return network.wait('10m').headlines();
    };
    expect(play('down', order)).toEqual([`MAJOR: Link ${A} swp2 – ${B} swp1 is down`]);
    expect(play('up', ['links', '12s', 'ospf', '60s', 'bgp'])).toEqual([
      `RESOLVED: Link ${A} swp2 – ${B} swp1 is down`,
    ]);
    expect(network.firing()).toEqual([]);
  });

  test('is told apart from another cut, and from a fan, in the same second', () => {
    const network = new Network(bare);
    const cuts = [cable(network, [A, B], 4, ['swp2', 'swp1'], 'down'), cable(network, [C, D], 8, ['e1', 'e2'], 'down')];
    for (const part of ['ospf', 'bgp', 'links']) for (const cut of cuts) cut[part]();
    network.trap(A, 'upsTrapAlarmEntryAdded', { upsAlarmId: 1, upsAlarmDescr: 'upsAlarmFanFailure' });
    expect(network.wait('15s').headlines().sort()).toEqual([
      `MAJOR: Link ${A} swp2 – ${B} swp1 is down`,
      `MAJOR: Link ${C} e1 – ${D} e2 is down`,
      expect.stringContaining('FanFailure'),
    ]);
  });

  test('two cuts on one router are two messages, each with its own ends', () => {
    const network = new Network(bare);
    const cuts = [
      cable(network, [A, B], 4, ['swp2', 'swp1'], 'down'),
      cable(network, [A, C], 8, ['swp3', 'e2'], 'down'),
    ];
    for (const cut of cuts) {
      for (const part of ['ospf', 'bgp', 'links']) cut[part]();
      network.wait('20s');
    }
    expect(network.headlines()).toEqual([
      `MAJOR: Link ${A} swp2 – ${B} swp1 is down`,
      `MAJOR: Link ${A} swp3 – ${C} e2 is down`,
    ]);
  });

  test('a session that stays down after the repair is told', () => {
    const network = new Network(bare);
    const [down, up] = ['down', 'up'].map((state) => cable(network, [A, B], 4, ['swp2', 'swp1'], state));
    for (const part of ['ospf', 'bgp', 'links']) down[part]();
    network.wait('5m').read();
    for (const part of ['links', 'ospf']) up[part]();
    const [text, ...more] = network.wait('4m').read();
    expect(text).toMatch(/MAJOR: BGP session[^\n]*\n[\s\S]*This is what is left of: Link /);
    expect(more).toEqual([]);
  });
});

test('routers that lose one neighbour together say that it may be down', () => {
  const network = new Network(bare);
  network.ospf(A, '198.51.100.2', D, 'down').ospf(B, '198.51.100.6', D, 'down').wait('1s');
  network.ospf(C, '198.51.100.10', D, 'down');
  expect(network.wait('1m').headlines()).toEqual([`MAJOR: ${D} may be down: ${A}, ${B} and ${C} lost it together`]);
});

test('a ring told by all its switches is one incident, with its broken span', () => {
  const network = new Network(bare);
  const tell = (state, ringState, portState) => {
    for (const [device, ifIndex, name] of [
      [B, 1026, '1/26'],
      [C, 1025, '1/25'],
    ]) {
      const port = { alaErpRingId: 7, alaErpRingPortIfIndex: ifIndex, alaErpRingPortStatus: portState };
      network.trap(device, 'alaErpRingPortStatusChanged', port).link(device, ifIndex, name, state);
    }
    for (const device of [A, B, C, D])
      network.trap(device, 'alaErpRingStateChanged', { alaErpRingId: 7, alaErpRingState: ringState }).wait('300ms');
    return network.wait('10m').headlines();
  };
  const summary = `Ring 7 is broken at the link ${B} 1/26 – ${C} 1/25`;
  expect(tell('down', 'protection', 'blocking')).toEqual([`MAJOR: ${summary}`]);
  expect(tell('up', 'idle', 'forwarding')).toEqual([`RESOLVED: ${summary}`]);
});

test('a PoE supply, its ports and their links are one incident', () => {
  const network = new Network(bare).trap(A, 'pethMainPowerUsageOnNotification', {
    'pethMainPseConsumptionPower.1': 370,
  });
  for (const port of [17, 18, 19]) {
    network.trap(A, '1.3.6.1.2.1.105.0.1', { [`pethPsePortDetectionStatus.1.${port}`]: 'fault' });
    network.link(A, 1000 + port, `1/${port}`, 'down');
  }
  expect(network.wait('1m').headlines()).toEqual([expect.stringMatching(/^MAJOR: PoE group 1 /)]);
  expect(network.simulation.incidents()).toMatchObject([{ alerts: 7 }]);
});

test('a DVMRP neighbour goes with its link, and the link ends it', () => {
  const network = new Network(bare).link(A, 5, 'ge5', 'down').wait('35s');
  const values = { 'dvmrpInterfaceLocalAddress.5': '192.0.2.1', 'dvmrpNeighborState.5.192.0.2.2': 'down' };
  expect(network.trap(A, '1.3.6.1.3.62.1.1.7.1', values).wait('5m').headlines()).toEqual([
    expect.stringMatching(/^MAJOR.*ge5/),
  ]);
  expect(network.link(A, 5, 'ge5', 'up').wait('2h').headlines()).toEqual([expect.stringMatching(/^RESOLVED.*ge5/)]);
});

test('the ports of a failed card are one message, and an uplink elsewhere has its own', () => {
  const network = new Network(bare);
  const card = (state) => {
    for (let port = 1; port <= 48; port++) network.link(A, 200 + port, `Gi2/0/${port}`, state).wait('20ms');
  };
  card('down');
  network.link(B, 1, 'Te1/1/1', 'down');
  expect(network.wait('15s').headlines().sort()).toEqual([
    `MAJOR: 48 ports in slot 2 of ${A} went down together (Gi2/0/1 … Gi2/0/48)`,
    expect.stringContaining('Te1/1/1'),
  ]);
  card('up');
  expect(network.wait('10m').headlines()).toEqual([
    `RESOLVED: 48 ports in slot 2 of ${A} went down together (Gi2/0/1 … Gi2/0/48)`,
  ]);
});

test.each([9, 13, 24, 47, 100])('the list counts all of %i ports within a second of the last', (ports) => {
  const network = new Network(bare);
  for (let port = 1; port <= ports; port++) network.link(A, 200 + port, `Gi2/0/${port}`, 'down').wait('10ms');
  expect(network.wait('1s').simulation.incidents()).toMatchObject([
    { summary: expect.stringMatching(`^${ports} ports in slot 2 `) },
  ]);
});

test('the devices of a site that restart together are one message, which names the power', () => {
  const rows = Array.from({ length: 15 }, (_, at) => `10.1.0.${at + 1},sw${at + 1},hq`);
  const network = new Network(configure({ 'devices.csv': ['address,name,site', ...rows].join('\n') }));
  for (let at = 1; at <= 15; at++) network.trap(`sw${at}`, 'coldStart').wait('1s');
  expect(network.wait('1h').headlines()).toEqual([expect.stringMatching(/^CRITICAL: .* at hq restarted together/)]);
});

test('with incidents switched off, alerts are grouped by rule', () => {
  const network = new Network(configure({}, 'incidents: false'));
  const cut = cable(network, [A, B], 4, ['swp2', 'swp1'], 'down');
  for (const part of ['ospf', 'bgp', 'links']) cut[part]();
  expect(network.wait('1m').read()).toHaveLength(3);
});

test('an incident is told again when an alert that its cause suppresses gets graver', () => {
  const network = new Network(bare).trap(A, 'udldStateChange', {
    alaUdldPortIfIndex: 1,
    alaUdldCurrentState: 'shutdown',
  });
  expect(network.link(A, 1, 'eth1', 'down').wait('5m').headlines()).toEqual([expect.stringMatching(/^MAJOR/)]);
  const tuning = { id: 'links', match: { rule: ['link-down'] }, severity: 'critical' };
  network.dispatch((dispatcher, now) => dispatcher.command({ type: 'tune', tuning }, now));
  expect(network.wait('1m').headlines()).toEqual([expect.stringMatching(/^CRITICAL/)]);
});

test('an incident that has ended is told again when its restart comes to suppress another loss', () => {
  const network = new Network(bare)
    .trap(A, 'coldStart')
    .link(A, 1, 'eth1', 'down')
    .wait('20s')
    .link(A, 1, 'eth1', 'up');
  expect(network.wait('20s').headlines().at(-1)).toMatch(/^RESOLVED/);
  expect(network.bgp(A, C, 'down').wait('1m').headlines()).toEqual([expect.stringMatching(/^MAJOR/)]);
});

test('ports that stay down when their card is back are named', () => {
  const network = new Network(bare);
  for (let port = 1; port <= 24; port++) network.link(A, 200 + port, `Gi2/0/${port}`, 'down');
  network.wait('5m').read();
  for (let port = 1; port <= 22; port++) network.link(A, 200 + port, `Gi2/0/${port}`, 'up');
  expect(network.wait('5m').headlines()).toEqual([expect.stringContaining('(Gi2/0/23 and Gi2/0/24)')]);
  expect(network.link(A, 223, 'Gi2/0/23', 'up').wait('5m').headlines()).toEqual([`MAJOR: Gi2/0/24 on ${A} is down`]);
});

test('a link that falls just after a restart and stays down is named', () => {
  const network = new Network(bare).trap(A, 'coldStart').wait('20s');
  network.read();
  expect(network.link(A, 1, 'eth1', 'down').wait('40s').read()).toEqual([expect.stringContaining('eth1')]);
});

test('a session that flaps with its link and then stays down keeps the incident open', () => {
  const network = new Network(bare);
  const [down, up] = ['down', 'up'].map((state) => cable(network, [A, B], 4, ['swp2', 'swp1'], state));
  for (const part of ['ospf', 'bgp', 'links']) down[part]();
  for (let bounce = 0; bounce < 3; bounce++) for (const step of [up, down]) step.bgp().wait('8s');
  for (const part of ['links', 'ospf']) up[part]();
  expect(network.wait('4m').headlines().at(-1)).toMatch(/^MAJOR: BGP session/);
});
