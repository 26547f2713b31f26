// Real devices tell of one fault in several traps: for a port and its units, in a syslog line, in two MIBs.
import { describe, expect, test } from 'vitest';
import { configure, Network } from './network.ts';

const ADDRESS = { a: '10.0.0.1', b: '10.0.0.2', c: '10.0.0.3', d: '10.0.0.4' };
const rows = Object.entries(ADDRESS).map(([name, address]) => `${address},${name}`);
const loaded = configure({ 'devices.csv': ['address,name', ...rows].join('\n') });

const onLink = (net: number, host: number) => `198.51.100.${4 * net + host}`;
const device = (name, interfaces) => ({ name, address: ADDRESS[name], sysName: name, interfaces });
const port = (ifIndex, name, more = {}) => ({ ifIndex, name, type: /\.|Vlan/.test(name) ? 53 : 6, ...more });
const cabledTo = (name, far) => ({ neighbors: [{ protocol: 'lldp', name, port: far }] });
const routed = (net, host) => ({ addresses: [`${onLink(net, host)}/30`] });
/** The two ends of a cable, made alike. */
const facing = (interfaces) => [device('a', interfaces('b', 1)), device('b', interfaces('a', 2))];

function ospf(network: Network, state, net = 1) {
  network.ospf('a', onLink(net, 2), ADDRESS.b, state).ospf('b', onLink(net, 1), ADDRESS.a, state);
}

function links(network: Network, state, facts) {
  for (const { name, interfaces } of facts)
    for (const one of interfaces) network.link(name, one.ifIndex, one.name, state);
}

function syslog(network: Network, from: string, text: string, level = 'error') {
  return network.trap(from, 'clogMessageGenerated', { clogHistSeverity: level, clogHistMsgText: text });
}

/** The first lines of the messages for a fault, whose repair must then be one message for each. */
function told(play: (network: Network, state: 'up' | 'down') => unknown, facts = []) {
  const network = new Network(loaded, facts);
  play(network, 'down');
  const fault = network.wait('4m').headlines();
  play(network, 'up');
  expect(network.wait('10m').headlines().sort()).toEqual(fault.map((line) => line.replace(/^\w+/, 'RESOLVED')).sort());
  return fault;
}

