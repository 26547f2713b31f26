import { parseSubnet, prefixOf } from '../inventory/address.ts';
import type { Inventory } from '../inventory/inventory.ts';
import type { DeviceFacts, InterfaceFacts, NeighborFacts } from './facts.ts';
import { sameInterfaceName } from './interface-names.ts';

/** Where an interface leads. */
export interface FarEnd {
  /** A device of the inventory where it is one; else what the neighbour calls itself. */
  device: string;
  /** Set where that device has been polled too. */
  ifIndex?: number | undefined;
  port?: string | undefined;
  by: 'LLDP' | 'CDP' | 'subnet';
}

export interface Port {
  device: string;
  ifIndex: number;
}

/** A subnet this small has room for two devices only. */
const HOST_BITS_OF_A_LINK = 2;
/** Two gateways share their switches, so a few of those find the other. */
const MAX_BETWEEN = 4;

/** Devices, their interfaces and addresses, and what each interface leads to. It does no I/O. */
export class NetworkModel {
  private readonly inventory: Inventory;
  private readonly facts = new Map<string, DeviceFacts>();
  /** Device names by sysName, chassis ID, router ID and interface address. Several may claim one. */
  private readonly claims = new Map<string, Set<string>>();
  private readonly linkSubnets = new Map<string, Port[]>();

  constructor(inventory: Inventory) {
    this.inventory = inventory;
  }

  get size(): number {
    return this.facts.size;
  }

  devices(): Iterable<DeviceFacts> {
    return this.facts.values();
  }

  device(name: string): DeviceFacts | undefined {
    return this.facts.get(name);
  }

  learn(facts: DeviceFacts): void {
    this.forget(facts.name);
    this.facts.set(facts.name, facts);
    for (const claim of claimsOf(facts)) this.claims.set(claim, (this.claims.get(claim) ?? new Set()).add(facts.name));
    for (const { ifIndex, addresses } of facts.interfaces) {
      for (const subnet of linkSubnetsOf(addresses)) {
        this.linkSubnets.set(subnet, [...(this.linkSubnets.get(subnet) ?? []), { device: facts.name, ifIndex }]);
      }
    }
  }

  forget(name: string): void {
    const facts = this.facts.get(name);
    if (!facts) return;
    this.facts.delete(name);
    for (const claim of claimsOf(facts)) {
      this.claims.get(claim)?.delete(name);
      if (this.claims.get(claim)?.size === 0) this.claims.delete(claim);
    }
    for (const subnet of facts.interfaces.flatMap(({ addresses }) => linkSubnetsOf(addresses))) {
      const others = this.linkSubnets.get(subnet)?.filter(({ device }) => device !== name) ?? [];
      if (others.length > 0) this.linkSubnets.set(subnet, others);
      else this.linkSubnets.delete(subnet);
    }
  }

  interfaceAt(device: string, ifIndex: number): InterfaceFacts | undefined {
    return this.facts.get(device)?.interfaces.find((one) => one.ifIndex === ifIndex);
  }

  /** By its name or description, long or short: `Gi0/1` is `GigabitEthernet0/1`. */
  interfaceNamed(device: string, name: string): InterfaceFacts | undefined {
    const interfaces = this.facts.get(device)?.interfaces ?? [];
    return (
      interfaces.find((one) => one.name === name || one.description === name) ??
      only(interfaces.filter((one) => sameInterfaceName(one.name, name)))
    );
  }

  /** The interface that has this address, or whose subnet holds it. */
  interfaceTowards(device: string, address: string): InterfaceFacts | undefined {
    if (!parseSubnet(`${address}/0`)) return undefined;
    return this.facts.get(device)?.interfaces.find(({ addresses = [] }) =>
      addresses.some((own) => {
        const subnet = parseSubnet(own);
        return (
          subnet && subnet.length > 0 && prefixOf(subnet.address, subnet.length) === prefixOf(address, subnet.length)
        );
      }),
    );
  }

