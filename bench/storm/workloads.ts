import { composeTrap } from '../../src/mib/compose/compose.ts';
import { loadMibs } from '../../src/mib/load.ts';
import type { MibNode } from '../../src/mib/node.ts';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import type { Trap } from '../../src/snmp/trap.ts';
import { UserSender } from '../../src/snmp/usm/sender.ts';
import { valueSets } from '../../test/packs/samples.ts';
import { linkTrap } from '../../test/support/udp.ts';
import { byVendor, spaced } from '../vendors.ts';
import type { Datagrams } from './sender.ts';

export const USER = {
  name: 'noc',
  auth: { protocol: 'sha256', passphrase: 'bench-auth-phrase' },
  priv: { protocol: 'aes128', passphrase: 'bench-priv-phrase' },
} as const;

/** One for all devices, since snmptrapd searches a list of them. */
export const ENGINE_ID = '8000000001020304';

/** The sender puts a number of its own in place of this one. */
const REQUEST_ID = 0x7abcdef0;

export const addressOf = (device: number) => `127.1.${Math.floor(device / 250)}.${(device % 250) + 1}`;

const v2c = (trap: Trap) => encodeCommunityMessage(trap, 'public', REQUEST_ID);

export const asInform = (trap: Trap) => v2c({ ...trap, pdu: 'inform' });

export function asV3() {
  const sender = new UserSender(USER, Buffer.from(ENGINE_ID, 'hex'));
  return (trap: Trap) => sender.encode(trap, { boots: 1, time: 100 });
}

/** Every port of every device goes down, then every one comes up, so that each trap changes its port's state. */
export function* links(devices = 200, ports = 48, encode = v2c): Datagrams {
  for (const state of ['down', 'up'] as const) {
    for (let port = 1; port <= ports; port++) {
      const bytes = encode(linkTrap(state, port));
      for (let device = 0; device < devices; device++) yield [addressOf(device), bytes];
    }
  }
}

/** Each trap from `senders` devices, a third of them as v1. */
function fromDevices(traps: Trap[], senders: number, deviceOf: (round: number, at: number) => number): Datagrams {
  const fitsV1 = (trap: Trap) => trap.varbinds.every(({ type }) => type !== 'Counter64');
  return Array.from({ length: senders }).flatMap((_, round) =>
    traps.map((trap, at): [string, Buffer] => [
      addressOf(deviceOf(round, at)),
      v2c(round % 3 === 0 && fitsV1(trap) ? { ...trap, version: '1' } : trap),
    ]),
  );
}

/** Every notification of the shipped modules, with all its objects, from 40 devices each. */
export async function mixed(): Promise<Datagrams> {
  const mibs = await loadMibs({ systemPaths: [], catalogue: false });
  const traps = mibs.notifications().map((node) => composeTrap(mibs, node.oid, valueSets(node)[0]));
  return fromDevices(traps, 40, (round, at) => (round * 5 + at) % 200);
}

/** Five notifications of each of the catalogue's 200 largest vendors, with all their objects; a vendor has 10 devices. */
export async function vendors(): Promise<Datagrams> {
  const mibs = await loadMibs({ systemPaths: [] });
  // No trap can be made up where a MIB names indexes that it does not define.
  const composed = (node: MibNode): Trap[] => {
    try {
      return [composeTrap(mibs, node.oid, valueSets(node)[0])];
    } catch {
      return [];
    }
  };
  const traps = byVendor(mibs)
    .map((nodes) => spaced(nodes, 15).flatMap(composed))
    .filter((some) => some.length >= 5)
    .slice(0, 200)
    .flatMap((some) => spaced(some, 5));
  return fromDevices(traps, 10, (round, at) => Math.floor(at / 5) * 10 + round);
}
