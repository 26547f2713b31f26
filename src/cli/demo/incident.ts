export interface Scene {
  /** Seconds from the start. */
  at: number;
  story: string;
  /** `device` is a number that tells the made-up switches apart. */
  traps: { device: number; name: string; values: Record<string, string> }[];
}

type Traps = Scene['traps'];

const CORE = 11;
const ACCESS = 12;
const ROUTER = 13;
const RING_PORT = 1025;
const FLOOR = Array.from({ length: 24 }, (_, port) => port + 1);

function link(device: number, port: number, name: string, state: 'down' | 'up'): Traps[number] {
  const values = { ifIndex: String(port), ifAdminStatus: 'up', ifOperStatus: state, ifName: name };
  return { device, name: state === 'down' ? 'linkDown' : 'linkUp', values };
}

function ring(state: 'protection' | 'idle', port: 'blocking' | 'forwarding'): Traps {
  const portValues = { alaErpRingId: '7', alaErpRingPortIfIndex: String(RING_PORT), alaErpRingPortStatus: port };
  return [
    link(CORE, RING_PORT, '1/25', state === 'idle' ? 'up' : 'down'),
    { device: CORE, name: 'alaErpRingPortStatusChanged', values: portValues },
    { device: CORE, name: 'alaErpRingStateChanged', values: { alaErpRingId: '7', alaErpRingState: state } },
  ];
}

function poe(status: string): Traps {
  return [{ device: ACCESS, name: '1.3.6.1.2.1.105.0.1', values: { 'pethPsePortDetectionStatus.1.17': status } }];
}

const floor = (state: 'down' | 'up'): Traps => FLOOR.map((port) => link(ACCESS, port, `1/${port}`, state));

export const INCIDENT: Scene[] = [
  {
    at: 0,
    story: 'A fibre is cut: ring 7 goes into protection, and a router loses its multicast neighbour',
    traps: [
      ...ring('protection', 'blocking'),
      {
        device: ROUTER,
        name: '1.3.6.1.3.62.1.1.7.1',
        values: { 'dvmrpInterfaceLocalAddress.5': '192.0.2.1', 'dvmrpNeighborState.5.192.0.2.2': 'down' },
      },
    ],
  },
  {
    at: 0.5,
    story: 'A line card fails: 24 ports go down, each saying so five times, and a phone loses its power',
    traps: [...[1, 2, 3, 4, 5].flatMap(() => floor('down')), ...poe('fault')],
  },
  {
    at: 4,
    story: 'The fibre is spliced and the card is back, but for port 1/17',
    traps: [...ring('idle', 'forwarding'), ...floor('up').filter(({ values }) => values.ifIndex !== '17')],
  },
];