  /** The device that has an address or a router ID. One that nothing lists is named by it. */
  ownerOf(address: string): string {
    const listed = this.inventory.deviceAt(address).name;
    if (listed !== address || this.facts.has(listed)) return listed;
    return only(this.claims.get(address)) ?? address;
  }

  /** Undefined for a port that leads to a phone, a computer, several devices or nothing known. */
  farEnd(device: string, ifIndex: number): FarEnd | undefined {
    const own = this.interfaceAt(device, ifIndex);
    const heard = (own?.neighbors ?? []).filter(({ endStation }) => !endStation).map((one) => this.heardEnd(one));
    if (new Set(heard.map((end) => end.device)).size === 1) return heard.find((end) => end.ifIndex) ?? heard[0];
    for (const subnet of linkSubnetsOf(own?.addresses)) {
      const other = only(this.linkSubnets.get(subnet)?.filter((port) => port.device !== device));
      if (other) return { ...other, port: this.interfaceAt(other.device, other.ifIndex)?.name, by: 'subnet' };
    }
    return undefined;
  }

  /** Each interface of the device that leads to another, with its far end. */
  links(device: string): { from: InterfaceFacts; to: FarEnd }[] {
    return (this.facts.get(device)?.interfaces ?? []).flatMap((from) => {
      const to = from.neighbors || from.addresses ? this.farEnd(device, from.ifIndex) : undefined;
      return to ? [{ from, to }] : [];
    });
  }

  /** The devices next to this one. With an address: those on its subnet, also where a switch lies between. */
  neighbors(device: string, address?: string): string[] {
    const next = (from: string): string[] => this.links(from).map(({ to }) => to.device);
    const near = new Set(next(device));
    if (address === undefined) return [...near];
    for (const between of [...near].slice(0, MAX_BETWEEN)) for (const far of next(between)) near.add(far);
    return [...near].filter((other) => other !== device && this.interfaceTowards(other, address));
  }

  private heardEnd({ protocol, name, port, address, chassisId }: NeighborFacts): FarEnd {
    const byAddress = address === undefined ? undefined : this.ownerOf(address);
    const device =
      only(this.claims.get(`chassis ${chassisId}`)) ??
      (byAddress !== address || this.facts.has(address ?? '') ? byAddress : undefined) ??
      (name === undefined ? undefined : (only(this.claims.get(`name ${hostName(name)}`)) ?? name)) ??
      address ??
      chassisId ??
      'a neighbour';
    const far = port === undefined ? undefined : this.interfaceNamed(device, port);
    return { device, ifIndex: far?.ifIndex, port: far?.name ?? port, by: protocol === 'cdp' ? 'CDP' : 'LLDP' };
  }
}

function only<Item>(items: Iterable<Item> | undefined): Item | undefined {
  const [first, second] = items ?? [];
  return second === undefined ? first : undefined;
}

/** CDP adds a domain or a serial number in brackets. */
function hostName(name: string): string {
  return name.toLowerCase().replace(/[.(].*$/s, '');
}

function claimsOf({ name, sysName = name, chassisId, routerIds = [], interfaces }: DeviceFacts): string[] {
  const addresses = interfaces.flatMap((one) => one.addresses ?? []).map((address) => address.replace(/\/\d+$/, ''));
  return [`name ${hostName(sysName)}`, ...(chassisId ? [`chassis ${chassisId}`] : []), ...routerIds, ...addresses];
}

function linkSubnetsOf(addresses: readonly string[] = []): string[] {
  return addresses.flatMap((written) => {
    const subnet = parseSubnet(written);
    const hostBits = subnet ? (subnet.address.includes(':') ? 128 : 32) - subnet.length : 0;
    return subnet && hostBits > 0 && hostBits <= HOST_BITS_OF_A_LINK ? [prefixOf(subnet.address, subnet.length)] : [];
  });
}
