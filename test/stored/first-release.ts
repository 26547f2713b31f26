import { composeTrap } from '../../src/mib/compose/compose.ts';

// What the first release was left holding: for each device, the traps of its fault and those of the recovery.

type Sent = [trap: string, values?: Record<string, string>];
interface Case {
  fault: Sent[];
  recovery?: Sent[];
}

const link = (trap: string, port = 1): Sent => [trap, { ifIndex: `${port}` }];
const plainLink = { fault: [link('linkDown')], recovery: [link('linkUp')] };
const bgp = (trap: string, state: string, address: string): Sent => [
  trap,
  { 'bgpPeerRemoteAddr.192.0.2.6': address, 'bgpPeerState.192.0.2.6': state },
];
const poe = (state: string): Sent => ['pethPsePortOnOffNotification', { 'pethPsePortDetectionStatus.1.7': state }];
const fan = (number: number, state: string): Sent => [
  'ciscoEnvMonFanStatusChangeNotif',
  { [`ciscoEnvMonFanStatusDescr.${number}`]: `Fan ${number}`, [`ciscoEnvMonFanState.${number}`]: state },
];
const supply = (trap: string, number: number): Sent => [
  trap,
  Object.fromEntries(
    Object.entries({
      ContainerIndex: '2',
      L1Index: `${number}`,
      L2Index: '0',
      L3Index: '0',
      Descr: `PEM ${number}`,
    }).map(([column, value]) => [`jnxContents${column}.2.${number}.0.0`, value]),
  ),
];
const card = (trap: string): Sent => [
  trap,
  { 'jnxFruName.7.2.0.0': 'FPC 1', 'jnxFruType.7.2.0.0': 'flexiblePicConcentrator' },
];
const tunnel = (trap: string, name: string): Sent => [
  trap,
  { fgVpnTrapRemoteGateway: name === 'oslo' ? '192.0.2.2' : '192.0.2.3', fgVpnTrapPhase1Name: name },
];
const ciscoBgp = (trap: string, state: string): Sent => [trap, { 'bgpPeerState.192.0.2.6': state }];

export const CASES: Record<string, Case> = {
  link: plainLink,
  acknowledged: plainLink,
  silenced: plainLink,
  waiting: plainLink,
  flapping: {
    fault: ['Down', 'Up', 'Down', 'Up', 'Down', 'Up', 'Down'].map((state) => link(`link${state}`)),
    recovery: [link('linkUp')],
  },
  suppressed: {
    fault: [['udldStateChange', { alaUdldPortIfIndex: '1', alaUdldCurrentState: 'shutdown' }], link('linkDown')],
    recovery: [link('linkUp'), ['udldStateChange', { alaUdldPortIfIndex: '1', alaUdldCurrentState: 'bidirectional' }]],
  },
  bgp: {
    fault: [bgp('bgpBackwardTransNotification', 'idle', '192.0.2.6')],
    recovery: [bgp('bgpEstablishedNotification', 'established', '192.0.2.6')],
  },
  frr: {
    fault: [bgp('bgpBackwardTransNotification', 'idle', '0.0.0.0')],
    recovery: [bgp('bgpEstablishedNotification', 'established', '192.0.2.6')],
  },
  'poe-fault': { fault: [poe('fault')], recovery: [poe('deliveringPower')] },
  'poe-searching': { fault: [poe('searching')], recovery: [poe('deliveringPower')] },
  note: { fault: [['lldpRemTablesChange']] },
  'vendor-note': { fault: [['ciscoConfigManEvent', { 'ccmHistoryEventCommandSource.9': 'commandLine' }]] },
  unknown: { fault: [['1.3.6.1.4.1.32473.0.1']] },
  'cisco-fans': { fault: [fan(1, 'critical'), fan(2, 'critical')], recovery: [fan(1, 'normal'), fan(2, 'normal')] },
  'cisco-bgp': {
    fault: [ciscoBgp('cbgpBackwardTransition', 'idle')],
    recovery: [ciscoBgp('cbgpFsmStateChange', 'established')],
  },
  'juniper-supplies': {
    fault: [1, 2].map((number) => supply('jnxPowerSupplyFailure', number)),
    recovery: [1, 2].map((number) => supply('jnxPowerSupplyOK', number)),
  },
  'juniper-card': { fault: [card('jnxFruFailed')], recovery: [card('jnxFruOnline')] },
  'apc-mains': { fault: [['PowerNet-MIB::upsOnBattery']], recovery: [['PowerNet-MIB::powerRestored']] },
  'apc-battery': { fault: [['PowerNet-MIB::lowBattery']], recovery: [['PowerNet-MIB::returnFromLowBattery']] },
  'fortinet-tunnels': {
    fault: ['oslo', 'lima'].map((name) => tunnel('fgTrapVpnTunDown', name)),
    recovery: ['oslo', 'lima'].map((name) => tunnel('fgTrapVpnTunUp', name)),
  },
  'no-pack': {
    fault: [['dlswTrapCircuitDown']],
    recovery: [['dlswTrapCircuitUp']],
  },
};

export const addressOf = (device: string) => `127.3.0.${Object.keys(CASES).indexOf(device) + 1}`;

export const trapOf = (mibs, [name, values = {}]: Sent) => ({ ...composeTrap(mibs, name, values), uptime: 360_000 });

export const DEVICES = ['name,address', ...Object.keys(CASES).map((name) => `${name},${addressOf(name)}`)].join('\n');

/** The route and the silence name APC's traps as the release did, which depends on whether it had their MIB. */
export function settings(chat: string, hook: string, hasMibs: boolean) {
  const apc = (name: string, number: number) => ({ rule: `auto:${hasMibs ? name : `1.3.6.1.4.1.318.0.${number}`}` });
  return {
    partitions: 1,
    devices: 'devices.csv',
    channels: { chat: { type: 'mattermost', url: chat, rate: '100/1s' }, hook: { type: 'webhook', url: hook } },
    routes: [
      { match: { device: 'waiting' }, groupWait: '3m' },
      { match: apc('upsOnBattery', 5), to: ['hook'] },
      { groupBy: ['device'] },
    ],
    silences: [{ match: apc('lowBattery', 7) }, { match: { device: 'silenced' } }],
  };
}