describe('subinterfaces', () => {
  const junos = (lldp: boolean) =>
    facing((far, host) => [
      port(530, 'ge-0/0/1.0', routed(1, host)),
      port(510, 'ge-0/0/1', lldp ? cabledTo(far, 'ge-0/0/1') : {}),
    ]);

  test.each([
    ['traps alone', []],
    ['subnets', junos(false)],
    ['LLDP', junos(true)],
  ])('a cut between two Junos routers is one link, by %s', (_, facts) => {
    const cut = (network, state) => [ospf(network, state), links(network, state, junos(false))];
    expect(told(cut, facts)).toEqual(['MAJOR: Link a ge-0/0/1 – b ge-0/0/1 is down']);
  });

  test('a trunk is named, and not its 100 subinterfaces', () => {
    const units = Array.from({ length: 100 }, (_, at) => port(100 + at, `Gi0/1.${at + 1}`));
    for (const all of [
      [...units, port(2, 'Gi0/1')],
      [port(2, 'Gi0/1'), ...units],
    ])
      expect(told((network, state) => links(network, state, [device('a', all)]))).toEqual([
        'MAJOR: Gi0/1 on a is down',
      ]);
  });

  test('the sessions on a trunk go with it, and it is no cable to one of their neighbours', () => {
    const trunk = [port(2, 'Gi0/1'), port(10, 'Gi0/1.100', routed(1, 1)), port(11, 'Gi0/1.200', routed(2, 1))];
    const facts = [
      device('a', trunk),
      device('b', [port(1, 'e1', routed(1, 2))]),
      device('c', [port(1, 'e1', routed(2, 2))]),
    ];
    const cut = (network, state) =>
      network
        .link('a', 2, 'Gi0/1', state)
        .ospf('a', onLink(1, 2), ADDRESS.b, state)
        .ospf('a', onLink(2, 2), ADDRESS.c, state);
    expect(told(cut, facts)).toEqual(['MAJOR: Gi0/1 on a is down']);
  });

  test('two ports with their units stay two faults, and so do ports that only have dots in their names', () => {
    for (const names of [
      ['ge-0/0/1', 'ge-0/0/1.0', 'ge-0/0/11', 'ge-0/0/11.0'],
      ['ge.1.1', 'ge.1.2'],
    ]) {
      const network = new Network(loaded);
      for (const [at, name] of names.entries()) network.link('a', at + 1, name, 'down');
      expect(network.simulation.incidents()).toHaveLength(2);
    }
  });

  test('three desks that leave a Junos switch together are no message, but a routed port with no neighbour is', () => {
    const pair = (at, more = {}) => [port(at, `ge-0/0/${at}`), port(100 + at, `ge-0/0/${at}.0`, more)];
    const desks = [5, 6, 7].flatMap((at) => pair(at));
    const facts = [device('a', [...desks, ...pair(8, routed(1, 1)), port(9, 'ge-0/0/9', cabledTo('ap', 'eth0'))])];
    expect(told((network, state) => links(network, state, [device('a', desks)]), facts)).toEqual([]);
    expect(told((network, state) => network.link('a', 8, 'ge-0/0/8', state), facts)).toEqual([
      'MAJOR: ge-0/0/8 on a is down',
    ]);
  });

  test("a card's ports and their units are the card's fault", () => {
    const ports = Array.from({ length: 60 }, (_, at) => port(600 + at, `xe-2/0/${at}`));
    const all = [...ports, ...ports.map(({ ifIndex, name }) => port(ifIndex + 100, `${name}.0`))];
    expect(told((network, state) => links(network, state, [device('a', all)]))).toEqual([
      'MAJOR: 60 ports in slot 2 of a went down together (xe-2/0/0 … xe-2/0/59)',
    ]);
  });
});

describe('several links between two devices', () => {
  const lag = facing((far, host) => [
    port(1, 'Te1/1', { lag: 9, ...cabledTo(far, 'Te1/1') }),
    port(2, 'Te2/1', { lag: 9, ...cabledTo(far, 'Te2/1') }),
    port(9, 'Po1', routed(1, host)),
  ]);
  const cut = (network, state) => [links(network, state, lag), ospf(network, state)];
  const plain = facing(() => [port(1, 'swp1'), port(2, 'swp2')]);

  test('a LAG counts its cables', () => {
    expect(told(cut, lag)).toEqual(['MAJOR: 2 links between a and b are down']);
    expect(told(cut)).toEqual(['MAJOR: 2 links between a and b are down (Po1, Te1/1 and Te2/1 on a)']);
  });

  test('with traps alone, other links are taken together only if each had a session', () => {
    const both = (network, state) => [links(network, state, plain), ospf(network, state, 1), ospf(network, state, 2)];
    expect(told(both)).toEqual(['MAJOR: 2 links between a and b are down (swp1 and swp2 on a)']);
    const one = (network, state) => [links(network, state, plain), ospf(network, state)];
    expect(told(one).filter((line) => /swp\d on . is down/.test(line))).toHaveLength(4);
  });

  test.each([true, false])('routing over a VLAN goes with the cable; the VLAN falls too: %s', (falls) => {
    const facts = facing((far, host) => [
      port(1, 'Te1/1', cabledTo(far, 'Te1/1')),
      port(90, 'Vlan90', routed(1, host)),
    ]);
    const fallen = facts.map((one) => ({ ...one, interfaces: one.interfaces.slice(0, falls ? 2 : 1) }));
    const play = (network, state) => [links(network, state, fallen), ospf(network.wait(falls ? '1s' : '35s'), state)];
    expect(told(play, facts)).toEqual(['MAJOR: Link a Te1/1 – b Te1/1 is down']);
  });
});

