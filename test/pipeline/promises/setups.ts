import { MINUTE, SECOND } from '../../../src/core/duration.ts';
import { severityRank } from '../../../src/core/model/severity.ts';
import { configure } from '../../dispatch/incidents/network.ts';

// What a user has written, each beside what it means in the test's own words.

export const DEVICES = [0, 1, 2, 3];
/** Traps come from the first. One inventory puts the second before it, which moves devices between partitions. */
export const addressesOf = (device: number) => [`10.0.0.${device + 1}`, `10.0.1.${3 * device + 1}`];

const OWN = '1.3.6.1.4.1.32473';
const RULES = `
rules:
  - id: fan
    raise: ${OWN}.0.1
    clear: ${OWN}.0.2
    key: [{ part: $1 }]
    summary: 'fan {{key.part}} of {{device.name}}'
    severity: [{ where: { $2: 1 }, is: critical }, minor]
    about: { kind: hardware }
  - id: door
    raise: ${OWN}.0.3
    clear: ${OWN}.0.4
    key: [{ part: $1 }]
    summary: 'door {{key.part}} of {{device.name}}'
    severity: warning
    expire: 3m
  - id: card
    raise: ${OWN}.0.5
    clear: ${OWN}.0.6
    key: [{ part: $1 }]
    summary: 'card {{key.part}} of {{device.name}}'
    severity: minor
    for: 20s
`;
const CAUSES = `
inhibit: [{ id: card-explains-links, cause: { rule: card }, effect: { rule: link-down }, equal: [device] }]
aggregates: [{ id: many-links, match: { rule: link-down }, by: [site], devices: 2, within: 1m }]
`;

const own =
  (number: number) =>
  (part: number, down: boolean, grave = false) => [
    `${OWN}.0.${number + Number(!down)}`,
    {},
    [part, Number(grave)].map((raw, at) => ({ oid: `${OWN}.1.${at + 1}`, type: 'Integer', raw })),
  ];
/** Part 1 of a device leads to the next device of a ring, and part 2 to the one before. */
export const beyond = (device: number, part: number) => (device + (part === 1 ? 1 : 3)) % DEVICES.length;
const peer = (device: number, part: number) => (part < 3 ? addressesOf(beyond(device, part))[0] : '192.0.2.9');

/** By rule: the trap that a device sends, the alert's key, and the rule's times. */
export const FAULTS = {
  'link-down': {
    trap: (part, down) => [down ? 'linkDown' : 'linkUp', { ifIndex: `${part}` }],
    severity: () => 'major',
    flap: 5 * MINUTE,
    judged: true,
  },
  'bgp-peer-down': {
    trap: (part, down, _, device) => [
      down ? 'bgpBackwardTransition' : 'bgpEstablished',
      { [`bgpPeerState.${peer(device, part)}`]: down ? 'idle' : 'established' },
    ],
    key: peer,
    severity: () => 'major',
    flap: 10 * MINUTE,
  },
  'cold-start': { trap: () => ['coldStart', {}], key: () => '', severity: () => 'major', expire: 10 * MINUTE },
  fan: { trap: own(1), severity: (grave) => (grave ? 'critical' : 'minor'), users: true },
  door: { trap: own(3), severity: () => 'warning', expire: 3 * MINUTE, users: true },
  card: { trap: own(5), severity: () => 'minor', for: 20 * SECOND, users: true },
};

const INVENTORIES = {
  none: () => undefined,
  flat: (at) => ({ name: `r${at}`, address: addressesOf(at)[0], site: at < 3 ? 'paris' : 'lab' }),
  tree: (at) => ({
    ...INVENTORIES.flat(at),
    site: at < 1 ? 'lab' : 'paris',
    parent: at > 0 ? `r${at >> 1}` : undefined,
  }),
  renamed: (at) => ({ name: `core${at}`, addresses: addressesOf(at).reverse(), site: 'paris' }),
};

const ALL = ['chat', 'hook', 'pager'];
const isMajor = (severity) => severityRank(severity) >= severityRank('major');
const ROUTES = {
  plain: { written: [{ to: ALL }], wants: () => ALL },
  bySite: {
    written: [
      { match: { site: 'lab' }, to: ['hook'] },
      { to: ALL, groupBy: ['site'], remind: '30m' },
    ],
    wants: ({ site }) => (site === 'lab' ? ['hook'] : ALL),
  },
  bySeverity: {
    written: [
      { minSeverity: 'major', to: ['chat', 'pager'], groupWait: '0s' },
      { to: ['hook'], groupBy: [], groupInterval: '30s', escalate: [{ after: '2m', to: ['chat'] }] },
    ],
    wants: ({ severity }) => (isMajor(severity) ? ['chat', 'pager'] : ['hook']),
  },
};

const url = 'http://127.0.0.1:9/';
const CHANNELS = {
  chat: { type: 'mattermost', url, fallback: 'spare', retryFor: '5m' },
  hook: { type: 'webhook', url },
  pager: { type: 'pagerduty', url, routingKey: 'k'.repeat(32), pageBy: 'incident' },
  spare: { type: 'webhook', url },
};

function setUp(inventory: string, rules: string | undefined, routes: string, without?: string) {
  const devices = DEVICES.map((at) => INVENTORIES[inventory](at));
  const kept = (names: string[]) => names.filter((name) => name !== without);
  const config = {
    partitions: 2,
    devices: devices[0] && 'devices.yaml',
    rules: rules && ['rules.yaml'],
    routes: ROUTES[routes].written.map((route) => ({ ...route, to: kept(route.to) })),
    channels: { ...CHANNELS, ...(without && { [without]: undefined }) },
  };
  const text = Object.entries(config).flatMap(([key, value]) => (value ? `${key}: ${JSON.stringify(value)}` : []));
  return {
    loaded: configure({ 'devices.yaml': JSON.stringify(devices), 'rules.yaml': rules ?? '' }, text.join('\n')),
    hasRules: rules !== undefined,
    channels: kept(Object.keys(CHANNELS)),
    wants: (device: number, severity: string) => kept(ROUTES[routes].wants({ site: devices[device]?.site, severity })),
  };
}

export const SETUPS = [
  setUp('flat', RULES, 'plain'),
  setUp('flat', RULES + CAUSES, 'bySite'),
  setUp('tree', RULES + CAUSES, 'bySeverity'),
  setUp('tree', RULES, 'bySite', 'pager'),
  setUp('renamed', RULES + CAUSES, 'plain', 'hook'),
  setUp('none', undefined, 'bySeverity'),
];
