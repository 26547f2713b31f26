import { expect, test } from 'vitest';
import { configure, Network } from './network.ts';

const NAMES = ['core1', 'core2', 'floor1', 'floor2'];
const address = (name: string) => `10.0.0.${NAMES.indexOf(name) + 1}`;
const loaded = configure({
  'devices.csv': ['address,name', ...NAMES.map((name) => `${address(name)},${name}`)].join('\n'),
});

/** Port N of each device leads to device N. The cores share two VLANs, and have no cable between them. */
const facts = NAMES.map((name, at) => ({
  name,
  address: address(name),
  interfaces: [
    ...(at < 2 ? [3, 4] : [1, 2]).map((to) => ({
      ifIndex: to,
      name: `p${to}`,
      neighbors: [{ protocol: 'lldp', name: NAMES[to - 1], port: `p${at + 1}` }],
    })),
    ...(at < 2 ? [10, 20] : []).map((vlan) => ({
      ifIndex: vlan,
      name: `Vlan${vlan}`,
      addresses: [`10.1.${vlan}.${at + 2}/24`],
    })),
  ],
}));

const takeOver = (network: Network, core: string) =>
  network
    .trap(core, 'cHsrpStateChange', { 'cHsrpGrpStandbyState.10.1': 'active' })
    .trap(core, 'vrrpTrapNewMaster', { 'vrrpOperMasterIpAddr.20.1': '10.1.20.3' });
const linksToCore1 = (network: Network, state) => network.link('floor1', 1, 'p1', state).link('floor2', 1, 'p1', state);

test('the takeovers from a dead gateway are in its message, and those on its return in one more', () => {
  const network = linksToCore1(new Network(loaded, facts), 'down').wait('3s');
  takeOver(network, 'core2').trap('floor1', 'newRoot').wait('5s').reachable(['core1'], false);
  expect(network.wait('5m').read()).toEqual([
    expect.stringMatching(
      /^CRITICAL: core1 is unreachable(?=[\s\S]*core2 took over HSRP)(?=[\s\S]*floor1 became the root)/,
    ),
  ]);
  linksToCore1(network.trap('core1', 'coldStart'), 'up').reachable(['core1'], true).wait('40s');
  expect(takeOver(network, 'core1').wait('1h').read()).toEqual([
    expect.stringMatching(/^RESOLVED: core1 is unreachable[\s\S]*No recovery heard: core2 took over/),
    expect.stringMatching(/^WARNING(?=[\s\S]*core1 took over HSRP)(?=[\s\S]*core1 became master)/),
  ]);
});

test('a takeover is its own message where the lost device is not on its subnet', () => {
  const network = new Network(loaded, facts).link('core2', 3, 'p3', 'down').wait('3s');
  network.trap('core2', 'cHsrpStateChange', { 'cHsrpGrpStandbyState.10.1': 'active' });
  expect(network.wait('5s').reachable(['floor1'], false).wait('5m').headlines()).toEqual([
    expect.stringMatching(/^WARNING: core2 took over HSRP group 1/),
    expect.stringMatching(/^CRITICAL: floor1 is unreachable/),
  ]);
});

test('a takeover long after a fault is its own message', () => {
  const network = linksToCore1(new Network(loaded, facts), 'down').wait('8s').reachable(['core1'], false);
  network.wait('3m').read();
  expect(network.trap('floor1', 'newRoot').wait('10s').headlines()).toEqual([
    'MINOR: floor1 became the root of the spanning tree',
  ]);
});