describe('with traps alone', () => {
  test('the links that three routers lose with one neighbour are that fault', () => {
    const dies = (network, state) => {
      for (const [net, name] of [...'abc'].entries()) network.ospf(name, onLink(net, 2), ADDRESS.d, state);
      network.wait('2s');
      for (const name of 'abc') network.link(name, 4, 'swp4', state);
    };
    expect(told(dies)).toEqual(['MAJOR: d may be down: a, b and c lost it together']);
  });

  test('but not a cable between two of them that is cut at that moment', () => {
    const both = (network, state) => {
      for (const name of 'abc') network.bgp(name, ADDRESS.d, state);
      ospf(network.wait('1s'), state);
      for (const name of 'ab') network.link(name, 1, 'swp1', state);
    };
    expect(told(both)).toEqual([
      'MAJOR: d may be down: a, b and c lost it together',
      'MAJOR: Link a swp1 – b swp1 is down',
    ]);
  });

  test('people hear when one lost session turns out to be a lost router', () => {
    const network = new Network(loaded).ospf('a', onLink(1, 2), ADDRESS.d, 'down').wait('150s');
    network.read();
    for (const name of 'abc') network.bgp(name, ADDRESS.d, 'down');
    expect(network.wait('1m').headlines()).toEqual(['MAJOR: d may be down: a, b and c lost it together']);
  });

  test('a BFD session goes with the only neighbour that was lost, and with neither of two', () => {
    const incidents = (peers: string[]) => {
      const network = new Network(loaded).trap('a', 'BFD-STD-MIB::bfdSessDown', { 'bfdSessDiag.5': 1 });
      for (const peer of peers) network.bgp('a', peer, 'down');
      return network.wait('1m').simulation.incidents();
    };
    expect(incidents(['203.0.113.1'])).toMatchObject([{ alerts: 2, summary: expect.stringMatching(/^BGP/) }]);
    expect(incidents(['203.0.113.1', '203.0.113.9'])).toHaveLength(3);
  });
});

