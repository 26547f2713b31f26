import { isIPv4 } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Device } from '../../core/model/device.ts';
import { shortHash } from '../../core/short-hash.ts';
import { parseSubnet, prefixOf } from '../inventory/address.ts';
import type { DeviceFacts, InterfaceFacts } from '../topology/facts.ts';
import type { TableReader, Values } from './queries.ts';
import { readInterfaces } from './read-interfaces.ts';
import { addNeighbors, type Heard, readHeard } from './read-neighbors.ts';
import { textOf } from './values.ts';

const SYS_NAME = '1.3.6.1.2.1.1.5.0';
const LLDP_CHASSIS_ID = '1.0.8802.1.1.2.1.3.2.0';
/** ospfRouterId and bgpIdentifier. */
const ROUTER_IDS = ['1.3.6.1.2.1.14.1.1.0', '1.3.6.1.2.1.15.4.0'];

/** The little that is slow to appear after a start or a linkUp: who a device is, and whom it hears. */
export interface Outline {
  identity: Values;
  heard: Heard;
  digest: string;
}

export async function readOutline(reader: TableReader): Promise<Outline> {
  const identity = await reader.get([SYS_NAME, LLDP_CHASSIS_ID, ...ROUTER_IDS]);
  const heard = await readHeard(reader);
  return { identity, heard, digest: shortHash([[...identity], [...heard.lldp], [...heard.cdp]]) };
}

export async function readDevice(reader: TableReader, device: Device, outline: Outline): Promise<DeviceFacts> {
  const { name, address, encoding } = device;
  const { identity, heard } = outline;
  const byIndex = await readInterfaces(reader, encoding);
  await addNeighbors(reader, heard, byIndex, encoding);
  const interfaces = [...byIndex.values()].sort((a, b) => a.ifIndex - b.ifIndex);
  const routerIds = ROUTER_IDS.map((oid) => `${identity.get(oid)}`).filter((id) => isIPv4(id) && id !== '0.0.0.0');
  return {
    name,
    address,
    sysName: textOf(identity.get(SYS_NAME), encoding),
    chassisId: identity.get(LLDP_CHASSIS_ID)?.toString() || undefined,
    routerIds: routerIds.length > 0 ? [...new Set(routerIds)] : undefined,
    entry: sharesSubnet(interfaces, ownAddresses()) || undefined,
    interfaces,
  };
}

function ownAddresses(): string[] {
  try {
    return Object.values(networkInterfaces()).flatMap((all = []) => all.map(({ address }) => address));
  } catch {
    // A sandbox may forbid the netlink socket that this takes.
    return [];
  }
}

/** The very same address on both, as Docker's bridge has, is two networks. */
function sharesSubnet(interfaces: readonly InterfaceFacts[], own: readonly string[]): boolean {
  return interfaces
    .flatMap(({ addresses = [] }) => addresses.flatMap((address) => parseSubnet(address) ?? []))
    .some(({ address, length }) => {
      const prefix = prefixOf(address, length);
      return own.some((ours) => ours !== address && prefixOf(ours, length) === prefix);
    });
}
