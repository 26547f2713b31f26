export interface Scene {
  /** Seconds from the start. */
  at: number;
  story: string;
  /** `device` is a number that tells the made-up switches apart. */
  traps: { device: number; name: string; values: Record<string, string> }[];
}

type Traps = Scene['traps'];

const CORE = 11;
const EDGE = 12;
const ACCESS = 13;
const RING = [21, 22, 23, 24];
const FLOOR = Array.from({ length: 24 }, (_, port) => port + 1);

type State = 'down' | 'up';

function link(device: number, port: number, name: string, state: State): Traps[number] {
  const values = { ifIndex: String(port), ifAdminStatus: 'up', ifOperStatus: state, ifName: name };
  return { device, name: state === 'down' ? 'linkDown' : 'linkUp', values };
}

function sessions(device: number, peer: string, routerId: number, state: State): Traps {
  const neighbor = { ospfNbrIpAddr: peer, ospfNbrAddressLessIndex: '0', ospfNbrRtrId: `127.0.0.${routerId}` };
  const [name, bgpState] =
    state === 'up' ? ['bgpEstablishedNotification', 'established'] : ['bgpBackwardTransNotification', 'idle'];
  return [
    { device, name: 'ospfNbrStateChange', values: { ...neighbor, ospfNbrState: state === 'up' ? 'full' : 'down' } },
    { device, name, values: { [`bgpPeerRemoteAddr.${peer}`]: peer, [`bgpPeerState.${peer}`]: bgpState } },
  ];
}

/** As on real routers, the links' own traps come last. */
function fibre(state: State): Traps {
  return [
    ...sessions(CORE, '192.0.2.2', EDGE, state),
    ...sessions(EDGE, '192.0.2.1', CORE, state),
    link(CORE, 49, 'Te1/1/1', state),
    link(EDGE, 521, 'xe-0/0/3', state),
  ];
}

function ringEnd(device: number, port: number): Traps {
  const values = { alaErpRingId: '7', alaErpRingPortIfIndex: String(1000 + port), alaErpRingPortStatus: 'blocking' };
  return [link(device, 1000 + port, `1/${port}`, 'down'), { device, name: 'alaErpRingPortStatusChanged', values }];
}

const PROTECTION = { alaErpRingId: '7', alaErpRingState: 'protection' };
const card = (): Traps => FLOOR.map((port) => link(ACCESS, 2000 + port, `2/${port}`, 'down'));

export const INCIDENT: Scene[] = [
  { at: 0, story: 'A fibre between two routers is cut: both lose OSPF, BGP and the link', traps: fibre('down') },
  {
    at: 0.5,
    story: 'Elsewhere a ring breaks, and all four of its switches say so',
    traps: [
      ...ringEnd(22, 26),
      ...ringEnd(23, 25),
      ...RING.map((device) => ({ device, name: 'alaErpRingStateChanged', values: PROTECTION })),
    ],
  },
  {
    at: 1,
    story: 'A line card fails: 24 ports go down, each saying so five times',
    traps: [1, 2, 3, 4, 5].flatMap(card),
  },
  { at: 9, story: 'The fibre is spliced', traps: fibre('up') },
];
