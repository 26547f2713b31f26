import { type Device, type Labels, NO_LABELS } from '../../core/model/device.ts';
import { canonicalAddress, parseSubnet, prefixOf } from './address.ts';
import type { InventoryNotes } from './table.ts';

export interface InventoryEntry {
  /** With no name, each address is a device of its own that takes the entry's labels. */
  name?: string;
  /** Addresses and subnets, as `address.ts` spells them. */
  addresses: string[];
  labels: Labels;
  parent?: string;
  timeZone?: string;
  encoding?: string;
}

const MAX_CACHED_ADDRESSES = 200_000;

export class Inventory {
  readonly entries: InventoryEntry[];
  readonly notes: InventoryNotes;
  private readonly named = new Map<string, Device>();
  /** Subnets too, since a device that has only a subnet gives that as its address. */
  private readonly byAddress = new Map<string, InventoryEntry>();
  private readonly byPrefix = new Map<string, InventoryEntry>();
  /** Longest first. */
  private readonly prefixLengths: number[];
  private readonly cache = new Map<string, Device>();

  constructor(entries: InventoryEntry[], notes: InventoryNotes = { columns: [], warnings: [] }) {
    this.notes = notes;
    this.entries = entries;
    const lengths = new Set<number>();
    for (const entry of entries) {
      const { name, addresses } = entry;
      if (name !== undefined) {
        this.named.set(name, deviceOf(entry, addresses.find(isSingle) ?? addresses[0] ?? name));
      }
      for (const address of addresses) {
        const subnet = isSingle(address) ? null : parseSubnet(address);
        this.byAddress.set(address, entry);
        if (subnet) {
          this.byPrefix.set(prefixOf(subnet.address, subnet.length), entry);
          lengths.add(subnet.length);
        }
      }
    }
    this.prefixLengths = [...lengths].sort((a, b) => b - a);
  }

  /** An address that is not listed is a device named by that address. */
  deviceAt(address: string): Device {
    const cached = this.cache.get(address);
    if (cached) return cached;
    // Forged source addresses must not grow the cache without end.
    if (this.cache.size >= MAX_CACHED_ADDRESSES) this.cache.clear();
    const device = this.find(address);
    this.cache.set(address, device);
    return device;
  }

  byName(name: string): Device | undefined {
    return this.named.get(name);
  }

  /** The device that a person or a varbind means by a name or an address. */
  lookUp(nameOrAddress: string): Device {
    return this.named.get(nameOrAddress) ?? this.deviceAt(nameOrAddress);
  }

  /** The addresses that are written out one by one. */
  polledAddresses(): string[] {
    return [...this.byAddress.keys()].filter(isSingle);
  }

  private find(written: string): Device {
    const address = canonicalAddress(written);
    const entry =
      address === null ? this.byAddress.get(written) : (this.byAddress.get(address) ?? this.subnetEntry(address));
    // The zone tells apart devices that have the same link-local address on different links.
    const own = address === null || (entry?.name === undefined && written.includes('%')) ? written : address;
    if (!entry) return { name: own, address: own, labels: NO_LABELS };
    return (entry.name !== undefined && this.named.get(entry.name)) || deviceOf(entry, own);
  }

  private subnetEntry(address: string): InventoryEntry | undefined {
    for (const length of this.prefixLengths) {
      const entry = this.byPrefix.get(prefixOf(address, length));
      if (entry) return entry;
    }
    return undefined;
  }
}

function isSingle(address: string): boolean {
  return !address.includes('/');
}

function deviceOf({ name, labels, parent, timeZone, encoding }: InventoryEntry, address: string): Device {
  return {
    name: name ?? address,
    address,
    labels,
    parent: parent === address ? undefined : parent,
    timeZone,
    encoding,
  };
}