describe('a switch', () => {
  const desks = Array.from({ length: 30 }, (_, at) => port(at + 1, `Gi1/0/${at + 1}`));
  const facts = [
    device('a', [...desks, port(41, 'Gi1/0/41', cabledTo('ap1', 'eth0')), port(49, 'Te1/1', cabledTo('b', 'Te1/1'))]),
    { ...device('b', [port(49, 'Te1/1', cabledTo('a', 'Te1/1'))]), entry: true },
  ];

  function linkWithSyslog(network: Network, state, ifIndex: number, name: string) {
    const line = `Interface ${name.replace('Gi', 'GigabitEthernet')}, changed state to ${state}`;
    syslog(network, 'a', `Line protocol on ${line}`, 'notice').link('a', ifIndex, name, state).wait('1s');
    syslog(network, 'a', line);
  }

  const leave = (network: Network, state) => {
    for (const { ifIndex, name } of desks) linkWithSyslog(network.wait('1m'), state, ifIndex, name);
  };

  const accessPoint = (network: Network, state, bsnAPName = 'ap1') =>
    network.trap('c', state === 'up' ? 'bsnAPAssociated' : 'bsnAPDisassociated', {
      bsnAPMacAddrTrapVariable: '00:11:22:33:44:55',
      bsnAPName,
    });

  test('the syslog lines of a port go with its linkDown', () => {
    const fault = (network, state) => linkWithSyslog(network, state, 7, 'Gi1/0/7');
    expect(told(fault)).toEqual(['MAJOR: Gi1/0/7 on a is down']);
  });

  test('those of desks are routine, and leave room for a line that comes with no linkDown', () => {
    expect(told(leave, facts)).toEqual([]);
    const network = new Network(loaded, facts);
    leave(network, 'down');
    for (const state of ['down', 'up']) syslog(network, 'a', `Interface Te1/2, changed state to ${state}`).wait('10m');
    expect(network.headlines()).toEqual(
      ['MAJOR', 'RESOLVED'].map((word) => `${word}: Interface Te1/2, changed state to down on a`),
    );
  });

  test('a line that nothing will clear does not hold back the news of a repair', () => {
    const fault = (network, state) => {
      if (state === 'down')
        syslog(network, 'a', 'bpduguard error detected on Gi1/0/7, putting it in err-disable state', 'warning');
      network.link('a', 7, 'Gi1/0/7', state);
    };
    expect(told(fault)).toEqual(['MAJOR: Gi1/0/7 on a is down']);
  });

  test("an access point that leaves its controller goes with its port or its switch, and another's does not", () => {
    const unplugged = (name) => (network, state) =>
      accessPoint(network.link('a', 41, 'Gi1/0/41', state).wait('100s'), state, name);
    expect(told(unplugged('ap1'), facts)).toEqual(['MAJOR: Link a Gi1/0/41 – ap1 eth0 is down']);
    expect(told(unplugged('ap2'), facts)).toHaveLength(2);
    const dies = (network, state) => accessPoint(network.reachable(['a'], state === 'up').wait('100s'), state);
    expect(told(dies, facts)).toEqual(['CRITICAL: a is unreachable']);
  });

  test('a stack member is one fault with the stack ports and the ring, and a second member is news', () => {
    const member = (network, state, number) =>
      network.trap('a', state === 'up' ? 'cswStackNewMember' : 'cswStackMemberRemoved', {
        [`cswSwitchNumCurrent.${number}001`]: number,
      });
    const lost = (network, state) =>
      member(network, state, 2)
        .trap('a', 'cswStackPortChange', { ifIndex: 5180, cswStackPortOperStatus: state, cswSwitchNumCurrent: 1 })
        .trap('a', 'cswStackRingRedundant', { cswRingRedundant: state === 'up' });
    expect(told(lost)).toEqual(['MAJOR: Switch 2 has left the stack a']);
    const network = lost(new Network(loaded), 'down').wait('10s');
    network.read();
    expect(member(network, 'down', 3).wait('10s').read()).toEqual([expect.stringContaining('Switch 3 has left')]);
  });
});

describe('hardware', () => {
  const fan = (network: Network, state) =>
    network.trap('a', 'ciscoEnvMonFanStatusChangeNotif', {
      'ciscoEnvMonFanStatusDescr.2': 'Fan 2',
      'ciscoEnvMonFanState.2': state === 'up' ? 'normal' : 'critical',
    });
  const withLine = (part: string) => (network, state) =>
    syslog(fan(network, state), 'a', `${part} ${state === 'up' ? 'is OK' : 'failed'}`);

  test('a fan that is told in three ways is one fault', () => {
    const thrice = (network, state) =>
      withLine('Fan 2')(network, state).trap('a', 'cefcFanTrayStatusChange', { 'cefcFanTrayOperStatus.534': state });
    expect(told(thrice)).toEqual(['CRITICAL: Fan 2 on a is critical']);
  });

  test.each(['Fan 3', 'Power supply 2'])('%s at that moment is another', (part) => {
    expect(told(withLine(part))).toHaveLength(2);
  });

  test('a battery that runs low is the same loss of power, and each step of it is news', () => {
    const network = new Network(loaded).trap('a', 'PowerNet-MIB::upsOnBattery').wait('20m');
    expect(network.trap('a', 'PowerNet-MIB::lowBattery').wait('1m').headlines()).toEqual([
      'MAJOR: UPS a runs on battery',
      'CRITICAL: The battery of UPS a is nearly empty',
    ]);
    expect(network.simulation.incidents()).toMatchObject([{ alerts: 2 }]);
    expect(network.trap('a', 'PowerNet-MIB::upsTurnedOff').wait('5s').read()).toEqual([
      expect.stringContaining('has switched its load off'),
    ]);
  });
});
